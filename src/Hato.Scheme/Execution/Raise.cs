using Hato.Scheme.Sandbox;

namespace Hato.Scheme.Execution;

/// <summary>Hands an object to the current exception handler (R7RS 6.11), or to the host if there is none.</summary>
/// <param name="payload">The object.</param>
/// <param name="innerTrace">The calls that it has left already, beyond a host function.</param>
/// <param name="isContinuable">Whether the handler may return.</param>
internal sealed class Raise(Value payload, IEnumerable<SourceLocation>? innerTrace = null, bool isContinuable = false)
    : SavedFrame
{
    public override Value Resume(Machine machine, Value value)
    {
        var inside = machine.Dynamic;
        var error = payload.Object as ErrorObject;
        if (inside.Handlers.Object is not Pair handlers)
        {
            // Beyond a host function a guard may yet catch it, and must find each dynamic-wind left.
            var uncaught = new SchemeException(payload, error?.Location).At(innerTrace ?? []).At(Trace);
            return machine.CurrentRun!.Outer is null ? throw uncaught : Continuation.Leave(machine, uncaught);
        }

        var location = error?.Location ?? Trace.FirstOrDefault();
        error?.Location = location;
        machine.Dynamic = inside.WithHandlers(handlers.Cdr);
        SavedFrame then = isContinuable ? new RestoreDynamicState(inside) : new HandlerReturned(payload, location);
        then.CallSite = CallSite;
        return machine.CallThen(then, handlers.Car, payload);
    }

    protected override void MeasureContents(HeapMeter meter) => meter.Add(0, payload);

    private sealed class HandlerReturned(Value payload, SourceLocation? location) : SavedFrame
    {
        public override Value Resume(Machine machine, Value value)
        {
            var message = Value.From("the exception handler returned from a raise that cannot continue:");
            return machine.Raise(new ErrorObject(message, [payload]) { Location = location });
        }

        protected override void MeasureContents(HeapMeter meter) => meter.Add(0, payload);
    }
}

internal sealed class RestoreDynamicState(DynamicState state) : SavedFrame
{
    /// <summary>Calls a thunk in another dynamic state, and puts the present one back when it returns.</summary>
    public static Value CallIn(DynamicState inside, Machine machine, Procedure thunk)
    {
        var restore = new RestoreDynamicState(machine.Dynamic);
        machine.Dynamic = inside;
        return machine.CallThen(restore, thunk);
    }

    public override Value Resume(Machine machine, Value value)
    {
        machine.Dynamic = state;
        return value;
    }

    protected override void MeasureContents(HeapMeter meter) => meter.Visit(state);
}
