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

internal readonly struct SetCar : IBinaryOperation
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool TryApply(Value left, Value right, out Value result)
    {
        if (left.Object is not Pair pair)
            return Declined(out result);
        Value.Store(ref pair.Car, right);
        return Is(Value.Unspecified, out result);
    }
}

internal readonly struct SetCdr : IBinaryOperation
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool TryApply(Value left, Value right, out Value result)
    {
        if (left.Object is not Pair pair)
            return Declined(out result);
        Value.Store(ref pair.Cdr, right);
        return Is(Value.Unspecified, out result);
    }
}

internal readonly struct VectorLength : IUnaryOperation
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool TryApply(Value operand, out Value result) =>
        operand.Object is Vector vector ? Is(Value.From(vector.Items.Length), out result) : Declined(out result);
}

internal readonly struct StringLength : IUnaryOperation
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool TryApply(Value operand, out Value result) =>
        operand.Object is SchemeString text ? Is(Value.From(text.Length), out result) : Declined(out result);
}

internal readonly struct BytevectorLength : IUnaryOperation
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool TryApply(Value operand, out Value result) =>
        operand.Object is Bytevector bytes ? Is(Value.From(bytes.Bytes.Length), out result) : Declined(out result);
}

internal readonly struct BytevectorRef : IBinaryOperation
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool TryApply(Value left, Value right, out Value result) =>
        left.Object is Bytevector bytes && right.IsFixnum && (ulong)right.Bits < (ulong)bytes.Bytes.Length
            ? Is(Value.From(bytes.Bytes[right.Bits]), out result)
            : Declined(out result);
}

internal readonly struct IsVector : IUnaryTest
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool TryTest(Value operand, out bool result) => Is(operand.Object is Vector, out result);
}

internal readonly struct IsString : IUnaryTest
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool TryTest(Value operand, out bool result) => Is(operand.Object is SchemeString, out result);
}

internal readonly struct IsEof : IUnaryTest
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool TryTest(Value operand, out bool result) => Is(operand.IsEof, out result);
}

internal readonly struct IsNumber : IUnaryTest
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool TryTest(Value operand, out bool result) => Is(Tower.IsNumber(operand), out result);
}

internal readonly struct CompareCharacters<TOrdering> : IBinaryTest
    where TOrdering : struct, IOrdering
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool TryTest(Value left, Value right, out bool result) =>
        Is(TOrdering.Holds(left.Bits, right.Bits), out result) && left.IsCharacter && right.IsCharacter;
}

/// <summary><c>equal?</c>, where no structure has to be compared.</summary>
internal readonly struct EqualAtoms : IBinaryTest
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool TryTest(Value left, Value right, out bool result) =>
        Is(left == right, out result) && (result || left.Object is null or Symbol or Tag);
}

internal readonly struct IsCharacter : IUnaryTest
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool TryTest(Value operand, out bool result) => Is(operand.IsCharacter, out result);
}

internal readonly struct CharacterCode : IUnaryOperation
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool TryApply(Value operand, out Value result) =>
        Is(Value.From(operand.Bits), out result) && operand.IsCharacter;
}

internal readonly struct VectorSet : ITernaryOperation
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool TryApply(Value target, Value index, Value item, out Value result)
    {
        if (target.Object is not Vector vector || !index.IsFixnum || (ulong)index.Bits >= (ulong)vector.Items.Length)
            return Declined(out result);
        Value.Store(ref vector.Items[index.Bits], item);
        return Is(Value.Unspecified, out result);
    }
}

internal readonly struct BytevectorSet : ITernaryOperation
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool TryApply(Value target, Value index, Value item, out Value result)
    {
        if (target.Object is not Bytevector { Bytes: var bytes }
            || !index.IsFixnum || (ulong)index.Bits >= (ulong)bytes.Length
            || !item.IsFixnum || (ulong)item.Bits > byte.MaxValue)
        {
            return Declined(out result);
        }

        bytes[index.Bits] = (byte)item.Bits;
        return Is(Value.Unspecified, out result);
    }
}
