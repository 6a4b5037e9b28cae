using Hato.Configuration;

namespace Hato.Mta.Queueing;

/// <summary>Keeps the timetable of the queue, and starts an attempt at each message when it is due.</summary>
internal sealed class QueueRunner
{
    // For one that another process is at work on, or whose attempt was broken off.
    private static readonly TimeSpan Recheck = TimeSpan.FromMinutes(1);

    private readonly Func<QueueContext> context;
    private readonly CancellationToken stop;
    private readonly CancellationToken abort;
    private readonly Dictionary<Transport, Scheduler> schedulers;
    private readonly SortedSet<(DateTimeOffset Due, string Id)> timetable = [];
    private readonly Dictionary<string, (DateTimeOffset Due, NextHop[] Hops)> waiting = [];
    private readonly HashSet<string> active = [];
    private readonly ManualResetEventSlim isIdle = new(initialState: true);
    private readonly AutoResetEvent wake = new(initialState: false);
    private volatile bool wantsScan = true;
    private volatile bool hasDrops;

    /// <param name="context">Gives the settings as they now stand.</param>
    /// <param name="stop">Lets the deliveries in hand finish, and starts no more.</param>
    /// <param name="abort">Ends those too.</param>
    public QueueRunner(Func<QueueContext> context, CancellationToken stop, CancellationToken abort)
    {
        (this.context, this.stop, this.abort) = (context, stop, abort);
        schedulers = new()
        {
            [Transport.Local] = new(() => MtaLimits.PerLocalName, MtaLimits.BusyUsers / 2, MtaLimits.BusyUsers),
            [Transport.Command] = new(() => 1, MtaLimits.BusyUsers / 2, MtaLimits.BusyUsers / 2),
            [Transport.Remote] = new(
                () => context().Settings.Sending.Connections, MtaLimits.SharedConnections, MtaLimits.MostConnections),
        };
    }

    public int Count
    {
        get
        {
            lock (timetable)
                return waiting.Count + active.Count;
        }
    }

    /// <summary>Has the whole queue looked over again, since something else has changed it.</summary>
    public void Rescan()
    {
        wantsScan = true;
        wake.Set();
    }

    public void Schedule(string id, Progress progress)
    {
        var hops = NextHop.Of(progress.Pending, context().Settings);
        lock (timetable)
        {
            if (active.Contains(id) || hops is [])
                return;
            if (waiting.Remove(id, out var old))
                timetable.Remove((old.Due, id));
            if (progress.Due <= DateTimeOffset.UtcNow)
            {
                Start(id, hops);
                return;
            }

            waiting[id] = (progress.Due, hops);
            timetable.Add((progress.Due, id));
            if (timetable.Min.Id == id)
                wake.Set();
        }
    }

    /// <summary>Works until it is stopped.</summary>
    public void Run()
    {
        using var watcher = Watch(new DropBox(context().Settings).Directory);
        using var stopping = stop.Register(() => wake.Set());
        for (var nextScan = DateTimeOffset.MinValue; !stop.IsCancellationRequested;)
        {
            var isScanning = wantsScan || DateTimeOffset.UtcNow >= nextScan;
            if (isScanning || hasDrops)
            {
                hasDrops = false;
                Guarded(context().CollectDrops);
            }

            if (isScanning)
            {
                (wantsScan, nextScan) = (false, DateTimeOffset.UtcNow + context().Settings.Sending.ScanInterval);
                Guarded(Scan);
            }

            var next = StartDue() is { } due && due < nextScan ? due : nextScan;
            wake.WaitOne((int)Math.Max((next - DateTimeOffset.UtcNow).TotalMilliseconds + 1, 0));
        }
    }

    /// <summary>Tries all that is due, and what comes of that.</summary>
    public void RunOnce()
    {
        Guarded(context().CollectDrops);
        Guarded(Scan);
        Drain();
    }

    /// <summary>Waits until no attempt is left, or they are aborted.</summary>
    public void Drain() => WaitHandle.WaitAny([isIdle.WaitHandle, abort.WaitHandle]);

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
        foreach (var id in context().Queue.Ids.TakeWhile(_ => !stop.IsCancellationRequested))
        {
            if (Read(id) is { } progress)
                Schedule(id, progress);
        }

        context().Queue.Tidy();
    }

    private Progress? Read(string id)
    {
        Progress? progress = null;
        Guarded(() =>
        {
            using var queued = context().Queue.Read(id);
            progress = queued?.Progress;
        });
        return progress;
    }

    /// <summary>Returns when the next is due.</summary>
    private DateTimeOffset? StartDue()
    {
        lock (timetable)
        {
            while (timetable.Count > 0 && timetable.Min is var (due, id) && due <= DateTimeOffset.UtcNow)
            {
                timetable.Remove((due, id));
                waiting.Remove(id, out var entry);
                Start(id, entry.Hops);
            }

            return timetable.Count > 0 ? timetable.Min.Due : null;
        }
    }

    private void Start(string id, NextHop[] hops)
    {
        active.Add(id);
        isIdle.Reset();
        LineUp(new Attempt(context(), id, hops), hops);
    }

    private void LineUp(Attempt attempt, NextHop[] hops)
    {
        foreach (var hop in hops)
        {
            // A step that is running already has only to be waited for, even by a server that is stopping.
            if (hop.Transport != Transport.Remote && context().Running.HasAnyOf(attempt.Id))
                Blocking.Run(() => TakeTurn(attempt, hop, isGivingUp: false));
            else
                schedulers[hop.Transport].Add(hop.Name, () => TakeTurn(attempt, hop, stop.IsCancellationRequested));
        }
    }

    private void TakeTurn(Attempt attempt, NextHop hop, bool isGivingUp)
    {
        if (!Guarded(() => attempt.Deliver(hop, attempt.Enter(hop, isGivingUp), abort)))
            attempt.Abandon();
        if (attempt.Leave(work => Guarded(work)) is { } more)
            LineUp(attempt, more);
        else
            End(attempt);
    }

    private void End(Attempt attempt)
    {
        var left = stop.IsCancellationRequested ? null : attempt.Outcome ?? Read(attempt.Id);
        if (attempt.Outcome is null && left?.Due <= DateTimeOffset.UtcNow)
            left = left with { Due = DateTimeOffset.UtcNow + Recheck };
        lock (timetable)
        {
            active.Remove(attempt.Id);
            if (left is not null)
                Schedule(attempt.Id, left);
            if (active.Count == 0)
                isIdle.Set();
        }
    }

    private bool Guarded(Action work)
    {
        try
        {
            work();
            return true;
        }
        catch (OperationCanceledException)
        {
            // What is still pending stays so.
            return false;
        }
        catch (Exception failure)
        {
            context().Log.Error($"in the queue: {KnownFailures.Describe(failure)}");
            return false;
        }
    }
}
