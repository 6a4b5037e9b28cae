using System.Runtime.CompilerServices;
using Hato.Scheme.Execution.Nodes;
using Hato.Scheme.Expansion;
using Hato.Scheme.Libraries;
using Hato.Scheme.Ports;
using Hato.Scheme.Sandbox;

namespace Hato.Scheme.Execution;

/// <summary>
/// Marks what an embedding keeps for its primitives, which get it by declaring a parameter of its type.
/// </summary>
internal interface IHostState;

/// <summary>The registers of one engine, and the loop that runs its continuation.</summary>
internal sealed class Machine
{
    /// <summary>Steps left until the budget must be polled.</summary>
    public int Fuel;

    private StackRoom stack;

    public Machine(SchemeOptions options, LibraryCatalog catalog)
    {
        Options = options;
        Budget = new Budget(this, options);
        Ports = new StandardPorts(this);
        Libraries = new LibraryRegistry(this, catalog);
    }

    public SchemeOptions Options { get; }

    public Budget Budget { get; }

    public StandardPorts Ports { get; }

    public LibraryRegistry Libraries { get; }

    public Unwinder Unwinder { get; } = new();

    /// <summary>The innermost run that has not ended: it is at work, or waits for a host function.</summary>
    public Run? CurrentRun { get; set; }

    public DynamicState Dynamic { get; set; } = DynamicState.Initial;

    /// <summary>The part of the current continuation that is on the heap.</summary>
    public SavedFrame? Rest { get; set; }

    /// <summary>What <c>eval</c> uses when it is given no environment.</summary>
    public TopLevel? Interaction { get; set; }

    public IHostState? HostState { get; set; }

    /// <summary>Whether code is only being checked, by someone who has promised to run none of it.</summary>
    public bool RefusesTransformers { get; init; }

    /// <summary>The values that programs have given to the parameters that all engines share.</summary>
    public Dictionary<Parameter, Value>? Settings { get; set; }

    /// <summary>The signals that programs handle, once one has asked to.</summary>
    public Posix.SignalQueue? Signals { get; set; }

    /// <summary>Made when a program first uses threads.</summary>
    public Threading.Scheduler? Threads { get; set; }

    /// <summary>Does something for the host, such as expanding and running a program, on one fresh budget.</summary>
    public T WithinLimits<T>(Func<T> work, CancellationToken cancel = default)
    {
        Budget.Renew(cancel);
        using (Budget.Attach())
            return work();
    }

    /// <summary>Runs a procedure of no arguments to its end, in a continuation and dynamic state of its own.</summary>
    public Value Run(Procedure thunk) => Run(new Run(), thunk);

    /// <summary>
    /// Calls a procedure on top of whatever a run has left to do, until the run ends or is suspended.
    /// </summary>
    public Value Run(Run run, Value callee, params ReadOnlySpan<Value> arguments)
    {
        var outer = CurrentRun;
        if (outer?.Depth >= Limits.HostCallDepth)
        {
            throw new MemoryLimitException(
                $"host functions and Scheme call each other over {Limits.HostCallDepth} deep");
        }

        if (outer is not null && !RuntimeHelpers.TryEnsureSufficientExecutionStack())
            throw new MemoryLimitException("the host's thread has too little stack left");

        var (outerRest, outerDynamic, outerStack) = (Rest, Dynamic, stack);
        if (outer is { Suspension: null })
            (outer.Rest, outer.Dynamic) = (Rest, Dynamic);
        (run.Outer, run.Depth, run.Suspension) = (outer, outer?.Depth + 1 ?? 0, null);
        (CurrentRun, Rest, stack) = (run, run.Rest, new StackRoom());
        Dynamic = run.Dynamic ?? outer?.Dynamic!.ParametersOnly() ?? DynamicState.Initial;
        run.Rest = null;
        try
        {
            return Drive(Call(callee, arguments));
        }
        finally
        {
            Unwinder.Reset();
            if (outer is { Suspension: null })
                outer.Rest = null;
            (CurrentRun, Rest, Dynamic, stack) = (outer, outerRest, outerDynamic, outerStack);
        }
    }

    /// <summary>Calls a procedure to its end from the middle of a primitive, or of expansion.</summary>
    public Value CallBack(Value procedure, params ReadOnlySpan<Value> arguments)
    {
        // What waits on the host stack meanwhile cannot be measured, so there must not be much of it.
        return CurrentRun?.Depth >= Limits.CallBackDepth
            ? throw Errors.General($"transformers and custom ports call each other over {Limits.CallBackDepth} deep")
            : Run(new Run(), procedure, arguments);
    }

    /// <summary>Sets the current run aside. The host stack must have been left.</summary>
    public Value Suspend(Suspension reason)
    {
        (CurrentRun!.Suspension, CurrentRun.Rest, CurrentRun.Dynamic) = (reason, Rest, Dynamic);
        Rest = null;
        return Value.Unspecified;
    }

