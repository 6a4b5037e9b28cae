using Hato.Scheme.Numbers;
using static Hato.Scheme.Numbers.Arithmetic;

namespace Hato.Scheme.Primitives;

/// <summary>Predicates and comparisons on numbers (R7RS 6.2.6).</summary>
internal static class NumberPredicates
{
    [Primitive("number?", "complex?")]
    public static bool IsNumber(Value value) => Tower.IsNumber(value);

    [Primitive("real?")]
    public static bool IsReal(Value value) => Tower.IsReal(value);

    [Primitive("rational?")]
    public static bool IsRational(Value value) => Tower.IsRational(value);

    [Primitive("integer?")]
    public static bool IsInteger(Value value) => Tower.IsInteger(value);

    [Primitive("exact?")]
    public static bool IsExact(Value number) => Tower.IsExact(number);

    [Primitive("inexact?")]
    public static bool IsInexact(Value number) => !Tower.IsExact(number);

    [Primitive("exact-integer?")]
    public static bool IsExactInteger(Value value) => Tower.IsExactInteger(value);

    [Primitive("finite?")]
    public static bool IsFinite(Value number) => !IsInfinite(number) && !IsNaN(number);

    [Primitive("infinite?")]
    public static bool IsInfinite(Value number) => EitherPart(number, double.IsInfinity);

    [Primitive("nan?")]
    public static bool IsNaN(Value number) => EitherPart(number, double.IsNaN);

    [Primitive("=")]
    public static bool Equal(Value first, params ReadOnlySpan<Value> rest) => Argument.Chain(first, rest, AreEqual);

    [Primitive("<")]
    public static bool Less(Value first, params ReadOnlySpan<Value> rest) =>
        Argument.Chain(first, rest, (a, b) => Compare(a, b) < 0);

    [Primitive(">")]
    public static bool Greater(Value first, params ReadOnlySpan<Value> rest) =>
        Argument.Chain(first, rest, (a, b) => Compare(a, b) > 0);

    [Primitive("<=")]
    public static bool LessOrEqual(Value first, params ReadOnlySpan<Value> rest) =>
        Argument.Chain(first, rest, (a, b) => Compare(a, b) <= 0);

    [Primitive(">=")]
    public static bool GreaterOrEqual(Value first, params ReadOnlySpan<Value> rest) =>
        Argument.Chain(first, rest, (a, b) => Compare(a, b) >= 0);

    [Primitive("zero?")]
    public static bool IsZero(Value number) => AreEqual(number, Value.From(0));

    [Primitive("positive?")]
    public static bool IsPositive(Value real) => Sign(real) > 0;

    [Primitive("negative?")]
    public static bool IsNegative(Value real) => Sign(real) < 0;

    [Primitive("odd?")]
    public static bool IsOdd(Value integer) => !IsEven(integer);

    [Primitive("even?")]
    public static bool IsEven(Value integer) =>
        integer.IsFixnum ? long.IsEvenInteger(integer.Bits) : Tower.ToBigInteger(integer).IsEven;

    private static bool EitherPart(Value number, Func<double, bool> test) =>
        !Tower.IsExact(number) && Tower.ToComplex(number) is var complex
            && (test(complex.Real) || test(complex.Imaginary));
}
