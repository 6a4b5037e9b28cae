using Hato.Scheme.Numbers;

namespace Hato.Scheme.Primitives;

/// <summary>Numerical operations, input and output (R7RS 6.2.6 and 6.2.7).</summary>
internal static class NumberPrimitives
{
    [Primitive("+")]
    public static Value Sum(params ReadOnlySpan<Value> numbers) =>
        numbers.IsEmpty ? Value.From(0) : Fold(Number(numbers[0]), numbers[1..], Arithmetic.Add);

    [Primitive("*")]
    public static Value Product(params ReadOnlySpan<Value> numbers) =>
        Fold(Value.From(1), numbers, Arithmetic.Multiply);

    [Primitive("-")]
    public static Value Difference(Value first, params ReadOnlySpan<Value> rest) =>
        rest.IsEmpty ? Arithmetic.Negate(first) : Fold(first, rest, Arithmetic.Subtract);

    [Primitive("/")]
    public static Value Quotient(Value first, params ReadOnlySpan<Value> rest) =>
        rest.IsEmpty ? Arithmetic.Divide(Value.From(1), first) : Fold(first, rest, Arithmetic.Divide);

    [Primitive("max")]
    public static Value Max(Value first, params ReadOnlySpan<Value> rest) =>
        Fold(Tower.RequireReal(first), rest, (a, b) => Pick(a, b, Arithmetic.Compare(a, b)));

    [Primitive("min")]
    public static Value Min(Value first, params ReadOnlySpan<Value> rest) =>
        Fold(Tower.RequireReal(first), rest, (a, b) => Pick(a, b, Arithmetic.Compare(b, a)));

    [Primitive("abs")]
    public static Value Abs(Value real) => Arithmetic.Abs(real);

    [Primitive("floor/")]
    public static Value FloorDivide(Value a, Value b) => Both(Integers.DivideFlooring(a, b));

    [Primitive("floor-quotient")]
    public static Value FloorQuotient(Value a, Value b) => Integers.DivideFlooring(a, b).Quotient;

    [Primitive("floor-remainder", "modulo")]
    public static Value FloorRemainder(Value a, Value b) => Integers.DivideFlooring(a, b).Remainder;

    [Primitive("truncate/")]
    public static Value TruncateDivide(Value a, Value b) => Both(Integers.DivideTruncating(a, b));

    [Primitive("truncate-quotient", "quotient")]
    public static Value TruncateQuotient(Value a, Value b) => Integers.DivideTruncating(a, b).Quotient;

    [Primitive("truncate-remainder", "remainder")]
    public static Value TruncateRemainder(Value a, Value b) => Integers.DivideTruncating(a, b).Remainder;

    [Primitive("gcd")]
    public static Value Gcd(params ReadOnlySpan<Value> integers) => Fold(Value.From(0), integers, Integers.Gcd);

    [Primitive("lcm")]
    public static Value Lcm(params ReadOnlySpan<Value> integers) => Fold(Value.From(1), integers, Integers.Lcm);

    [Primitive("numerator")]
    public static Value Numerator(Value rational) =>
        Tower.AsExactAs(Bignum.Of(Tower.ToFraction(rational).Numerator), rational);

    [Primitive("denominator")]
    public static Value Denominator(Value rational) =>
        Tower.AsExactAs(Bignum.Of(Tower.ToFraction(rational).Denominator), rational);

    [Primitive("floor")]
    public static Value Floor(Value real) => Arithmetic.Round(real, MidpointRounding.ToNegativeInfinity);

    [Primitive("ceiling")]
    public static Value Ceiling(Value real) => Arithmetic.Round(real, MidpointRounding.ToPositiveInfinity);

    [Primitive("truncate")]
    public static Value Truncate(Value real) => Arithmetic.Round(real, MidpointRounding.ToZero);

    [Primitive("round")]
    public static Value Round(Value real) => Arithmetic.Round(real, MidpointRounding.ToEven);

    [Primitive("rationalize")]
    public static Value Rationalize(Value real, Value tolerance)
    {
        if (!Tower.IsRational(tolerance))
        {
            return Value.From(
                Tower.IsRational(real) && double.IsInfinity(Tower.ToDouble(tolerance)) ? 0.0 : double.NaN);
        }

        if (!Tower.IsRational(real))
            return Tower.RequireReal(real);

        var (centre, radius) = (Tower.ToFraction(real), Tower.ToFraction(Arithmetic.Abs(tolerance)));
        return Tower.AsExactAs(Integers.SimplestBetween(centre - radius, centre + radius).ToValue(), real, tolerance);
    }

    [Primitive("square")]
    public static Value Square(Value number) => Arithmetic.Multiply(number, number);

    [Primitive("exact-integer-sqrt")]
    public static Value ExactIntegerSqrt(Value square)
    {
        if (!Tower.IsExactInteger(square) || Arithmetic.Sign(square) < 0)
            throw Errors.WrongType("an exact integer that is not negative", square);
        var root = Bignum.Of(Integers.SquareRoot(Tower.ToBigInteger(square)));
        return MultipleValues.Of(root, Arithmetic.Subtract(square, Square(root)));
    }

    [Primitive("expt")]
    public static Value Expt(Value radix, Value exponent) => Powers.Expt(radix, exponent);

    [Primitive("inexact", "exact->inexact")]
    public static Value Inexact(Value number) => Tower.ToInexact(number);

    [Primitive("exact", "inexact->exact")]
    public static Value Exact(Value number) => Tower.ToExact(number);

    [Primitive("number->string")]
    public static string NumberToString(Value number, int radix = 10) =>
        NumberFormatter.Format(Number(number), Radix(radix));

    [Primitive("string->number")]
    public static Value StringToNumber(string text, int radix = 10) =>
        NumberParser.Parse(text, Radix(radix)) ?? Value.False;

    private static Value Number(Value value) =>
        Tower.IsNumber(value) ? value : throw Errors.WrongType("a number", value);

    private static int Radix(int radix) =>
        radix is >= 2 and <= 36 ? radix : throw Errors.WrongType("a radix from 2 to 36", Value.From(radix));

    private static Value Both((Value, Value) results) => MultipleValues.Of(results.Item1, results.Item2);

    private static Value Pick(Value a, Value b, int? preferenceForA) =>
        preferenceForA is null ? Value.From(double.NaN) : Tower.AsExactAs(preferenceForA >= 0 ? a : b, a, b);

    private static Value Fold(Value result, ReadOnlySpan<Value> operands, Func<Value, Value, Value> combine)
    {
        foreach (var operand in operands)
            result = combine(result, operand);
        return result;
    }
}
