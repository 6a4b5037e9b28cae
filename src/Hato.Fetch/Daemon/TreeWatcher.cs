using System.Diagnostics;
using Hato.Mail.Files;
using Hato.Mail.Stores.Maildir;

namespace Hato.Fetch.Daemon;

/// <summary>Calls back when mail or folders change in a tree of maildirs, by inotify.</summary>
internal sealed class TreeWatcher : IDisposable
{
    // A reader that moves or deletes many messages is let finish, so that it is all seen as one change.
    private static readonly TimeSpan Lull = TimeSpan.FromMilliseconds(150);
    private static readonly TimeSpan LongestWait = TimeSpan.FromSeconds(1);

    private readonly FileSystemWatcher watcher;
    private readonly Timer timer;
    private readonly FileStatus root;
    private readonly Stopwatch waiting = new();

    /// <exception cref="IOException">The system allows no more watches.</exception>
    public TreeWatcher(string path, Action changed)
    {
        root = FileSystem.Status(path) ?? throw new FileException(path, Errno.NoSuchFile);
        timer = new Timer(_ =>
        {
            waiting.Reset();
            changed();
        });
        watcher = new FileSystemWatcher(path)
        {
            IncludeSubdirectories = true,
            NotifyFilter = NotifyFilters.FileName | NotifyFilters.DirectoryName,
        };
        watcher.Created += Note;
        watcher.Deleted += Note;
        watcher.Renamed += Note;
        watcher.Error += (_, _) => Schedule();
        watcher.EnableRaisingEvents = true;

        // For what changed before the watching began.
        Schedule();
    }

    /// <summary>False once the tree has been removed or mounted over.</summary>
    public bool IsCurrent => FileSystem.TryStatus(watcher.Path)?.IsSameFile(root) == true;

    public void Dispose()
    {
        watcher.Dispose();
        timer.Dispose();
    }

    private static bool IsMail(string path) => Path.GetFileName(Path.GetDirectoryName(path)) is "cur" or "new"
        || Path.GetFileName(path) is "cur" or "new";

    private void Note(object sender, FileSystemEventArgs change)
    {
        // A folder that is renamed, or moved in or out whole, brings no news of its own cur.
        if (IsMail(change.FullPath) || (change is RenamedEventArgs renamed && IsMail(renamed.OldFullPath))
            || MaildirFolder.IsAt(change.FullPath))
        {
            Schedule();
        }
    }

    private void Schedule()
    {
        waiting.Start();
        if (waiting.Elapsed < LongestWait)
            timer.Change(Lull, Timeout.InfiniteTimeSpan);
    }
}
