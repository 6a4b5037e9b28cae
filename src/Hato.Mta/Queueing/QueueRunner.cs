using Hato.Configuration;
using Hato.Mail.Files;

namespace Hato.Mta.Queueing;

/// <summary>Tries each queued message when it is due.</summary>
/// <param name="context">Gives the settings as they now stand.</param>
internal sealed class QueueRunner(Func<QueueContext> context)
{
    // For one that another process is at work on, or that could not be read.
    private static readonly TimeSpan Recheck = TimeSpan.FromMinutes(1);
    private static readonly TimeSpan AbandonedAfter = TimeSpan.FromDays(1);

    private readonly SortedSet<(DateTimeOffset Due, string Id)> schedule = [];
    private readonly Dictionary<string, DateTimeOffset> dueById = [];
    private readonly HashSet<string> active = [];
    private readonly AutoResetEvent wake = new(initialState: false);
    private volatile bool wantsScan = true;
    private volatile bool hasDrops;

    public int Count
    {
        get
        {
            lock (schedule)
                return dueById.Count + active.Count;
        }
    }

    /// <summary>Has the whole queue looked over again, since something else has changed it.</summary>
    public void Rescan()
    {
        wantsScan = true;
        wake.Set();
    }

    public void Schedule(string id, DateTimeOffset due)
    {
        lock (schedule)
        {
            if (active.Contains(id))
                return;
            if (dueById.Remove(id, out var old))
                schedule.Remove((old, id));
            schedule.Add((dueById[id] = due, id));
        }

        wake.Set();
    }

    /// <summary>Works until it is stopped, or with no token until nothing more is due.</summary>
    /// <param name="stop">Lets the attempts in hand finish, and starts no more.</param>
    /// <param name="abort">Ends those too.</param>
    public void Run(CancellationToken stop, CancellationToken abort)
    {
        using var watcher = stop.CanBeCanceled ? Watch(new DropBox(context().Settings).Directory) : null;
        using var stopping = stop.Register(() => wake.Set());
        for (var nextScan = DateTimeOffset.MinValue; ;)
        {
            var isScanning = wantsScan || DateTimeOffset.UtcNow >= nextScan;
            if (isScanning)
                (wantsScan, nextScan) = (false, DateTimeOffset.UtcNow + context().Settings.Sending.ScanInterval);
            if (isScanning || hasDrops)
            {
                hasDrops = false;
                Guarded(context().CollectDrops);
            }

            if (isScanning)
                Guarded(Scan);

            DateTimeOffset next;
            lock (schedule)
            {
                while (!stop.IsCancellationRequested && active.Count < MtaLimits.Attempts && schedule.Count > 0
                    && schedule.Min.Due <= DateTimeOffset.UtcNow)
                {
                    Start(schedule.Min.Id, abort);
                }

                if (active.Count == 0 && (stop.IsCancellationRequested || !stop.CanBeCanceled))
                    return;
                var canStart = schedule.Count > 0 && active.Count < MtaLimits.Attempts && !stop.IsCancellationRequested;
                next = canStart && schedule.Min.Due < nextScan ? schedule.Min.Due : nextScan;
            }

            wake.WaitOne((int)Math.Max((next - DateTimeOffset.UtcNow).TotalMilliseconds + 1, 0));
        }
    }

    private FileSystemWatcher? Watch(string directory)
    {
        FileSystemWatcher? watcher = null;
        Guarded(() =>
        {
            watcher = new FileSystemWatcher(directory) { NotifyFilter = NotifyFilters.FileName };
            watcher.Renamed += (_, _) =>
            {
                hasDrops = true;
                wake.Set();
            };
            watcher.Error += (_, _) => Rescan();
            watcher.EnableRaisingEvents = true;
        });
        return watcher;
    }

    private void Scan()
    {
        var (current, queue) = (context(), context().Queue);
        foreach (var id in queue.Ids)
        {
            Guarded(() =>
            {
                using var file = queue.Read(id);
                if (file is not null)
                    Schedule(id, file.Progress.Due);
            });
        }

        // Drafts that a crash left. Nobody was told that those were taken.
        string[] directories = [queue.Directory, new DropBox(current.Settings).Directory];
        foreach (var draft in directories.SelectMany(directory => Directory.GetFiles(directory, "*.new")))
        {
            if (DateTime.UtcNow - File.GetLastWriteTimeUtc(draft) > AbandonedAfter)
                FileSystem.DeleteIfPossible(draft);
        }
    }

    private void Start(string id, CancellationToken abort)
    {
        dueById.Remove(id, out var due);
        schedule.Remove((due, id));
        active.Add(id);
        Blocking.Run(() =>
        {
            DateTimeOffset? next = DateTimeOffset.UtcNow + Recheck;
            Guarded(() =>
            {
                using var file = context().Queue.TryLock(id);
                if (file is not null)
                {
                    next = file.Progress.Due > DateTimeOffset.UtcNow
                        ? file.Progress.Due
                        : new Attempt(context(), file).Run(abort);
                }
                else if (!File.Exists($"{context().Queue.Directory}/{id}"))
                {
                    next = null;
                }
            });
            lock (schedule)
            {
                active.Remove(id);
                if (next is { } later)
                    Schedule(id, later);
            }

            wake.Set();
        });
    }

    private void Guarded(Action work)
    {
        try
        {
            work();
        }
        catch (OperationCanceledException)
        {
            // What is still pending stays so.
        }
        catch (Exception failure)
        {
            context().Log.Error($"in the queue: {KnownFailures.Describe(failure)}");
        }
    }
}
