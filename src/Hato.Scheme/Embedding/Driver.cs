using Hato.Scheme.Execution;

namespace Hato.Scheme.Embedding;

/// <summary>
/// Takes the host's calls into a machine: one at a time, on a budget, and waiting where they have to.
/// </summary>
internal sealed class Driver(Machine machine)
{
    private readonly Gate gate = new();

    public bool IsClosed { get; private set; }

    /// <summary>Does something with the machine that runs no Scheme code.</summary>
    public T Use<T>(Func<T> work, CancellationToken cancel = default)
    {
        using var visit = Enter(cancel);
        using var attachment = machine.Budget.Attach();
        return work();
    }

    public Value Call(Run run, Value procedure, ReadOnlySpan<Value> arguments, CancellationToken cancel)
    {
        using var visit = Enter(cancel);
        return Advance(run, procedure, arguments);
    }

    // Awaits return to the caller's context, since the code that follows may call host functions.
    public async Task<Value> CallAsync(Run run, Value procedure, Value[] arguments, CancellationToken cancel)
    {
        using var visit = Enter(cancel);
        if (visit.Entry == Gate.Entry.Nested)
            throw new InvalidOperationException("only an async host function can call back asynchronously");

        var result = Advance(run, procedure, arguments);
        while (run.Suspension is Awaiting awaiting)
        {
            machine.Ports.FlushAll();
            var outcome = await Wait(run, awaiting);
            gate.MoveToThisThread();
            result = Advance(run, outcome, []);
        }

        return result;
    }

    public void Close()
    {
        if (IsClosed)
            return;
        var entry = gate.Enter();
        try
        {
            if (entry != Gate.Entry.Outermost)
            {
                throw new InvalidOperationException(
                    "a SchemeEngine cannot be disposed of by one of its host functions");
            }

            IsClosed = true;
            machine.Interaction = null;
            (machine.Settings, machine.Threads) = (null, null);
            machine.Signals?.Dispose();
            machine.Libraries.Clear();
            machine.Ports.CloseFiles();
        }
        finally
        {
            gate.Leave(entry);
        }
    }

    private Value Advance(Run run, Value procedure, ReadOnlySpan<Value> arguments)
    {
        using var attachment = machine.Budget.Attach();
        return machine.Run(run, procedure, arguments);
    }

    private async Task<Procedure> Wait(Run run, Awaiting awaiting)
    {
        var cancel = machine.Budget.Cancellation;
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancel);
        if (machine.Budget.TimeLeft is { TotalMilliseconds: < int.MaxValue and var left })
            stop.CancelAfter((int)Math.Max(left + 1, 0));

        Task<Value>? task = null;
        machine.CurrentRun = run;
        await gate.LendTo(() => task = awaiting.Start(stop.Token), stop.Token).ConfigureAwait(false);
        machine.CurrentRun = run.Outer;
        return awaiting.Outcome(() =>
        {
            cancel.ThrowIfCancellationRequested();
            return task!.IsCompletedSuccessfully || !stop.IsCancellationRequested
                ? task.GetAwaiter().GetResult()
                : throw new TimeLimitException(machine.Options.TimeLimit!.Value);
        });
    }

    private Visit Enter(CancellationToken cancel)
    {
        ObjectDisposedException.ThrowIf(IsClosed, typeof(SchemeEngine));
        cancel.ThrowIfCancellationRequested();
        return new Visit(machine, gate, cancel);
    }

    /// <summary>One call's stay inside. A call from a host function goes on spending the outer call's budget.</summary>
    private readonly struct Visit : IDisposable
    {
        private readonly Machine machine;
        private readonly Gate gate;
        private readonly CancellationToken outerCancellation;
        private readonly CancellationTokenSource? either;

        public Visit(Machine machine, Gate gate, CancellationToken cancel)
        {
            (this.machine, this.gate, Entry) = (machine, gate, gate.Enter());
            if (Entry == Gate.Entry.Outermost)
            {
                machine.Budget.Renew(cancel);
                return;
            }

            outerCancellation = machine.Budget.Cancellation;
            if (cancel.CanBeCanceled)
            {
                either = CancellationTokenSource.CreateLinkedTokenSource(outerCancellation, cancel);
                machine.Budget.Cancellation = either.Token;
            }
        }

        public Gate.Entry Entry { get; }

        public void Dispose()
        {
            try
            {
                either?.Dispose();
                machine.Budget.Cancellation = outerCancellation;
                if (Entry == Gate.Entry.Outermost)
                    machine.Ports.FlushAll();
            }
            finally
            {
                gate.Leave(Entry);
            }
        }
    }
}
