using System.Text;
using Hato.Mail.Files;

namespace Hato.Mail.Stores.Mbox;

/// <summary>The file <c>NAME.lock</c>, by which mail programs tell each other that they are using an mbox.</summary>
internal sealed class DotLock : IDisposable
{
    // The first is liblockfile's rule for a lock that names no process. The second allows for a reused process id.
    private static readonly TimeSpan AnonymousLifetime = TimeSpan.FromMinutes(5);
    private static readonly TimeSpan LongestLifetime = TimeSpan.FromHours(1);

    private readonly string? path;

    private DotLock(string? path) => this.path = path;

    /// <summary>The lock, or null while another program has it.</summary>
    public static DotLock? TryTake(string mbox, bool toWrite)
    {
        var path = $"{mbox}.lock";
        if (FileSystem.Status(path) is { } existing)
        {
            if (!IsStale(path, existing))
                return null;
            FileSystem.DeleteIfPossible(path);
        }

        // Written aside and moved into place, so that no crash leaves a lock that does not say whose it is.
        var draft = $"{FileSystem.ParentOf(mbox)}/.hato-lock-{Guid.NewGuid():N}";
        try
        {
            WriteDraft(draft);
            return FileSystem.TryMove(draft, path) ? new DotLock(path) : null;
        }
        catch (FileException failure) when (failure.IsRefusal || !toWrite)
        {
            // As in /var/mail for an ordinary user, or when moving mail off a full disk. The fcntl lock serves alone.
            return new DotLock(null);
        }
        finally
        {
            FileSystem.DeleteIfPossible(draft);
        }
    }

    public void Dispose()
    {
        if (path is not null)
            FileSystem.DeleteIfPossible(path);
    }

    private static void WriteDraft(string path)
    {
        using var file = OpenFile.CreateNew(path);
        try
        {
            file.Write(Encoding.UTF8.GetBytes($"{Environment.ProcessId}:{Environment.MachineName}\n"));

            // A power cut must not keep new mail out with a lock that names nobody.
            file.Sync();
        }
        catch (FileException full) when (full.Error is Errno.NoSpace or Errno.OverQuota)
        {
            // An empty lock will do, and deleting mail is how a full disk is emptied.
        }
    }

    private static bool IsStale(string path, FileStatus status)
    {
        var age = DateTimeOffset.UtcNow - status.Modified;
        var isFromLastBoot = age > TimeSpan.FromMilliseconds(Environment.TickCount64) + TimeSpan.FromMinutes(1);
        if (ReadOwner(path) is not { } process)
            return age > AnonymousLifetime;
        return age > LongestLifetime || isFromLastBoot
            || (Libc.Signal(process, 0) != 0 && Libc.LastError == Errno.NoSuchProcess);
    }

    /// <summary>The process on this machine that a lock names, as "pid" or "pid:host".</summary>
    private static int? ReadOwner(string path)
    {
        try
        {
            using var file = new OpenFile(path, OpenFlags.Read);
            var parts = Encoding.UTF8.GetString(file.ReadStart(Math.Min(file.Status.Length, 300))).Trim().Split(':');
            var isLocal = parts.Length == 1 || parts[1] == Environment.MachineName;
            return isLocal && int.TryParse(parts[0], out var process) && process > 0 ? process : null;
        }
        catch (MailException)
        {
            return null;
        }
    }
}
