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
            return AreFlonums(left, right)
                ? Is(Value.From(left.Flonum + right.Flonum), out result)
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
            return AreFlonums(left, right)
                ? Is(Value.From(left.Flonum - right.Flonum), out result)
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
            return AreFlonums(left, right)
                ? Is(Value.From(left.Flonum * right.Flonum), out result)
                : Declined(out result);
        }

        var high = Math.BigMul(left.Bits, right.Bits, out var low);
        result = Value.From(low);
        return high == low >> 63;
    }
}

internal readonly struct Divide : IBinaryOperation
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool TryApply(Value left, Value right, out Value result) =>
        AreFlonums(left, right) ? Is(Value.From(left.Flonum / right.Flonum), out result) : Declined(out result);
}

internal readonly struct Quotient : IBinaryOperation
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool TryApply(Value left, Value right, out Value result) =>
        left.IsFixnum && right.IsFixnum && right.Bits > 0
            ? Is(Value.From(left.Bits / right.Bits), out result)
            : Declined(out result);
}

/// <summary>Both <c>remainder</c> and <c>modulo</c>, which agree when nothing is negative.</summary>
internal readonly struct Remainder : IBinaryOperation
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool TryApply(Value left, Value right, out Value result) =>
        left.IsFixnum && right.IsFixnum && left.Bits >= 0 && right.Bits > 0
            ? Is(Value.From(left.Bits % right.Bits), out result)
            : Declined(out result);
}

internal readonly struct IsZero : IUnaryTest
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool TryTest(Value operand, out bool result)
    {
        result = operand.Bits == 0;
        return operand.IsFixnum;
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

        result = TOrdering.Holds(left.Flonum, right.Flonum);
        return AreFlonums(left, right);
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
    public static bool TryTest(Value operand, out bool result) => Is(operand.Bits > 0, out result) && operand.IsFixnum;
}

internal readonly struct IsNegative : IUnaryTest
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool TryTest(Value operand, out bool result) => Is(operand.Bits < 0, out result) && operand.IsFixnum;
}

/// <summary><c>max</c> or <c>min</c>: the left operand if the ordering holds, and otherwise the right.</summary>
internal readonly struct Extreme<TOrdering> : IBinaryOperation
    where TOrdering : struct, IOrdering
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool TryApply(Value left, Value right, out Value result) =>
        Is(TOrdering.Holds(left.Bits, right.Bits) ? left : right, out result) && left.IsFixnum && right.IsFixnum;
}
