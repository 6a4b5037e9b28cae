using System.Runtime.InteropServices;
using System.Runtime.InteropServices.Marshalling;
using Microsoft.Win32.SafeHandles;

namespace Hato.Mail.Files;

/// <summary>
/// The Linux calls that mail stores need and .NET lacks: record locks, syncing a directory or a whole file system,
/// renaming without replacing, and names that are not UTF-8.
/// The numbers and layouts are those of every 64-bit Linux that .NET runs on.
/// </summary>
internal static partial class Libc
{
    public const int CurrentDirectory = -100;

    [LibraryImport("libc", EntryPoint = "open", SetLastError = true)]
    public static partial int Open([MarshalUsing(typeof(FileName))] string path, OpenFlags flags, int mode);

    [LibraryImport("libc", EntryPoint = "pread", SetLastError = true)]
    public static partial nint ReadAt(SafeFileHandle file, Span<byte> buffer, nint count, long offset);

    [LibraryImport("libc", EntryPoint = "write", SetLastError = true)]
    public static partial nint Write(SafeFileHandle file, ReadOnlySpan<byte> buffer, nint count);

    [LibraryImport("libc", EntryPoint = "lseek", SetLastError = true)]
    public static partial long Seek(SafeFileHandle file, long offset, SeekOrigin origin);

    [LibraryImport("libc", EntryPoint = "ftruncate", SetLastError = true)]
    public static partial int Truncate(SafeFileHandle file, long length);

    [LibraryImport("libc", EntryPoint = "fsync", SetLastError = true)]
    public static partial int Sync(SafeFileHandle file);

    [LibraryImport("libc", EntryPoint = "syncfs", SetLastError = true)]
    public static partial int SyncFileSystem(SafeFileHandle anyFile);

    [LibraryImport("libc", EntryPoint = "futimens", SetLastError = true)]
    public static partial int SetTimes(SafeFileHandle file, ReadOnlySpan<long> accessAndModification);

    [LibraryImport("libc", EntryPoint = "fcntl", SetLastError = true)]
    public static partial int Lock(SafeFileHandle file, int command, in RecordLock request);

    [LibraryImport("libc", EntryPoint = "statx", SetLastError = true)]
    public static partial int Status(
        nint directory, [MarshalUsing(typeof(FileName))] string path, int flags, uint mask, out FileStatus status);

    [LibraryImport("libc", EntryPoint = "renameat2", SetLastError = true)]
    public static partial int Rename(
        int fromDirectory,
        [MarshalUsing(typeof(FileName))] string from,
        int toDirectory,
        [MarshalUsing(typeof(FileName))] string to,
        uint flags);

    [LibraryImport("libc", EntryPoint = "rename", SetLastError = true)]
    public static partial int Rename(
        [MarshalUsing(typeof(FileName))] string from, [MarshalUsing(typeof(FileName))] string to);

    [LibraryImport("libc", EntryPoint = "link", SetLastError = true)]
    public static partial int Link(
        [MarshalUsing(typeof(FileName))] string existing, [MarshalUsing(typeof(FileName))] string name);

    [LibraryImport("libc", EntryPoint = "unlink", SetLastError = true)]
    public static partial int Unlink([MarshalUsing(typeof(FileName))] string path);

    [LibraryImport("libc", EntryPoint = "rmdir", SetLastError = true)]
    public static partial int RemoveDirectory([MarshalUsing(typeof(FileName))] string path);

    [LibraryImport("libc", EntryPoint = "mkdir", SetLastError = true)]
    public static partial int MakeDirectory([MarshalUsing(typeof(FileName))] string path, int mode);

    [LibraryImport("libc", EntryPoint = "access", SetLastError = true)]
    public static partial int Access([MarshalUsing(typeof(FileName))] string path, int mode);

    [LibraryImport("libc", EntryPoint = "kill", SetLastError = true)]
    public static partial int Signal(int process, int signal);

    [LibraryImport("libc", EntryPoint = "realpath")]
    [return: MarshalUsing(typeof(FileName))]
    public static partial string? RealPath([MarshalUsing(typeof(FileName))] string path, nint buffer = 0);

    [LibraryImport("libc", EntryPoint = "setsid")]
    public static partial int StartSession();

    [LibraryImport("libc", EntryPoint = "dup2")]
    public static partial int Duplicate(SafeFileHandle file, int descriptor);

    [LibraryImport("libc", EntryPoint = "fchown", SetLastError = true)]
    public static partial int SetOwner(SafeFileHandle file, uint user, uint group);

    [LibraryImport("libc", EntryPoint = "fchmod", SetLastError = true)]
    public static partial int SetMode(SafeFileHandle file, int mode);

    [LibraryImport("libc", EntryPoint = "chmod", SetLastError = true)]
    public static partial int SetMode([MarshalUsing(typeof(FileName))] string path, int mode);

    [LibraryImport("libc", EntryPoint = "close", SetLastError = true)]
    public static partial int Close(nint descriptor);

    [LibraryImport("libc", EntryPoint = "fcntl", SetLastError = true)]
    public static partial int Control(SafeFileHandle file, int command, int argument);

    [LibraryImport("libc", EntryPoint = "getdents64", SetLastError = true)]
    public static partial nint ReadDirectory(SafeFileHandle directory, Span<byte> entries, nint count);

    /// <summary>The first word of <c>struct statfs</c> is the kind of file system.</summary>
    [LibraryImport("libc", EntryPoint = "fstatfs", SetLastError = true)]
    public static partial int FileSystemStatus(SafeFileHandle anyFile, Span<long> status);

    public static Errno LastError => (Errno)Marshal.GetLastPInvokeError();

    public static FileException Failure(string path) => new(path, LastError);
}

[Flags]
internal enum OpenFlags
{
    Read = 0,
    Write = 0x1,
    ReadWrite = 0x2,
    Create = 0x40,
    Exclusive = 0x80,
    Append = 0x400,
    NonBlocking = 0x800,
    CloseOnExec = 0x80000,
}

/// <summary><c>struct flock</c>. A length of 0 reaches to the end of the file, however it grows.</summary>
[StructLayout(LayoutKind.Sequential, Size = 32)]
internal readonly record struct RecordLock(short Type, short Whence, long Start, long Length);
