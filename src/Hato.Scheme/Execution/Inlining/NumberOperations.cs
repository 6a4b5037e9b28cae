using System.Numerics;
using System.Runtime.CompilerServices;
using static Hato.Scheme.Execution.Inlining.Outcome;

namespace Hato.Scheme.Execution.Inlining;

internal readonly struct Add : IBinaryOperation
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool TryApply(Value left, Value right, out Value result)
    {
        if (!left.IsFixnum || !right.IsFixnum)
        {
            return AreInexact(left, right, out var x, out var y)
                ? Is(Value.From(x + y), out result)
                : Declined(out result);
        }

        var sum = left.Bits + right.Bits;
        result = Value.From(sum);
        return ((left.Bits ^ sum) & (right.Bits ^ sum)) >= 0;
    }
}

internal readonly struct Subtract : IBinaryOperation
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool TryApply(Value left, Value right, out Value result)
    {
        if (!left.IsFixnum || !right.IsFixnum)
        {
            return AreInexact(left, right, out var x, out var y)
                ? Is(Value.From(x - y), out result)
                : Declined(out result);
        }

        var difference = left.Bits - right.Bits;
        result = Value.From(difference);
        return ((left.Bits ^ right.Bits) & (left.Bits ^ difference)) >= 0;
    }
}

internal readonly struct Multiply : IBinaryOperation
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool TryApply(Value left, Value right, out Value result)
    {
        if (!left.IsFixnum || !right.IsFixnum)
        {
            return AreInexact(left, right, out var x, out var y)
                ? Is(Value.From(x * y), out result)
                : Declined(out result);
        }

        // A wide multiplication is a call on the oldest processors that the binary serves. An estimate needs none.
        result = Value.From(left.Bits * right.Bits);
        return Math.Abs((double)left.Bits * right.Bits) < 9e18;
    }
}

internal readonly struct Divide : IBinaryOperation
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool TryApply(Value left, Value right, out Value result) =>
        AreInexact(left, right, out var x, out var y) && right != Value.From(0)
            ? Is(Value.From(x / y), out result)
            : Declined(out result);
}

internal readonly struct Quotient : IBinaryOperation
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool TryApply(Value left, Value right, out Value result) =>
        left.IsFixnum && right.IsFixnum && right.Bits > 0
            ? Is(Value.From(left.Bits / right.Bits), out result)
            : Declined(out result);
}

internal readonly struct Remainder : IBinaryOperation
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool TryApply(Value left, Value right, out Value result) =>
        left.IsFixnum && right.IsFixnum && right.Bits > 0
            ? Is(Value.From(left.Bits % right.Bits), out result)
            : Declined(out result);
}

internal readonly struct Modulo : IBinaryOperation
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool TryApply(Value left, Value right, out Value result) =>
        Remainder.TryApply(left, right, out result)
        && Is(Value.From(result.Bits < 0 ? result.Bits + right.Bits : result.Bits), out result);
}

internal readonly struct IsZero : IUnaryTest
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool TryTest(Value operand, out bool result)
    {
        result = operand.IsFixnum ? operand.Bits == 0 : operand.Flonum == 0;
        return operand.IsFixnum || operand.IsFlonum;
    }
}

internal interface IOrdering
{
    static abstract bool Holds<T>(T left, T right)
        where T : INumber<T>;
}

internal readonly struct Compare<TOrdering> : IBinaryTest
    where TOrdering : struct, IOrdering
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool TryTest(Value left, Value right, out bool result)
    {
        if (left.IsFixnum && right.IsFixnum)
        {
            result = TOrdering.Holds(left.Bits, right.Bits);
            return true;
        }

        return AreInexact(left, right, out var x, out var y)
            ? Is(TOrdering.Holds(x, y), out result)
            : Declined(out result);
    }
}

internal readonly struct Equal : IOrdering
{
    public static bool Holds<T>(T left, T right)
        where T : INumber<T> => left == right;
}

internal readonly struct Less : IOrdering
{
    public static bool Holds<T>(T left, T right)
        where T : INumber<T> => left < right;
}

internal readonly struct Greater : IOrdering
{
    public static bool Holds<T>(T left, T right)
        where T : INumber<T> => left > right;
}

internal readonly struct LessOrEqual : IOrdering
{
    public static bool Holds<T>(T left, T right)
        where T : INumber<T> => left <= right;
}

internal readonly struct GreaterOrEqual : IOrdering
{
    public static bool Holds<T>(T left, T right)
        where T : INumber<T> => left >= right;
}

internal readonly struct Negate : IUnaryOperation
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool TryApply(Value operand, out Value result) =>
        operand.IsFlonum ? Is(Value.From(-operand.Flonum), out result)
        : operand.IsFixnum && operand.Bits != long.MinValue ? Is(Value.From(-operand.Bits), out result)
        : Declined(out result);
}

internal readonly struct IsEven : IUnaryTest
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool TryTest(Value operand, out bool result) =>
        Is((operand.Bits & 1) == 0, out result) && operand.IsFixnum;
}

internal readonly struct IsOdd : IUnaryTest
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool TryTest(Value operand, out bool result) =>
        Is((operand.Bits & 1) != 0, out result) && operand.IsFixnum;
}

internal readonly struct IsPositive : IUnaryTest
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool TryTest(Value operand, out bool result) =>
        Compare<Greater>.TryTest(operand, Value.From(0), out result);
}

internal readonly struct IsNegative : IUnaryTest
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool TryTest(Value operand, out bool result) =>
        Compare<Less>.TryTest(operand, Value.From(0), out result);
}

/// <summary><c>max</c> or <c>min</c>: the left operand if the ordering holds, and otherwise the right.</summary>
internal readonly struct Extreme<TOrdering> : IBinaryOperation
    where TOrdering : struct, IOrdering
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool TryApply(Value left, Value right, out Value result) =>
        Is(TOrdering.Holds(left.Bits, right.Bits) ? left : right, out result) && left.IsFixnum && right.IsFixnum;
}

/// <summary>Whether three integers are in order.</summary>
internal readonly struct Between<TOrdering> : ITernaryOperation
    where TOrdering : struct, IOrdering
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool TryApply(Value low, Value middle, Value high, out Value result) =>
        Is(Value.From(TOrdering.Holds(low.Bits, middle.Bits) && TOrdering.Holds(middle.Bits, high.Bits)), out result)
        && low.IsFixnum && middle.IsFixnum && high.IsFixnum;
}

internal readonly struct Absolute : IUnaryOperation
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool TryApply(Value operand, out Value result) =>
        operand.IsFlonum ? Is(Value.From(Math.Abs(operand.Flonum)), out result)
        : operand is { IsFixnum: true, Bits: >= 0 } ? Is(operand, out result)
        : Negate.TryApply(operand, out result);
}

internal readonly struct SquareRoot : IUnaryOperation
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool TryApply(Value operand, out Value result) =>
        operand is { IsFlonum: true, Flonum: >= 0 }
            ? Is(Value.From(Math.Sqrt(operand.Flonum)), out result)
            : Declined(out result);
}

internal readonly struct Inexact : IUnaryOperation
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool TryApply(Value operand, out Value result) =>
        operand.IsFixnum
            ? Is(Value.From((double)operand.Bits), out result)
            : Is(operand, out result) && operand.IsFlonum;
}
