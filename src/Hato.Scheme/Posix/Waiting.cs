using System.Diagnostics;
using System.Runtime.InteropServices;
using Hato.Scheme.Sandbox;
using Hato.Scheme.Threading;
using static Hato.Scheme.Posix.DescriptorCalls;

namespace Hato.Scheme.Posix;

/// <summary>Waits for the outside world in short turns, so that a time limit or a cancellation ends the wait.</summary>
internal static class Waiting
{
    public const short Readable = 1;
    public const short Writable = 4;

    private const int TurnMilliseconds = 20;

    private static readonly TimeSpan BetweenLooks = TimeSpan.FromMilliseconds(2);

    // For the last flush of a port, which no engine's limit covers.
    private static readonly TimeSpan Unattended = TimeSpan.FromSeconds(5);

    /// <summary>Whether something happened to one of the descriptors in time.</summary>
    public static bool ForAny(Span<PollEntry> entries, TimeSpan? timeout = null)
    {
        var start = Stopwatch.GetTimestamp();
        timeout ??= Budget.Current is null ? Unattended : null;
        while (true)
        {
            var left = (timeout - Stopwatch.GetElapsedTime(start))?.TotalMilliseconds ?? TurnMilliseconds;
            var ready = Poll(entries, entries.Length, (int)Math.Clamp(Math.Ceiling(left), 0, TurnMilliseconds));
            Budget.CheckClock();
            if (ready > 0 || left <= 0)
                return ready > 0;
        }
    }

    /// <summary>Whether a condition came to hold in time.</summary>
    public static bool Until(Func<bool> holds, TimeSpan? timeout = null)
    {
        var start = Stopwatch.GetTimestamp();
        while (!holds())
        {
            Budget.CheckClock();
            var waited = Stopwatch.GetElapsedTime(start);
            if (waited >= timeout)
                return false;
            var turn = Math.Min(waited.TotalMilliseconds / 8, (timeout - waited)?.TotalMilliseconds ?? double.MaxValue);
            Thread.Sleep((int)Math.Clamp(turn, 1, TurnMilliseconds));
        }

        return true;
    }

    /// <summary>The same, with no limit, for a primitive that has changed nothing yet.</summary>
    public static void UntilOrYield(Func<bool> holds)
    {
        if (Scheduler.Active is not { } threads)
        {
            Until(holds);
            return;
        }

        threads.TakeTimeout();
        if (!holds())
            throw new WouldBlockException(new(BetweenLooks));
    }

    /// <summary>The result of some work, which is cancelled if the wait is cut short.</summary>
    /// <param name="start">Starts the work.</param>
    /// <param name="timeout">How long it may take.</param>
    /// <param name="mayYield">Whether the primitive can be called again, and will then come back here.</param>
    public static T For<T>(Func<CancellationToken, Task<T>> start, TimeSpan timeout, bool mayYield = false)
    {
        var (threads, thread) = (mayYield ? Scheduler.Active : null, Budget.Current?.Machine.Threads?.Current);
        var work = thread?.Begun as Work<T> ?? new Work<T>(start);
        thread?.Begun = null;
        threads?.TakeTimeout();
        try
        {
            while (Task.WaitAny([work.Task], threads is null ? TurnMilliseconds : 0) < 0)
            {
                Budget.CheckClock();
                if (Stopwatch.GetElapsedTime(work.StartedAt) > timeout)
                    throw new IOException($"no answer in {timeout.TotalSeconds} seconds");
                if (threads is null)
                    continue;
                thread!.Begun = work;
                throw new WouldBlockException(new(BetweenLooks));
            }

            return work.Task.GetAwaiter().GetResult();
        }
        finally
        {
            if (!work.Task.IsCompleted && thread?.Begun != work)
                work.Abandon.Cancel();
        }
    }

    /// <summary>Whether the last call failed only because it was interrupted, or would have had to wait.</summary>
    public static bool ShouldRetry() => Marshal.GetLastPInvokeError() is 4 or 11;

    private sealed class Work<T>
    {
        public Work(Func<CancellationToken, Task<T>> start) => Task = start(Abandon.Token);

        public CancellationTokenSource Abandon { get; } = new();

        public long StartedAt { get; } = Stopwatch.GetTimestamp();

        public Task<T> Task { get; }
    }
}
