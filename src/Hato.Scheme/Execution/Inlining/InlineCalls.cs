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
}

internal sealed class VectorSetCall(Primitive primitive, Node[] operands, SourceLocation? location)
    : PrimitiveCall(primitive, operands, location)
{
    public override Value Eval(ref Frame frame)
    {
        Values3 values = default;
        if (!TryEvalOperands<Values3, Values3>(ref frame, ref values))
            return Signal.Unwind;

        var index = values[1];
        if (values[0].Object is not Vector vector || !index.IsFixnum || (ulong)index.Bits >= (ulong)vector.Items.Length)
            return Apply(ref frame, values);
        vector.Items[index.Bits] = values[2];
        return Value.Unspecified;
    }
}
