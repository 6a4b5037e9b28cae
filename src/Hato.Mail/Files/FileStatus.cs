using System.Runtime.InteropServices;

namespace Hato.Mail.Files;

/// <summary>The parts of <c>struct statx</c> that are used.</summary>
[StructLayout(LayoutKind.Explicit, Size = 256)]
internal readonly struct FileStatus
{
    public const uint BasicFields = 0x7FF;

    [FieldOffset(16)]
    public readonly uint Links;

    [FieldOffset(20)]
    public readonly uint Owner;

    [FieldOffset(24)]
    public readonly uint Group;

    [FieldOffset(28)]
    public readonly ushort Mode;

    [FieldOffset(32)]
    public readonly ulong Inode;

    [FieldOffset(40)]
    public readonly long Length;

    [FieldOffset(64)]
    private readonly long accessedSeconds;

    [FieldOffset(96)]
    private readonly long changedSeconds;

    [FieldOffset(104)]
    private readonly uint changedNanoseconds;

    [FieldOffset(112)]
    private readonly long modifiedSeconds;

    [FieldOffset(120)]
    private readonly uint modifiedNanoseconds;

    [FieldOffset(136)]
    public readonly ulong Device;

    public bool IsRegular => (Mode & 0xF000) == 0x8000;

    public bool IsLink => (Mode & 0xF000) == 0xA000;

    public bool IsDirectory => (Mode & 0xF000) == 0x4000;

    public DateTimeOffset Modified => TimeOf(modifiedSeconds);

    /// <summary>When it or its name last changed, rounded up.</summary>
    public DateTimeOffset Changed => TimeOf(changedSeconds + 1);

    public DateTimeOffset Accessed => TimeOf(accessedSeconds);

    /// <summary>Differs once the file is written, renamed or replaced, even by one that gets its inode.</summary>
    public string Stamp => $"{Inode:x}.{Length:x}.{changedSeconds:x}.{changedNanoseconds:x}";

    /// <summary>Differs once the file is written, unless its time is set back. Renaming leaves it alone.</summary>
    public string ContentStamp => $"{Length:x}.{modifiedSeconds:x}.{modifiedNanoseconds:x}";

    public bool IsReadableByOthers => (Mode & 0b000_100_100) != 0;

    public bool IsWritableByOthers => (Mode & 0b000_010_010) != 0;

    public bool IsSameFile(FileStatus other) => (Device, Inode) == (other.Device, other.Inode);

    /// <summary>Whether it is the same file with the same contents, under whatever name.</summary>
    public bool IsUnchangedSince(FileStatus other) => IsSameFile(other)
        && (Length, modifiedSeconds, modifiedNanoseconds)
        == (other.Length, other.modifiedSeconds, other.modifiedNanoseconds);

    private static DateTimeOffset TimeOf(long seconds) =>
        DateTimeOffset.FromUnixTimeSeconds(Math.Clamp(seconds, int.MinValue, 1L << 37));
}
