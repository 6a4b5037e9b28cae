using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;

namespace Hato.Mail.Files;

/// <summary>
/// An open file: read at any offset, written in order, unbuffered. Unlike a <see cref="FileStream"/>, it takes no
/// lock unasked, and every failure is a <see cref="FileException"/> that names it.
/// </summary>
internal sealed class OpenFile : ByteSink
{
    private const int OwnerOnly = 0b110_000_000;
    private const int EmptyPath = 0x1000;

    // Open file description locks conflict with other programs' fcntl locks, but unlike those they also hold between
    // threads, and survive the closing of another descriptor for the same file.
    private const int SetDescriptionLock = 37;

    private readonly SafeFileHandle handle;

    public OpenFile(string path, OpenFlags flags)
    {
        Path = path;

        // Without O_NONBLOCK, a pipe left where a message should be would hang the open.
        var descriptor = Libc.Open(path, flags | OpenFlags.CloseOnExec | OpenFlags.NonBlocking, OwnerOnly);
        handle = descriptor >= 0 ? new SafeFileHandle(descriptor, ownsHandle: true) : throw Libc.Failure(path);
    }

    private OpenFile(string name, int descriptor) =>
        (Path, handle) = (name, new SafeFileHandle(descriptor, ownsHandle: false));

    /// <summary>Unlike the console's stream, this reports a reader that has gone away.</summary>
    public static OpenFile StandardOutput => new("standard output", descriptor: 1);

    public string Path { get; }

    /// <summary>How many bytes have been written through this.</summary>
    public long Written { get; private set; }

    /// <summary>A path by which another process can open it, even if it has no name.</summary>
    public string ProcPath => $"/proc/{Environment.ProcessId}/fd/{handle.DangerousGetHandle()}";

    public FileStatus Status =>
        Libc.Status(handle.DangerousGetHandle(), "", EmptyPath, FileStatus.BasicFields, out var status) == 0
            ? status
            : throw Libc.Failure(Path);

    /// <summary>The magic number of the file system that it is on.</summary>
    public uint FileSystemKind
    {
        get
        {
            Span<long> status = stackalloc long[32];
            return Libc.FileSystemStatus(handle, status) == 0 ? (uint)status[0] : 0;
        }
    }

    private static OpenFlags NoFollow => (OpenFlags)(
        RuntimeInformation.ProcessArchitecture is Architecture.Arm64 or Architecture.Arm or Architecture.Ppc64le
            ? 0x8000
            : 0x20000);

    /// <summary>Opens what is at a path, unless that is a symbolic link.</summary>
    public static OpenFile WithoutFollowing(string path, OpenFlags flags) => new(path, flags | NoFollow);

    public static OpenFile CreateNew(string path) =>
        new(path, OpenFlags.ReadWrite | OpenFlags.Create | OpenFlags.Exclusive);

    /// <summary>A file with no name, which goes away when it is closed. It is on disk, where /tmp may not be.</summary>
    public static OpenFile CreateTemporary()
    {
        var file = CreateNamedTemporary();
        FileSystem.Delete(file.Path);
        return file;
    }

    /// <summary>The same for another program to open. Whoever asks must see that it is deleted.</summary>
    public static OpenFile CreateNamedTemporary()
    {
        var directory = Environment.GetEnvironmentVariable("TMPDIR") is { Length: > 0 } chosen ? chosen
            : FileSystem.IsWritable("/var/tmp") ? "/var/tmp"
            : "/tmp";
        return CreateNew(System.IO.Path.GetFullPath($"{directory}/hato-{Guid.NewGuid():N}"));
    }

    /// <summary>A stream that reads it from the start, and takes it over.</summary>
    public FileStream ToStream() => new(handle, FileAccess.Read, bufferSize: 0);

    /// <summary>The first bytes, which must all be there.</summary>
    public byte[] ReadStart(long count)
    {
        var start = GC.AllocateUninitializedArray<byte>((int)count);
        ReadExactly(start, 0);
        return start;
    }

    /// <summary>Fills the buffer. It is an error for the file to end first.</summary>
    public void ReadExactly(Span<byte> buffer, long offset)
    {
        while (!buffer.IsEmpty)
        {
            var count = (int)Libc.ReadAt(handle, buffer, buffer.Length, offset);
            if (count == 0)
                throw new MailException($"{Path}: another program shortened it while it was being read");
            count = Transferred(count);
            buffer = buffer[count..];
            offset += count;
        }
    }

    public override void Write(ReadOnlySpan<byte> buffer)
    {
        Written += buffer.Length;
        while (!buffer.IsEmpty)
            buffer = buffer[Transferred((int)Libc.Write(handle, buffer, buffer.Length))..];
    }

    public void Truncate(long length) => Check(Libc.Truncate(handle, length));

    public void SetOwner(uint user, uint group) => Check(Libc.SetOwner(handle, user, group));

