using System.Runtime.CompilerServices;
using Hato.Scheme.Execution.Nodes;

namespace Hato.Scheme.Execution.Inlining;

// An operation is the common case of a primitive, small enough to compile into the node. Whatever it declines,
// errors included, goes to the primitive itself.
internal interface IUnaryOperation
{
    static abstract bool TryApply(Value operand, out Value result);
}

internal interface IBinaryOperation
{
    static abstract bool TryApply(Value left, Value right, out Value result);
}

internal interface ITernaryOperation
{
    static abstract bool TryApply(Value first, Value second, Value third, out Value result);
}

internal sealed class UnaryCall<TOperation, TOperand>(
    Primitive primitive, Node[] operands, TOperand operand, SourceLocation? location)
    : PrimitiveCall(primitive, operands, location)
    where TOperation : struct, IUnaryOperation
    where TOperand : struct, IOperand
{
    public override Value Eval(ref Frame frame)
    {
        var value = operand.Eval(ref frame);
        if (TOperand.CanUnwind && value.IsSignal)
            return frame.Machine.Unwinder.Save(this);
        return TOperation.TryApply(value, out var result) ? result : Invoke(ref frame, value);
    }
}

internal sealed class BinaryCall<TOperation, TLeft, TRight>(
    Primitive primitive, Node[] operands, TLeft left, TRight right, SourceLocation? location)
    : PrimitiveCall(primitive, operands, location)
    where TOperation : struct, IBinaryOperation
    where TLeft : struct, IOperand
    where TRight : struct, IOperand
{
    public override Value Eval(ref Frame frame)
    {
        var a = left.Eval(ref frame);
        if (TLeft.CanUnwind && a.IsSignal)
            return frame.Machine.Unwinder.Save(this);
        var b = right.Eval(ref frame);
        if (TRight.CanUnwind && b.IsSignal)
            return SuspendAfter(ref frame, a);
        return TOperation.TryApply(a, b, out var result) ? result : Invoke(ref frame, a, b);
    }

    // Deep recursion waits mostly in nodes like the sum in (+ 1 (f n)).
    public override Value Resume(ref Frame frame, Value value, in Progress progress) =>
        progress.Evaluated is [var a] && TOperation.TryApply(a, value, out var result)
            ? result
            : base.Resume(ref frame, value, progress);
}

internal sealed class TernaryCall<TOperation>(Primitive primitive, Node[] operands, SourceLocation? location)
    : PrimitiveCall(primitive, operands, location)
    where TOperation : struct, ITernaryOperation
{
    private readonly Operand first = new(operands[0]);
    private readonly Operand second = new(operands[1]);
    private readonly Operand third = new(operands[2]);

    public override Value Eval(ref Frame frame)
    {
        var a = first.Eval(ref frame);
        if (a.IsSignal)
            return frame.Machine.Unwinder.Save(this);
        var b = second.Eval(ref frame);
        if (b.IsSignal)
            return SuspendAfter(ref frame, a);
        var c = third.Eval(ref frame);
        return !c.IsSignal && TOperation.TryApply(a, b, c, out var result) ? result : Otherwise(ref frame, a, b, c);
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private Value Otherwise(ref Frame frame, Value a, Value b, Value c) =>
        c.IsSignal ? Suspend(ref frame, a, b) : Apply(ref frame, [a, b, c]);
}
