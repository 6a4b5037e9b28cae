using System.Diagnostics;
using Hato.Scheme.Execution;
using Hato.Scheme.Posix;
using Hato.Scheme.Sandbox;

namespace Hato.Scheme.Threading;

/// <summary>Runs an engine's threads by turns, on whichever thread of the host has called in.</summary>
/// <remarks>
/// A turn ends when the budget is polled. Threads change only in the outermost run, since nothing that waits on the
/// host's stack can be set aside. They stand still between calls from the host.
/// </remarks>
internal sealed class Scheduler : HeapObject
{
    private static readonly TimeSpan LongestIdle = TimeSpan.FromMilliseconds(20);

    private readonly Machine machine;
    private readonly GreenThread primordial = new() { State = GreenThreadState.Ready };
    private readonly Queue<GreenThread> ready = [];
    private readonly HashSet<GreenThread> onDescriptors = [];
    private readonly HashSet<GreenThread> onSignals = [];
    private readonly long startedAt = Stopwatch.GetTimestamp();
    private PriorityQueue<(GreenThread Thread, Blockage Blockage), TimeSpan> deadlines = new();
    private int sweepAt = 64;
    private int others;
    private GreenThread current;
    private Run? owner;

    public Scheduler(Machine machine) => (this.machine, current) = (machine, primordial);

    /// <summary>The scheduler of the running engine, if a primitive that has to wait should let others run.</summary>
    public static Scheduler? Active => Budget.Current?.Machine.Threads is { IsActive: true } threads ? threads : null;

    public bool CanSwitch => machine.CurrentRun is { Outer: null };

    /// <summary>Also true while a primitive has yet to learn that its wait is over.</summary>
    public bool IsActive => CanSwitch && (others > 0 || current.HasTimedOut);

    public GreenThread Current
    {
        get
        {
            // A call from the host runs as the primordial thread. One that ended in another has ended that.
            if (CanSwitch && owner != machine.CurrentRun)
            {
                owner = machine.CurrentRun;
                if (current != primordial)
                    Become(primordial);
                primordial.HoldsTurn = false;
            }

            return current;
        }
    }

    private TimeSpan Now => Stopwatch.GetElapsedTime(startedAt);

    public static Scheduler Of(Machine machine) => machine.Threads ??= new(machine);

    public void Start(GreenThread thread)
    {
        others++;
        MakeReady(thread);
    }

    /// <summary>False if it was not blocked.</summary>
    public bool Wake(GreenThread thread, bool hasTimedOut = false)
    {
        if (thread.State != GreenThreadState.Blocked)
            return false;
        Release(thread);
        thread.HasTimedOut = hasTimedOut;
        MakeReady(thread);
        return true;
    }

    /// <summary>What interrupts the running thread if it has to give way, and otherwise null.</summary>
    public SavedFrame? EndTurn()
    {
        if (!IsActive || Current.HoldsTurn)
            return null;
        Poll(TimeSpan.Zero);
        return ready.Count > 0 ? new Switch(this, null) : null;
    }

    /// <summary>Lets others run, until this one's turn comes or its wait is over.</summary>
    public Value Suspend(Blockage? blockage) => CanSwitch
        ? machine.Unwinder.Save(new Switch(this, blockage))
        : throw Errors.General("a thread cannot wait inside a custom port, a transformer or a host function");

    /// <summary>The end of the primordial thread is the end of the run.</summary>
    public Value End(GreenThread thread)
    {
        if (thread == Current || thread == primordial)
        {
            if (!CanSwitch)
                throw Errors.General("a thread cannot end inside a custom port, a transformer or a host function");
            return machine.Unwinder.Jump(new Exit(this, endsRun: thread == primordial), null);
        }

        Discard(thread);
        return Value.Unspecified;
    }

    /// <summary>Ends the running thread, and has another go on with its continuation in place of its own.</summary>
    public void Become(GreenThread thread)
    {
        if (thread == current || thread.State == GreenThreadState.Ended)
            return;
        Discard(current);
        Release(thread);
        (current, thread.State, thread.Rest) = (thread, GreenThreadState.Ready, null);
    }

    /// <summary>Whether the primitive that is being called again has waited as long as it may.</summary>
    public bool TakeTimeout()
    {
        (var hasTimedOut, Current.HasTimedOut) = (Current.HasTimedOut, false);
        return hasTimedOut;
    }

    public override void Measure(HeapMeter meter)
    {
        var sleepers = deadlines.UnorderedItems.Select(entry => entry.Element.Thread);
        foreach (var thread in ready.Concat(onDescriptors).Concat(sleepers).Append(primordial).Append(current))
            meter.Add(32, thread);
    }

