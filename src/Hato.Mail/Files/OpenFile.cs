using Hato.Mail.Content;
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

    public string Path { get; }

    public FileStatus Status =>
        Libc.Status(handle.DangerousGetHandle(), "", EmptyPath, FileStatus.BasicFields, out var status) == 0
            ? status
            : throw Libc.Failure(Path);

    public static OpenFile CreateNew(string path) =>
        new(path, OpenFlags.ReadWrite | OpenFlags.Create | OpenFlags.Exclusive);

    /// <summary>A file with no name, which goes away when it is closed. It is on disk, where /tmp may not be.</summary>
    public static OpenFile CreateTemporary()
    {
        var directory = Environment.GetEnvironmentVariable("TMPDIR") is { Length: > 0 } chosen ? chosen
            : FileSystem.IsWritable("/var/tmp") ? "/var/tmp"
            : "/tmp";
        var file = CreateNew($"{directory}/hato-{Guid.NewGuid():N}");
        File.Delete(file.Path);
        return file;
    }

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
        while (!buffer.IsEmpty)
            buffer = buffer[Transferred((int)Libc.Write(handle, buffer, buffer.Length))..];
    }

    public void Truncate(long length) => Check(Libc.Truncate(handle, length));

    public void Sync()
    {
        // Some file systems cannot sync a directory, and need not.
        if (Libc.Sync(handle) != 0 && Libc.LastError != Errno.Invalid)
            throw Libc.Failure(Path);
    }

    public void SyncFileSystem() => Check(Libc.SyncFileSystem(handle));

    /// <summary>
    /// Leaves the access time alone, by which other programs tell a fresh file in tmp/ from a stale one.
    /// </summary>
    public void SetModified(DateTimeOffset time)
    {
        const long omit = (1 << 30) - 2;
        Check(Libc.SetTimes(handle, [0, omit, time.ToUnixTimeSeconds(), 0]));
    }

    public void CopyPermissions(FileStatus from)
    {
        Check(Libc.SetOwner(handle, from.User, from.Group));
        Check(Libc.SetMode(handle, from.Mode & 0xFFF));
    }

    /// <summary>Takes an fcntl lock on the whole file, until it is closed. False if another holds one.</summary>
    public bool TryLock(bool exclusive)
    {
        if (Libc.Lock(handle, SetDescriptionLock, new RecordLock((short)(exclusive ? 1 : 0))) == 0)
            return true;
        return Libc.LastError switch
        {
            Errno.TryAgain or Errno.AccessDenied or Errno.Interrupted => false,
            Errno.NoLocks => true, // NFS without a lock daemon: other programs rely on the dot-lock there too.
            _ => throw Libc.Failure(Path),
        };
    }

    protected override void Dispose(bool disposing)
    {
        if (disposing)
            handle.Dispose();
        base.Dispose(disposing);
    }

    private int Transferred(int count) =>
        count >= 0 ? count : Libc.LastError == Errno.Interrupted ? 0 : throw Libc.Failure(Path);

    private void Check(int result)
    {
        if (result != 0)
            throw Libc.Failure(Path);
    }
}
