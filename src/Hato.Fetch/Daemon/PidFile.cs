using System.Text;
using Hato.Mail;
using Hato.Mail.Files;

namespace Hato.Fetch.Daemon;

/// <summary>
/// The file that names a running daemon. It counts only while that daemon holds a lock on it, so one that a crash left
/// neither blocks a new daemon nor gets an innocent process signalled.
/// </summary>
internal sealed class PidFile : IDisposable
{
    private const int Terminate = 15;

    private readonly OpenFile file;

    private PidFile(OpenFile file) => this.file = file;

    /// <exception cref="MailException">Another daemon is running.</exception>
    public static PidFile Take(string path)
    {
        FileSystem.CreateDirectory(FileSystem.ParentOf(path));
        while (true)
        {
            var file = OpenFile.TryOpenLocked(path, OpenFlags.ReadWrite | OpenFlags.Create)
                ?? throw new MailException(
                    $"a daemon is already running, as process {ReadOwner(path)}; --kill stops it");

            // A daemon that was leaving may have removed the file between our opening and locking it.
            if (FileSystem.Status(path)?.IsSameFile(file.Status) == true)
            {
                file.Truncate(0);
                file.Write(Encoding.ASCII.GetBytes($"{Environment.ProcessId}\n"));
                return new PidFile(file);
            }

            file.Dispose();
        }
    }

    /// <summary>
    /// Asks the daemon to stop, and waits until it has. Returns its process id, or null if none was running.
    /// </summary>
    public static int? Stop(string path)
    {
        if (!File.Exists(path))
            return null;

        using var file = new OpenFile(path, OpenFlags.Read);
        if (file.TryLock(exclusive: false) || ReadOwner(path) is not { } process)
            return null;
        if (Libc.Signal(process, Terminate) != 0)
            throw Libc.Failure($"process {process}");
        LockWait.Default(CancellationToken.None).For(path, () => file.TryLock(exclusive: false) ? file : null);
        return process;
    }

    public void Dispose()
    {
        FileSystem.DeleteIfPossible(file.Path);
        file.Dispose();
    }

    private static int? ReadOwner(string path)
    {
        using var file = new OpenFile(path, OpenFlags.Read);
        return int.TryParse(file.ReadStart(Math.Min(file.Status.Length, 20)), out var process) && process > 0
            ? process
            : null;
    }
}