    private void MakeReady(GreenThread thread)
    {
        thread.State = GreenThreadState.Ready;
        ready.Enqueue(thread);
    }

    private void Release(GreenThread thread)
    {
        thread.Blockage = null;
        onDescriptors.Remove(thread);
        onSignals.Remove(thread);
    }

    private void Discard(GreenThread thread)
    {
        if (thread.State is GreenThreadState.Ready or GreenThreadState.Blocked)
            others--;
        Release(thread);
        (thread.State, thread.Rest, thread.Dynamic) = (GreenThreadState.Ended, null, DynamicState.Initial);
    }

    private void Block(GreenThread thread, Blockage blockage)
    {
        (thread.State, thread.Blockage) = (GreenThreadState.Blocked, blockage);
        if (blockage.Descriptor is not null)
            onDescriptors.Add(thread);
        if (blockage.EndsAtSignal)
            onSignals.Add(thread);
        if (blockage.Timeout is { } timeout)
            deadlines.Enqueue((thread, blockage), Now + timeout);
        if (deadlines.Count < sweepAt)
            return;
        deadlines = new(deadlines.UnorderedItems.Where(entry => IsPending(entry.Element)));
        sweepAt = 64 + (2 * deadlines.Count);
    }

    private static bool IsPending((GreenThread Thread, Blockage Blockage) wait) =>
        ReferenceEquals(wait.Thread.Blockage, wait.Blockage);

    /// <summary>Wakes the threads whose waits are over, waiting some time for one at most.</summary>
    private void Poll(TimeSpan timeout)
    {
        if (onDescriptors.Count > 0)
        {
            GreenThread[] threads = [.. onDescriptors];
            var entries = Array.ConvertAll(threads, thread => new DescriptorCalls.PollEntry(
                thread.Blockage!.Descriptor!.IsOpen ? thread.Blockage.Descriptor.Number : -1, thread.Blockage.Wanted));
            Waiting.ForAny(entries, timeout);
            foreach (var (thread, entry) in threads.Zip(entries))
            {
                if (entry.Happened != 0 || !thread.Blockage!.Descriptor!.IsOpen)
                    Wake(thread);
            }
        }
        else if (timeout > TimeSpan.Zero)
        {
            Thread.Sleep((int)Math.Ceiling(timeout.TotalMilliseconds));
        }

        if (machine.Signals is { HasPending: true } && onSignals.FirstOrDefault() is { } sleeper)
            Wake(sleeper, hasTimedOut: true);
        while (deadlines.TryPeek(out var wait, out var deadline) && (!IsPending(wait) || deadline <= Now))
        {
            if (IsPending(deadlines.Dequeue()))
                Wake(wait.Thread, hasTimedOut: true);
        }
    }

    private Value RunNext()
    {
        // One that was ended, or has taken over another's continuation, may still have a place in the queue.
        while (!ready.TryDequeue(out current!) || current.Rest is null || current.State != GreenThreadState.Ready)
        {
            current = primordial;
            if (ready.Count > 0)
                continue;
            var hasDeadline = deadlines.TryPeek(out _, out var deadline);
            if (!hasDeadline && onDescriptors.Count == 0)
            {
                Enter(primordial);
                primordial.HoldsTurn = false;
                return machine.Fail("deadlock: every thread waits for another");
            }

            machine.Ports.FlushAll();
            machine.Budget.CheckTime();
            Poll(hasDeadline && deadline - Now is var left && left < LongestIdle ? left : LongestIdle);
        }

        Enter(current);
        return Value.Unspecified;
    }

    private void Enter(GreenThread thread)
    {
        Release(thread);
        (machine.Rest, machine.Dynamic) = (thread.Rest, thread.Dynamic);
        (thread.Rest, thread.State) = (null, GreenThreadState.Ready);
    }

    private sealed class Switch(Scheduler threads, Blockage? blockage) : SavedFrame
    {
        public override Value Resume(Machine machine, Value value)
        {
            var thread = threads.Current;
            (thread.Rest, thread.Dynamic) = (machine.Rest ?? new Pause(), machine.Dynamic);
            if (blockage is null)
                threads.MakeReady(thread);
            else
                threads.Block(thread, blockage);
            return threads.RunNext();
        }
    }

    private sealed class Exit(Scheduler threads, bool endsRun) : SavedFrame
    {
        public override Value Resume(Machine machine, Value value)
        {
            if (endsRun)
                return Value.Unspecified;
            threads.Discard(threads.Current);
            return threads.RunNext();
        }
    }
}