    /// <summary>
    /// Calls a procedure from C#. If the result is <see cref="Signal.Unwind"/>, the caller must return it, after
    /// saving a frame for whatever it had left to do.
    /// </summary>
    public Value Call(Value callee, params ReadOnlySpan<Value> arguments)
    {
        var frame = new Frame { Machine = this };
        return HasStackRoom(ref frame)
            ? Complete(ref frame, Procedure.Enter(callee, ref frame, arguments))
            : Unwinder.Save(new DeferredCall(callee, arguments.ToArray()));
    }

    /// <summary>Calls a procedure, and hands its result to a frame, now or once it is known.</summary>
    public Value CallThen(SavedFrame then, Value callee, params ReadOnlySpan<Value> arguments)
    {
        var result = Call(callee, arguments);
        return result.IsSignal ? Unwinder.Save(then) : then.Resume(this, result);
    }

    /// <summary>Makes the tail calls that a frame asks for until it has a value, or saves it if it unwinds.</summary>
    public static Value Complete(ref Frame frame, Value result)
    {
        var machine = frame.Machine;
        while (result == Signal.TailCall)
        {
            result = machine.TryStep(ref frame) || machine.TryContinue(ref frame, frame.Self.Code.Location)
                ? frame.Self.Code.Body.Eval(ref frame)
                : machine.Unwinder.Save(ProcedureEntry.Instance);
        }

        if (result.IsSignal && machine.Unwinder.HasPendingNodes)
            machine.Unwinder.SaveFrame(ref frame, frame.Self.Code.SlotCount);
        return result;
    }

    /// <summary>Pays for a call. If this is false, ask <see cref="TryContinue"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool TryStep(ref Frame frame) => --Fuel >= 0 && stack.IsKnownToReach(ref frame);

    /// <summary>Polls the limits. If this is false, unwinding has begun, and the caller must save itself.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public bool TryContinue(ref Frame frame, SourceLocation? location)
    {
        SavedFrame? interruption;
        try
        {
            var isPollDue = Fuel < 0;
            if (isPollDue)
                Budget.Poll();
            var isPauseDue = isPollDue && (Budget.MeasurementIsDue || stack.IsBurdeningTheCollector(ref frame));
            interruption = isPauseDue || !HasStackRoom(ref frame)
                ? new Pause()
                : Signals?.TakeCall() ?? (isPollDue ? Threads?.EndTurn() : null);
        }
        catch (SandboxException violation)
        {
            interruption = new Abort(violation);
        }

        if (interruption is null)
            return true;
        Unwinder.Save(interruption);
        Unwinder.NoteCallSite(location);
        return false;
    }

    public bool HasStackRoom<T>(ref T onStack) => stack.Reaches(ref onStack);

    public Value Raise(Value payload) => Unwinder.Save(new Raise(payload));

    /// <summary>Turns an exception of the engine's own into the raise or the end that it stands for.</summary>
    public Value Raise(SchemeException failure) => Unwinder.Save(
        failure is SandboxException violation ? new Abort(violation) : new Raise(failure.Payload, failure.Trace));

    [MethodImpl(MethodImplOptions.NoInlining)]
    public Value Fail(string message, params Value[] irritants) =>
        Raise(new ErrorObject(Value.From(message), irritants));

    public bool Grants(Capabilities needed) => Options.Capabilities.HasFlag(needed);

    public void Demand(Capabilities needed, SourceLocation? location = null)
    {
        if (!Grants(needed))
            throw new CapabilityDeniedException(needed & ~Options.Capabilities) { Location = location };
    }

    /// <summary>
    /// The bytes that the engine's programs can reach from the heap, or any number above the ceiling.
    /// </summary>
    public long MeasureLiveData(long ceiling = long.MaxValue)
    {
        var meter = new HeapMeter();
        foreach (var root in (ReadOnlySpan<HeapObject?>)[Rest, Dynamic, CurrentRun, Libraries, Interaction, Signals])
            meter.Visit(root);
        meter.Visit(Threads);
        foreach (var value in Settings?.Values.AsEnumerable() ?? [])
            meter.Add(32, value);
        return meter.Total(ceiling);
    }

    private Value Drive(Value result)
    {
        SourceLocation? resumedAt = null;
        while (true)
        {
            if (result.IsSignal)
            {
                Unwinder.NoteCallSite(resumedAt);
                Rest = Unwinder.Finish(Rest);
                result = Value.Unspecified;

                // A program can loop through continuations alone, without entering any procedure.
                if (--Fuel < 0 || Rest is Pause)
                    CheckLimits(Rest);
            }

            if (Rest is not { } top)
                return result;
            (Rest, resumedAt) = (top.Next, top.CallSite);
            result = top.Resume(this, result);
        }
    }

    private void CheckLimits(SavedFrame continuation)
    {
        try
        {
            if (Fuel < 0)
                Budget.Poll();
            if (Budget.MeasurementIsDue)
                Budget.CheckLiveMemory();
            stack.NoteEmptied(continuation.Depth);
        }
        catch (SandboxException violation)
        {
            violation.At(continuation.Trace);
            throw;
        }
    }
}
