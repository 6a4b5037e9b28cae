namespace Hato.Scheme.Embedding;

/// <summary>Lets one call at a time into an engine, and with it the calls that its host functions make.</summary>
internal sealed class Gate
{
    private int isTaken;

    // The thread that is at work in the engine. There is none while a call waits for a task.
    private int thread;
    private Loan? loan;
    private AsyncLocal<Loan?>? heldLoan;

    public enum Entry
    {
        /// <summary>Nobody was inside.</summary>
        Outermost,

        /// <summary>From a host function on the thread that is at work.</summary>
        Nested,

        /// <summary>From the async host function that is being waited for.</summary>
        Borrowed,
    }

    public Entry Enter()
    {
        var caller = Environment.CurrentManagedThreadId;
        if (thread == caller)
            return Entry.Nested;
        var entry = Interlocked.Exchange(ref isTaken, 1) == 0 ? Entry.Outermost
            : heldLoan?.Value is { } held && held.Turn.Wait(0) ? Entry.Borrowed
            : throw new InvalidOperationException(
                "this SchemeEngine is in use by another call; give each thread or task an engine of its own");
        thread = caller;
        return entry;
    }

    public void Leave(Entry entry)
    {
        if (entry == Entry.Nested)
            return;
        thread = 0;
        if (entry == Entry.Outermost)
            Volatile.Write(ref isTaken, 0);
        else
            loan!.Turn.Release();
    }

    /// <summary>Says that the call which is inside goes on with this thread, after an <c>await</c>.</summary>
    public void MoveToThisThread() => thread = Environment.CurrentManagedThreadId;

    /// <summary>Starts some work and waits for it, or until the token says to stop. Only that work may enter.</summary>
    public async Task LendTo(Func<Task> start, CancellationToken stop)
    {
        var mine = new Loan(loan);
        (loan, (heldLoan ??= new()).Value, thread) = (mine, mine, 0);
        await start().WaitAsync(stop).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);

        // Taken for good: work that has been given up on must not come in later.
        await mine.Turn.WaitAsync(CancellationToken.None).ConfigureAwait(false);
        loan = mine.Outer;
    }

    private sealed class Loan(Loan? outer)
    {
        public Loan? Outer { get; } = outer;

        public SemaphoreSlim Turn { get; } = new(1);
    }
}
