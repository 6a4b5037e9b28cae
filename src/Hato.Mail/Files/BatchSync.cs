using System.Text;

namespace Hato.Mail.Files;

/// <summary>Tells when one syncfs may stand in for an fsync of each file.</summary>
internal static class BatchSync
{
    // ext4, XFS, Btrfs, F2FS, overlayfs and tmpfs. syncfs never reaches an ordinary FUSE daemon, for one.
    private static readonly uint[] KnownFileSystems =
        [0xEF53, 0x58465342, 0x9123683E, 0xF2F52010, 0x794C7630, 0x01021994];

    // About what a disk writes in the time of one fsync.
    private const long BytesPerSync = 128 << 10;
    private const long AlwaysBearable = 4 << 20;

    // Before this, syncfs kept some write errors to itself.
    private static readonly bool ReportsErrors = Environment.OSVersion.Version >= new Version(5, 17);

    public static bool WorksOn(OpenFile anyFile) => ReportsErrors && KnownFileSystems.Contains(anyFile.FileSystemKind);

    /// <summary>syncfs waits for every program's writes, which may take longer than syncing ours one by one.</summary>
    public static bool IsQuickerFor(int files, long bytes) =>
        PendingBytes() is { } pending && pending - bytes <= AlwaysBearable + (files * BytesPerSync);

    private static long? PendingBytes()
    {
        try
        {
            using var file = File.OpenHandle("/proc/meminfo");
            Span<byte> text = stackalloc byte[4096];
            return Encoding.ASCII.GetString(text[..RandomAccess.Read(file, text, 0)]).Split('\n').Sum(line =>
                line.Split(' ', StringSplitOptions.RemoveEmptyEntries) is ["Dirty:" or "Writeback:", var size, "kB"]
                    ? long.Parse(size) << 10
                    : 0);
        }
        catch (Exception failure) when (MailException.IsExpected(failure))
        {
            return null;
        }
    }
}