    /// <summary>Takes the mode of another file, and its owner and group as far as this user may give them.</summary>
    public void CopyPermissions(FileStatus from)
    {
        const uint sameOwner = uint.MaxValue;
        var hasGroup = Libc.SetOwner(handle, from.Owner, from.Group) == 0
            || Libc.SetOwner(handle, sameOwner, from.Group) == 0;

        // What one group was allowed is not handed to another.
        var mode = from.Mode & (hasGroup ? 0b111_111_111 : 0b111_000_111);
        if (mode != (Status.Mode & 0b111_111_111))
            SetMode(mode);
    }

    public void SetMode(int mode) => Check(Libc.SetMode(handle, mode));

    public void Sync()
    {
        // Some file systems cannot sync a directory, and need not.
        if (Libc.Sync(handle) != 0 && Libc.LastError != Errno.Invalid)
            throw Libc.Failure(Path);
        CheckClose();
    }

    /// <summary>
    /// Reports now what closing it would. NFS and FUSE may accept every write, and only then tell of a full quota.
    /// </summary>
    public void CheckClose()
    {
        const int duplicateCloseOnExec = 1030;
        var twin = Libc.Control(handle, duplicateCloseOnExec, 0);
        Check(twin < 0 ? twin : Libc.Close(twin));
    }

    /// <summary>Closes a file that was written. Disposing of it would hide a failure.</summary>
    public void Finish()
    {
        var descriptor = handle.DangerousGetHandle();
        handle.SetHandleAsInvalid();
        Check(Libc.Close(descriptor));
    }

    /// <summary>Reads some of a directory's entries, and says how many bytes they take: 0 at the end.</summary>
    public int ReadEntries(Span<byte> buffer) =>
        Libc.ReadDirectory(handle, buffer, buffer.Length) is >= 0 and var count ? (int)count : throw Libc.Failure(Path);

    public void SyncFileSystem() => Check(Libc.SyncFileSystem(handle));

    /// <summary>The best that can be done for its name, where its directory may not be opened.</summary>
    public void SyncName()
    {
        if (BatchSync.WorksOn(this))
            SyncFileSystem();
        else
            Sync();
    }

    /// <summary>
    /// Leaves the access time alone, by which other programs tell a fresh file in tmp/ from a stale one.
    /// </summary>
    public void SetModified(DateTimeOffset time)
    {
        const long omit = (1 << 30) - 2;

        // Some network mounts keep no such time, which is no reason to keep mail from them.
        if (Libc.SetTimes(handle, [0, omit, time.ToUnixTimeSeconds(), 0]) != 0
            && Libc.LastError is not (Errno.NotImplemented or Errno.NotSupported or Errno.NotPermitted))
        {
            throw Libc.Failure(Path);
        }
    }

    /// <summary>Chooses where the next write goes, unless the file was opened to append.</summary>
    public void MoveTo(long offset) => Check(Libc.Seek(handle, offset, SeekOrigin.Begin) == offset ? 0 : -1);

    /// <summary>Points the process's standard input, output and error at nothing.</summary>
    public static void SilenceStandardStreams()
    {
        using var nothing = new OpenFile("/dev/null", OpenFlags.ReadWrite);
        for (var descriptor = 0; descriptor <= 2; descriptor++)
            Libc.Duplicate(nothing.handle, descriptor);
    }

    /// <summary>
    /// Takes an fcntl lock on the whole file, or on one byte, until it is closed. False if another holds one.
    /// </summary>
    public bool TryLock(bool exclusive, long? position = null)
    {
        var request = new RecordLock((short)(exclusive ? 1 : 0), Whence: 0, position ?? 0, position is null ? 0 : 1);
        if (Libc.Lock(handle, SetDescriptionLock, request) == 0)
            return true;
        return Libc.LastError switch
        {
            Errno.TryAgain or Errno.AccessDenied or Errno.Interrupted => false,
            Errno.NoLocks => true, // NFS without a lock daemon: other programs rely on the dot-lock there too.
            _ => throw Libc.Failure(Path),
        };
    }

    /// <summary>Opens a file and locks it, or gives null if another holds the lock.</summary>
    public static OpenFile? TryOpenLocked(string path, OpenFlags flags, long? position = null)
    {
        var file = new OpenFile(path, flags);
        if (file.TryLock(exclusive: flags != OpenFlags.Read, position))
            return file;
        file.Dispose();
        return null;
    }

    protected override void Dispose(bool disposing)
    {
        if (disposing)
            handle.Dispose();
        base.Dispose(disposing);
    }

    private int Transferred(int count)
    {
        if (count >= 0)
            return count;

        // Standard output may be a pipe that someone else has made non-blocking.
        if (Libc.LastError == Errno.TryAgain)
            Thread.Sleep(1);
        else if (Libc.LastError != Errno.Interrupted)
            throw Libc.Failure(Path);
        return 0;
    }

    private void Check(int result)
    {
        if (result != 0)
            throw Libc.Failure(Path);
    }
}
