namespace Hato.Mta.Queueing;

/// <summary>
/// Shares threads among destinations, so that none can hold up the others. Each has a line of jobs, and they take turns.
/// </summary>
/// <param name="perDestination">How many of one destination's jobs may run at once.</param>
/// <param name="shared">How many may run in all before a destination gets only one.</param>
/// <param name="most">How many may run in all.</param>
internal sealed class Scheduler(Func<int> perDestination, int shared, int most)
{
    // Making a thread costs as much as sending a message, so one that has nothing to do waits a moment for more.
    private static readonly TimeSpan Lingering = TimeSpan.FromSeconds(1);

    private readonly Dictionary<string, Line> lines = [];

    // Lines with jobs waiting: those that have no thread, and those that have fewer than they may.
    private readonly Queue<Line> unserved = [];
    private readonly Queue<Line> underserved = [];
    private readonly Queue<(Line Line, Action Job)> assigned = [];
    private int threads;
    private int spareThreads;

    /// <param name="destination">The line to wait in.</param>
    /// <param name="job">It must not throw.</param>
    public void Add(string destination, Action job)
    {
        lock (lines)
        {
            if (!lines.TryGetValue(destination, out var line))
                lines[destination] = line = new Line(destination);
            line.Jobs.Enqueue(job);
            Review(line);
            StartThreads();
        }
    }

    private void Review(Line line)
    {
        if (line is { Jobs.Count: 0, Threads: 0 })
        {
            lines.Remove(line.Destination);
        }
        else if (line is { Threads: 0, IsUnserved: false })
        {
            line.IsUnserved = true;
            unserved.Enqueue(line);
        }
        else if (WantsMore(line) && !line.IsUnderserved)
        {
            line.IsUnderserved = true;
            underserved.Enqueue(line);
        }
    }

    private bool WantsMore(Line line) => line is { Jobs.Count: > 0, Threads: > 0 } && line.Threads < perDestination();

    private void StartThreads()
    {
        while (threads < most && unserved.TryDequeue(out var line))
        {
            line.IsUnserved = false;
            Start(line);
        }

        while (threads < shared && underserved.TryDequeue(out var line))
        {
            line.IsUnderserved = false;
            if (WantsMore(line))
                Start(line);
        }
    }

    private void Start(Line line)
    {
        (line.Threads, threads) = (line.Threads + 1, threads + 1);
        assigned.Enqueue((line, line.Jobs.Dequeue()));
        if (spareThreads >= assigned.Count)
        {
            Monitor.Pulse(lines);
        }
        else
        {
            spareThreads++;
            Blocking.Run(Work);
        }

        Review(line);
    }

    private void Work()
    {
        while (AwaitAssignment() is var (line, first))
        {
            for (var job = first; job is not null; job = Next(line))
                job();
        }
    }

    private (Line, Action)? AwaitAssignment()
    {
        lock (lines)
        {
            while (assigned.Count == 0 && Monitor.Wait(lines, Lingering))
            {
            }

            spareThreads--;
            return assigned.TryDequeue(out var assignment) ? assignment : null;
        }
    }

    /// <summary>Null if the line is empty, or another has more need of the thread.</summary>
    private Action? Next(Line line)
    {
        lock (lines)
        {
            var yields = unserved.Count > 0 || (underserved.TryPeek(out var other) && other.Threads + 1 < line.Threads);
            if (!yields && line.Jobs.TryDequeue(out var job))
                return job;
            (line.Threads, threads, spareThreads) = (line.Threads - 1, threads - 1, spareThreads + 1);
            Review(line);
            StartThreads();
            return null;
        }
    }

    private sealed class Line(string destination)
    {
        public string Destination => destination;

        public Queue<Action> Jobs { get; } = [];

        public int Threads { get; set; }

        public bool IsUnserved { get; set; }

        public bool IsUnderserved { get; set; }
    }
}
