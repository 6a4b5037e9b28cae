using Hato.Scheme.Sandbox;

namespace Hato.Scheme.Execution;

/// <summary>
/// What <c>call/cc</c> passes: the frames that were waiting, and the dynamic state that they were in.
/// </summary>
/// <remarks>
/// If the run that it was captured in waits for a host function, calling it leaves that function by an exception. If
/// that run has ended, its frames take the place of the current run's.
/// </remarks>
internal sealed class Continuation(SavedFrame? frames, DynamicState state, Run? capturedIn = null) : Procedure
{
    /// <summary>Leaves every <c>dynamic-wind</c>, and returns its value to the host.</summary>
    public static readonly Continuation Outermost = new(null, DynamicState.Initial);

    public override string Description => "continuation";

    public override Value Enter(ref Frame frame, params ReadOnlySpan<Value> arguments) =>
        Throw(frame.Machine, MultipleValues.Of(arguments));

    /// <summary>
    /// Leaves every <c>dynamic-wind</c> of the current run, and then throws an exception to the host.
    /// </summary>
    public static Value Leave(Machine machine, Exception exception) =>
        new Continuation(new Throwing(exception), DynamicState.Initial).Throw(machine, Value.Unspecified);

    public Value Throw(Machine machine, Value result) => machine.CurrentRun!.IsInside(capturedIn)
        ? Leave(machine, new EscapeException(this, result))
        : machine.Unwinder.Jump(new Rewind(ThunksBetween(machine.Dynamic.Winds, state.Winds), state, result), frames);

    public override void Measure(HeapMeter meter)
    {
        meter.Add(32, state);
        meter.Visit(frames);
    }

    /// <summary>The "after" thunks out to the common ancestor, then the "before" thunks in to the target.</summary>
    private static WindThunk? ThunksBetween(Wind? from, Wind? to)
    {
        Stack<Wind>? leaving = null;
        WindThunk? thunks = null;
        while (from != to)
        {
            if (to is null || from?.Depth > to.Depth)
            {
                (leaving ??= new()).Push(from!);
                from = from!.Outside.Winds;
            }
            else
            {
                thunks = new WindThunk(to.Before, to.Outside, thunks);
                to = to.Outside.Winds;
            }
        }

        while (leaving is not null && leaving.TryPop(out var left))
            thunks = new WindThunk(left.After, left.Outside, thunks);
        return thunks;
    }

    private sealed class Throwing(Exception exception) : SavedFrame
    {
        public override Value Resume(Machine machine, Value value) => throw exception;
    }

    private sealed class WindThunk(Procedure thunk, DynamicState state, WindThunk? next) : HeapObject
    {
        public Procedure Thunk { get; } = thunk;

        public DynamicState State { get; } = state;

        public WindThunk? Next { get; } = next;

        public override void Measure(HeapMeter meter)
        {
            meter.Add(40, Thunk, State);
            meter.Visit(Next);
        }
    }

    private sealed class Rewind(WindThunk? thunks, DynamicState target, Value result) : SavedFrame
    {
        public override Value Resume(Machine machine, Value value)
        {
            for (var step = thunks; step is not null; step = step.Next)
            {
                machine.Dynamic = step.State;
                if (machine.Call(step.Thunk).IsSignal)
                    return machine.Unwinder.Save(new Rewind(step.Next, target, result));
            }

            machine.Dynamic = target;
            return result;
        }

        protected override void MeasureContents(HeapMeter meter)
        {
            meter.Add(0, target, result);
            meter.Visit(thunks);
        }
    }
}
