using Hato.Mail.Content;
using Hato.Mail.Files;

namespace Hato.Mail.Stores.Mbox;

/// <summary>An mbox, open under both an fcntl lock and a dot-lock, since programs differ in which they heed.</summary>
internal sealed class LockedMbox : IDisposable
{
    private readonly DotLock dotLock;

    private LockedMbox(OpenFile file, DotLock dotLock) => (File, this.dotLock) = (file, dotLock);

    public OpenFile File { get; }

    public static LockedMbox Open(string path, LockWait wait, bool toWrite) =>
        wait.For(path, () => TryOpen(path, toWrite));

    public ByteWindow OpenWindow() => new(File, File.Status.Length);

    public void Dispose()
    {
        dotLock.Dispose();
        File.Dispose();
    }

    // Neither lock is held while waiting for the other, since programs also differ in which they take first.
    private static LockedMbox? TryOpen(string path, bool toWrite)
    {
        var file = new OpenFile(path, toWrite ? OpenFlags.ReadWrite | OpenFlags.Append : OpenFlags.Read);
        DotLock? dotLock = null;
        LockedMbox? locked = null;
        try
        {
            dotLock = file.TryLock(exclusive: toWrite) ? DotLock.TryTake(path, toWrite) : null;

            // Whoever had the lock before may have put another file in its place.
            if (dotLock is not null && FileSystem.Status(path)?.IsSameFile(file.Status) == true)
                locked = new LockedMbox(file, dotLock);
            return locked;
        }
        finally
        {
            if (locked is null)
            {
                dotLock?.Dispose();
                file.Dispose();
            }
        }
    }
}
