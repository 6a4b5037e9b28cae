using Hato.Scheme.Execution;
using Hato.Scheme.Sandbox;

namespace Hato.Scheme.Primitives;

/// <summary>Control features (R7RS 6.10), and what <c>parameterize</c> and <c>case-lambda</c> stand on.</summary>
internal static class ControlPrimitives
{
    [Primitive("procedure?")]
    public static bool IsProcedure(Value value) => value.Object is Procedure;

    [Primitive("apply")]
    public static Value Apply(ref Frame frame, Procedure procedure, params ReadOnlySpan<Value> arguments)
    {
        var list = arguments.IsEmpty ? throw Errors.General("expected a list after", procedure) : arguments[^1];
        var leading = arguments[..^1];
        var count = leading.Length + Lists.Length(list);
        Values8 few = default;
        var all = count <= Values8.Count ? few[..count] : Budget.NewArray<Value>(count);
        leading.CopyTo(all);
        for (var i = leading.Length; list.Object is Pair pair; list = pair.Cdr)
            all[i++] = pair.Car;
        return TailCall(ref frame, procedure, all);
    }

    [Primitive("call-with-current-continuation", "call/cc")]
    public static Value CallWithCurrentContinuation(Machine machine, Procedure receiver) =>
        machine.Unwinder.Save(new PassContinuation(receiver));

    [Primitive("values")]
    public static Value Values(params ReadOnlySpan<Value> values) => MultipleValues.Of(values);

    /// <summary>
    /// What a consumer's parameter is bound to, where <c>call-with-values</c> has been compiled away.
    /// </summary>
    [Primitive("one-of-values")]
    public static Value OneOfValues(Machine machine, Value produced, int index, int count)
    {
        var all = produced.Object is MultipleValues several ? several.Items : new ReadOnlySpan<Value>(in produced);
        return all.Length == count
            ? all[index]
            : machine.Fail($"expected {count} {(count == 1 ? "value" : "values")}, got {all.Length}");
    }

    [Primitive("call-with-values")]
    public static Value CallWithValues(ref Frame frame, Procedure producer, Procedure consumer)
    {
        var produced = frame.Machine.Call(producer);
        return produced.IsSignal
            ? frame.Machine.Unwinder.Save(new ConsumeValues(consumer))
            : TailCall(
                ref frame,
                consumer,
                produced.Object is MultipleValues several ? several.Items : new ReadOnlySpan<Value>(in produced));
    }

    /// <summary>
    /// The middle of <c>dynamic-wind</c>: runs the body with the two thunks noted for jumps out and in.
    /// </summary>
    [Primitive("call-in-wind")]
    public static Value CallInWind(Machine machine, Procedure before, Procedure body, Procedure after) =>
        RestoreDynamicState.CallIn(machine.Dynamic.WithWind(before, after), machine, body);

    [Primitive("new-parameter")]
    public static Parameter NewParameter(Value initial, Value converter) => new UserParameter(initial, converter);

    [Primitive("make-setting")]
    public static Parameter MakeSetting(Value initial) => new Setting(initial);

    [Primitive("parameter-converter")]
    public static Value ParameterConverter(Parameter parameter) => parameter.Converter;

    [Primitive("call-with-parameters")]
    public static Value CallWithParameters(Machine machine, Value parameters, Value values, Procedure body)
    {
        var inside = machine.Dynamic;
        foreach (var (parameter, value) in Lists.ToArray(parameters).Zip(Lists.ToArray(values)))
            inside = inside.WithParameter((Parameter)parameter.Object!, value);
        return RestoreDynamicState.CallIn(inside, machine, body);
    }

    [Primitive("make-case-lambda")]
    public static Procedure MakeCaseLambda(params ReadOnlySpan<Value> clauses) =>
        new CaseLambda(Array.ConvertAll(clauses.ToArray(), clause => (Closure)clause.Object!));

    private static Value TailCall(ref Frame frame, Procedure procedure, ReadOnlySpan<Value> arguments)
    {
        if (procedure is Closure)
            return procedure.Enter(ref frame, arguments);

        // It may be a primitive that calls another, and that one another, with no closure between to check the limits.
        Budget.Tick();
        var here = 0;
        return frame.Machine.HasStackRoom(ref here)
            ? procedure.Enter(ref frame, arguments)
            : frame.Machine.Unwinder.Save(new DeferredCall(procedure, arguments.ToArray()));
    }

    private sealed class PassContinuation(Procedure receiver) : SavedFrame
    {
        public override Value Resume(Machine machine, Value value) =>
            machine.Call(receiver, new Continuation(Share(machine.Rest), machine.Dynamic, machine.CurrentRun));

        protected override void MeasureContents(HeapMeter meter) => meter.Visit(receiver);
    }

    private sealed class ConsumeValues(Procedure consumer) : SavedFrame
    {
        public override Value Resume(Machine machine, Value value) =>
            value.Object is MultipleValues several
                ? machine.Call(consumer, several.Items)
                : machine.Call(consumer, value);

        protected override void MeasureContents(HeapMeter meter) => meter.Visit(consumer);
    }
}
