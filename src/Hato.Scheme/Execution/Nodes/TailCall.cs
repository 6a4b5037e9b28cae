using System.Runtime.CompilerServices;

namespace Hato.Scheme.Execution.Nodes;

/// <summary>A call that takes over the frame. Its operands are the arguments and then the procedure.</summary>
internal class TailCall(Node[] operands, SourceLocation? location) : Application(operands, location)
{
    protected sealed override Value Apply(ref Frame frame, ReadOnlySpan<Value> values) =>
        CallOther(ref frame, values[^1], values[..^1]);

    [MethodImpl(MethodImplOptions.NoInlining)]
    protected Value CallOther(ref Frame frame, Value procedure, ReadOnlySpan<Value> arguments)
    {
        if (procedure.IsUndefined)
            procedure = Operands[^1].Eval(ref frame);
        return procedure.IsSignal
            ? Suspend(ref frame, arguments)
            : Returned(ref frame, Procedure.Enter(procedure, ref frame, arguments));
    }
}

internal sealed class TailCall<TArguments, TOperator>(Node[] operands, TOperator procedure, SourceLocation? location)
    : TailCall(operands, location)
    where TArguments : struct, IValues
    where TOperator : struct, IOperand
{
    public override Value Eval(ref Frame frame)
    {
        TArguments arguments = default;
        if (!TryEvalOperands<TArguments, TArguments>(ref frame, ref arguments))
            return Signal.Unwind;

        var target = procedure.Eval(ref frame);
        if (target.Object is not Closure closure || closure.Code.DirectArity != TArguments.Count)
            return CallOther(ref frame, target, AsSpan(ref arguments));

        for (var i = 0; i < TArguments.Count; i++)
            frame.Set(i, Unsafe.Add(ref Unsafe.As<TArguments, Value>(ref arguments), i));
        frame.SetSelf(closure);
        return Signal.TailCall;
    }
}

/// <summary>One or two arguments can wait in registers.</summary>
internal sealed class ShortTailCall<TArguments, TOperator>(
    Node[] operands, TOperator procedure, SourceLocation? location) : TailCall(operands, location)
    where TArguments : struct, IValues
    where TOperator : struct, IOperand
{
    private readonly Operand first = new(operands[0]);
    private readonly Operand last = new(operands[^2]);

    public override Value Eval(ref Frame frame)
    {
        var a = first.Eval(ref frame);
        if (a.IsSignal)
            return frame.Machine.Unwinder.Save(this);
        var b = TArguments.Count == 2 ? last.Eval(ref frame) : default;
        if (TArguments.Count == 2 && b.IsSignal)
            return SuspendAfter(ref frame, a);
        var target = procedure.Eval(ref frame);
        if (target.Object is not Closure closure || closure.Code.DirectArity != TArguments.Count)
            return CallOther(ref frame, target, a, b);
        frame.Set(0, a);
        if (TArguments.Count == 2)
            frame.Set(1, b);
        frame.SetSelf(closure);
        return Signal.TailCall;
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private Value CallOther(ref Frame frame, Value target, Value a, Value b) =>
        CallOther(ref frame, target, ((ReadOnlySpan<Value>)[a, b])[..TArguments.Count]);
}
