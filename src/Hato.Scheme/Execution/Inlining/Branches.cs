using System.Runtime.CompilerServices;
using Hato.Scheme.Execution.Nodes;

namespace Hato.Scheme.Execution.Inlining;

// A test is the common case of a predicate. Fused with an `if`, it branches without making a boolean.
internal interface IUnaryTest
{
    static abstract bool TryTest(Value operand, out bool result);
}

internal interface IBinaryTest
{
    static abstract bool TryTest(Value left, Value right, out bool result);
}

/// <summary>
/// An <c>if</c> whose test is a primitive. Its rare cases are tail calls, so the common one saves no registers for
/// them.
/// </summary>
internal abstract class FusedBranch(PrimitiveCall test, Node consequent, Node alternative)
    : Conditional(consequent, alternative)
{
    [MethodImpl(MethodImplOptions.NoInlining)]
    protected Value Suspend(ref Frame frame) => Choose(ref frame, test.Suspend(ref frame));

    [MethodImpl(MethodImplOptions.NoInlining)]
    protected Value SuspendAfter(ref Frame frame, Value left) => Choose(ref frame, test.SuspendAfter(ref frame, left));

    [MethodImpl(MethodImplOptions.NoInlining)]
    protected Value AskPrimitive(ref Frame frame, Value only) => Choose(ref frame, test.Invoke(ref frame, only));

    [MethodImpl(MethodImplOptions.NoInlining)]
    protected Value AskPrimitive(ref Frame frame, Value left, Value right) =>
        Choose(ref frame, test.Invoke(ref frame, left, right));
}

internal sealed class UnaryBranch<TTest, TOperand>(
    PrimitiveCall test, TOperand operand, Node consequent, Node alternative)
    : FusedBranch(test, consequent, alternative)
    where TTest : struct, IUnaryTest
    where TOperand : struct, IOperand
{
    public override Value Eval(ref Frame frame)
    {
        var value = operand.Eval(ref frame);
        if (TOperand.CanUnwind && value.IsSignal)
            return Suspend(ref frame);
        if (!TTest.TryTest(value, out var holds))
            return AskPrimitive(ref frame, value);
        return holds ? Consequent.Eval(ref frame) : Alternative.Eval(ref frame);
    }
}

internal sealed class BinaryBranch<TTest, TLeft, TRight>(
    PrimitiveCall test, TLeft left, TRight right, Node consequent, Node alternative)
    : FusedBranch(test, consequent, alternative)
    where TTest : struct, IBinaryTest
    where TLeft : struct, IOperand
    where TRight : struct, IOperand
{
    public override Value Eval(ref Frame frame)
    {
        var a = left.Eval(ref frame);
        if (TLeft.CanUnwind && a.IsSignal)
            return Suspend(ref frame);
        var b = right.Eval(ref frame);
        if (TRight.CanUnwind && b.IsSignal)
            return SuspendAfter(ref frame, a);
        if (!TTest.TryTest(a, b, out var holds))
            return AskPrimitive(ref frame, a, b);
        return holds ? Consequent.Eval(ref frame) : Alternative.Eval(ref frame);
    }
}

/// <summary>A unary test whose value is wanted.</summary>
internal readonly struct UnaryPredicate<TTest> : IUnaryOperation
    where TTest : struct, IUnaryTest
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool TryApply(Value operand, out Value result)
    {
        var isDecided = TTest.TryTest(operand, out var holds);
        result = Value.From(holds);
        return isDecided;
    }
}

/// <summary>A binary test whose value is wanted.</summary>
internal readonly struct BinaryPredicate<TTest> : IBinaryOperation
    where TTest : struct, IBinaryTest
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool TryApply(Value left, Value right, out Value result)
    {
        var isDecided = TTest.TryTest(left, right, out var holds);
        result = Value.From(holds);
        return isDecided;
    }
}
