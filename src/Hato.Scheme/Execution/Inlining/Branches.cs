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

internal sealed class UnaryBranch<TTest, TOperand>(
    PrimitiveCall test, TOperand operand, Node consequent, Node alternative)
    : Conditional(consequent, alternative)
    where TTest : struct, IUnaryTest
    where TOperand : struct, IOperand
{
    public override Value Eval(ref Frame frame)
    {
        var value = operand.Eval(ref frame);
        if (TOperand.CanUnwind && value.IsSignal)
            return Choose(ref frame, frame.Machine.Unwinder.Save(test));
        if (!TTest.TryTest(value, out var holds))
            return Choose(ref frame, test.Invoke(ref frame, value));
        return holds ? Consequent.Eval(ref frame) : Alternative.Eval(ref frame);
    }
}

internal sealed class BinaryBranch<TTest, TLeft, TRight>(
    PrimitiveCall test, TLeft left, TRight right, Node consequent, Node alternative)
    : Conditional(consequent, alternative)
    where TTest : struct, IBinaryTest
    where TLeft : struct, IOperand
    where TRight : struct, IOperand
{
    public override Value Eval(ref Frame frame)
    {
        var a = left.Eval(ref frame);
        if (TLeft.CanUnwind && a.IsSignal)
            return Choose(ref frame, frame.Machine.Unwinder.Save(test));
        var b = right.Eval(ref frame);
        if (TRight.CanUnwind && b.IsSignal)
            return Choose(ref frame, test.SuspendAfter(ref frame, a));
        if (!TTest.TryTest(a, b, out var holds))
            return Choose(ref frame, test.Invoke(ref frame, a, b));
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
