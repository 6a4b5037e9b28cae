using Hato.Scheme.Execution;
using Hato.Scheme.Sandbox;

namespace Hato.Scheme.Embedding;

internal delegate TResult HostCall<TResult>(ref HostArguments arguments);

/// <summary>The arguments of a host function, converted as they are taken.</summary>
internal ref struct HostArguments(string name, ReadOnlySpan<Value> values, CancellationToken cancel)
{
    private ReadOnlySpan<Value> rest = values;

    /// <summary>The next argument, or the call's token, which Scheme does not pass.</summary>
    public T Next<T>()
    {
        if (typeof(T) == typeof(CancellationToken))
            return (T)(object)cancel;
        var value = rest[0];
        rest = rest[1..];
        return FromScheme.TryConvert(value, out T converted)
            ? converted
            : throw new InvalidCastException($"{name}: {FromScheme.Mismatch(value, typeof(T))}");
    }

    public T[] Rest<T>()
    {
        var all = new T[rest.Length];
        for (var i = 0; i < all.Length; i++)
            all[i] = Next<T>();
        return all;
    }
}

/// <summary>A delegate of the host's as a procedure. What it throws becomes what that stands for in Scheme.</summary>
internal sealed class HostProcedure(string name, Arity arity, HostCall<Value> call) : Procedure
{
    public override string Name => name;

    public override Value Enter(ref Frame frame, params ReadOnlySpan<Value> arguments)
    {
        var machine = frame.Machine;
        if (!arity.Accepts(arguments.Length))
            return WrongArgumentCount(machine, arity, arguments.Length);

        // Frames on the host stack are not measured while it calls back. Only the outermost run may leave any there.
        return machine is { CurrentRun.Outer: not null, Options.MemoryLimit: not null }
            ? machine.Unwinder.Save(new Invocation(this, arguments.ToArray()))
            : Invoke(machine, arguments);
    }

    public override void Measure(HeapMeter meter) => meter.Add(48);

    private Value Invoke(Machine machine, ReadOnlySpan<Value> values)
    {
        var cancel = machine.Budget.Cancellation;
        try
        {
            var arguments = new HostArguments(name, values, cancel);
            var result = call(ref arguments);
            machine.Budget.CheckTime();
            return result;
        }
        catch (EscapeException escape)
        {
            return escape.Target.Throw(machine, escape.Result);
        }
        catch (SchemeException failure)
        {
            return machine.Raise(failure);
        }
        catch (SchemeExitException exit) when (!exit.IsEmergency)
        {
            return Continuation.Leave(machine, exit);
        }
        catch (Exception failure) when (failure is not SchemeExitException)
        {
            cancel.ThrowIfCancellationRequested();
            return machine.Raise(new ErrorObject(Value.From(failure.Message), []) { Cause = failure });
        }
    }

    private sealed class Invocation(HostProcedure procedure, Value[] arguments) : SavedFrame
    {
        public override Value Resume(Machine machine, Value value) => procedure.Invoke(machine, arguments);

        protected override void MeasureContents(HeapMeter meter) => meter.AddArray(0, arguments);
    }
}

/// <summary>An async delegate of the host's as a procedure. The run is suspended before the delegate starts.</summary>
internal sealed class AsyncHostProcedure(string name, Arity arity, HostCall<Task<Value>> call) : Procedure
{
    public override string Name => name;

    public override Value Enter(ref Frame frame, params ReadOnlySpan<Value> arguments)
    {
        if (!arity.Accepts(arguments.Length))
            return WrongArgumentCount(frame.Machine, arity, arguments.Length);
        return frame.Machine.CurrentRun!.CanAwait
            ? frame.Machine.Unwinder.Save(new Awaiting(name, call, arguments.ToArray()))
            : frame.Machine.Fail($"{name}: this function is async, so the host must use EvalAsync or ApplyAsync");
    }

    public override void Measure(HeapMeter meter) => meter.Add(48);
}

internal sealed class Awaiting(string name, HostCall<Task<Value>> call, Value[] values) : Suspension
{
    public async Task<Value> Start(CancellationToken cancel)
    {
        var arguments = new HostArguments(name, values, cancel);
        return await call(ref arguments).ConfigureAwait(false);
    }

    /// <summary>A procedure that returns the result, or raises the failure, in the place of the call.</summary>
    public Procedure Outcome(Func<Value> getResult) => new HostProcedure(name, default, (ref _) => getResult());
}
