using System.Runtime.CompilerServices;
using Hato.Scheme.Numbers;
using static Hato.Scheme.Execution.Inlining.Outcome;

namespace Hato.Scheme.Execution.Inlining;

internal readonly struct Car : IUnaryOperation
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool TryApply(Value operand, out Value result) =>
        operand.Object is Pair pair ? Is(pair.Car, out result) : Declined(out result);
}

internal readonly struct Cdr : IUnaryOperation
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool TryApply(Value operand, out Value result) =>
        operand.Object is Pair pair ? Is(pair.Cdr, out result) : Declined(out result);
}

internal readonly struct Composed<TOuter, TInner> : IUnaryOperation
    where TOuter : struct, IUnaryOperation
    where TInner : struct, IUnaryOperation
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool TryApply(Value operand, out Value result) =>
        TInner.TryApply(operand, out result) && TOuter.TryApply(result, out result);
}

internal readonly struct Cons : IBinaryOperation
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool TryApply(Value left, Value right, out Value result) => Is(new Pair(left, right), out result);
}

internal readonly struct VectorRef : IBinaryOperation
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool TryApply(Value left, Value right, out Value result) =>
        left.Object is Vector vector && right.IsFixnum && (ulong)right.Bits < (ulong)vector.Items.Length
            ? Is(vector.Items[right.Bits], out result)
            : Declined(out result);
}

internal readonly struct StringRef : IBinaryOperation
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool TryApply(Value left, Value right, out Value result) =>
        left.Object is SchemeString text && right.IsFixnum && (ulong)right.Bits < (ulong)text.Length
            ? Is(Value.From(text.Characters[(int)right.Bits]), out result)
            : Declined(out result);
}

internal readonly struct IsNull : IUnaryTest
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool TryTest(Value operand, out bool result) => Is(operand.IsNull, out result);
}

internal readonly struct IsFalse : IUnaryTest
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool TryTest(Value operand, out bool result) => Is(operand.IsFalse, out result);
}

internal readonly struct IsPair : IUnaryTest
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool TryTest(Value operand, out bool result) => Is(operand.Object is Pair, out result);
}

internal readonly struct IsSymbol : IUnaryTest
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool TryTest(Value operand, out bool result) => Is(operand.Object is Symbol, out result);
}

internal readonly struct Eq : IBinaryTest
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool TryTest(Value left, Value right, out bool result) => Is(left == right, out result);
}

internal readonly struct Eqv : IBinaryTest
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool TryTest(Value left, Value right, out bool result)
    {
        result = left == right;
        return result || right.Object is null or Symbol or Tag || left.Object is not BoxedNumber;
    }
}
