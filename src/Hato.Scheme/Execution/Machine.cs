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
    // A collection scans the whole host stack, so past this much it is cheaper to keep frames on the heap.
    private const int MostStackBytes = 1 << 20;

    // Well under the room that the runtime's own check guarantees, which must also hold the widest frame.
    private const int StackStepBytes = 24 << 10;

    /// <summary>Steps left until the budget must be polled.</summary>
    public int Fuel;

    private nuint stackLimit;
    private nuint stackFloor;
    private int hostCalls;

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

    public DynamicState Dynamic { get; set; } = DynamicState.Initial;

    /// <summary>The part of the current continuation that is on the heap.</summary>
    public SavedFrame? Rest { get; set; }

    /// <summary>What <c>eval</c> uses when it is given no environment.</summary>
    public TopLevel? Interaction { get; set; }

    public IHostState? HostState { get; set; }

    /// <summary>Does something for the host, such as expanding and running a program, on one fresh budget.</summary>
    public T WithinLimits<T>(Func<T> work, CancellationToken cancel = default)
    {
        var outer = Budget.Current;
        Budget.Current = Budget;
        if (hostCalls++ == 0)
            Budget.Start(cancel);
        try
        {
            return work();
        }
        finally
        {
            if (--hostCalls == 0)
                Budget.Stop();
            Budget.Current = outer;
        }
    }

    /// <summary>Runs a procedure of no arguments to its end, in a continuation and dynamic state of its own.</summary>
    public Value Run(Procedure thunk)
    {
        if (!RuntimeHelpers.TryEnsureSufficientExecutionStack())
            return HostStack.Recurse((machine: this, thunk), static call => call.machine.Run(call.thunk));

        var outer = (Rest, Dynamic, stackLimit, stackFloor);
        (Rest, Dynamic) = (null, DynamicState.Initial);
        stackLimit = AddressOf(ref outer) - StackStepBytes;
        stackFloor = AddressOf(ref outer) - MostStackBytes;
        try
        {
            return Drive(Call(thunk));
        }
        finally
        {
            Unwinder.Reset();
            (Rest, Dynamic, stackLimit, stackFloor) = outer;
        }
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
    public bool TryStep(ref Frame frame) => --Fuel >= 0 && AddressOf(ref frame) >= stackLimit;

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
            interruption = (isPollDue && Budget.MeasurementIsDue) || !HasStackRoom(ref frame) ? new Pause() : null;
        }
        catch (SandboxException violation)
        {
            interruption = new Abort(violation);
        }

        if (interruption is null)
            return true;
        interruption.CallSite = location;
        Unwinder.Save(interruption);
        return false;
    }

    public bool HasStackRoom<T>(ref T onStack)
    {
        var address = AddressOf(ref onStack);
        if (address >= stackLimit)
            return true;
        if (address < stackFloor || !RuntimeHelpers.TryEnsureSufficientExecutionStack())
            return false;
        stackLimit = address - StackStepBytes;
        return true;
    }

    public Value Raise(Value payload) => Unwinder.Save(new Raise(payload));

    [MethodImpl(MethodImplOptions.NoInlining)]
    public Value Fail(string message, params Value[] irritants) =>
        Raise(new ErrorObject(Value.From(message), irritants));

    /// <summary>Turns an exception of the engine's own into the raise or the end that it stands for.</summary>
    public Value Raise(SchemeException failure) =>
        failure is SandboxException violation ? Abort(violation) : Raise(failure.Payload);

    public Value Abort(SandboxException violation) => Unwinder.Save(new Abort(violation));

    public void Demand(Capabilities needed, SourceLocation? location = null)
    {
        if (!Options.Capabilities.HasFlag(needed))
            throw new CapabilityDeniedException(needed & ~Options.Capabilities) { Location = location };
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static unsafe nuint AddressOf<T>(ref T onStack) => (nuint)Unsafe.AsPointer(ref onStack);

    private Value Drive(Value result)
    {
        SavedFrame? top = null;
        while (true)
        {
            if (result.IsSignal)
            {
                Unwinder.NoteCallSite(top?.CallSite);
                Rest = Unwinder.Finish(Rest);
                result = Value.Unspecified;

                // A program can loop through continuations alone, without entering any procedure.
                if (--Fuel < 0 || Rest is Pause)
                    CheckLimits(Rest);
            }

            top = Rest;
            if (top is null)
                return result;
            Rest = top.Next;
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
                Budget.CheckLiveMemory(continuation, Dynamic, Libraries, Interaction);
        }
        catch (SandboxException violation)
        {
            violation.At(continuation.Trace);
            throw;
        }
    }
}
