using System.Numerics;

namespace Hato.Scheme.Numbers;

/// <summary>The representations of numbers. An operation works in the higher of its operands' two.</summary>
internal enum Level
{
    Fixnum,
    Bignum,
    Ratio,
    Flonum,
    Complex,
}

/// <summary>Tells the kinds of number apart, and converts between them (R7RS 6.2.1 and 6.2.2).</summary>
internal static class Tower
{
    public static Level LevelOf(Value number) => number.Object switch
    {
        null => Level.Fixnum,
        Bignum => Level.Bignum,
        Ratio => Level.Ratio,
        ComplexNumber => Level.Complex,
        _ => number.IsFlonum ? Level.Flonum : throw Errors.WrongType("a number", number),
    };

    public static Level LevelOf(Value a, Value b) => (Level)Math.Max((int)LevelOf(a), (int)LevelOf(b));

    public static bool IsNumber(Value value) => value.IsFixnum || value.IsFlonum || value.Object is BoxedNumber;

    public static bool IsReal(Value value) => IsNumber(value) && value.Object is not ComplexNumber;

    public static bool IsRational(Value value) => value.IsFlonum ? double.IsFinite(value.Flonum) : IsReal(value);

    public static bool IsExactInteger(Value value) => value.Object is null or Bignum;

    public static bool IsInteger(Value value) =>
        value.IsFlonum ? double.IsInteger(value.Flonum) : IsExactInteger(value);

    public static bool IsExact(Value number) => !RealPart(number).IsFlonum;

    public static Value RequireReal(Value value) =>
        IsReal(value) ? value : throw Errors.WrongType("a real number", value);

    public static Value RealPart(Value number) =>
        LevelOf(number) == Level.Complex ? ((ComplexNumber)number.Object!).Real : number;

    public static Value ImaginaryPart(Value number) =>
        LevelOf(number) == Level.Complex ? ((ComplexNumber)number.Object!).Imaginary : Value.From(0);

    /// <summary>The value of an integer, exact or not.</summary>
    public static BigInteger ToBigInteger(Value integer) => integer.Object switch
    {
        null => integer.Bits,
        Bignum big => big.Integer,
        _ => IsInteger(integer) ? new BigInteger(integer.Flonum) : throw Errors.WrongType("an integer", integer),
    };

    /// <summary>The value of a rational, exact or not.</summary>
    public static Fraction ToFraction(Value rational) => rational.Object switch
    {
        null or Bignum => new Fraction(ToBigInteger(rational), 1),
        Ratio ratio => ratio.Fraction,
        _ => IsRational(rational)
            ? Fraction.Of(rational.Flonum)
            : throw Errors.WrongType("a finite real number", rational),
    };

    public static double ToDouble(Value real)
    {
        if (real.IsFlonum)
            return real.Flonum;
        return real.IsFixnum ? real.Bits : ToFraction(RequireReal(real)).ToDouble();
    }

    public static Complex ToComplex(Value number) => new(ToDouble(RealPart(number)), ToDouble(ImaginaryPart(number)));

    public static Value ToInexact(Value number) =>
        LevelOf(number) == Level.Complex ? ComplexNumber.Of(ToComplex(number)) : Value.From(ToDouble(number));

    public static Value ToExact(Value number) => LevelOf(number) switch
    {
        Level.Flonum when double.IsInteger(number.Flonum) && Math.Abs(number.Flonum) < 1e18 =>
            Value.From((long)number.Flonum),
        Level.Flonum => ToFraction(number).ToValue(),
        Level.Complex => ComplexNumber.Of(ToExact(RealPart(number)), ToExact(ImaginaryPart(number))),
        _ => number,
    };

    /// <summary>A result that was worked out exactly, made inexact if any operand was.</summary>
    public static Value AsExactAs(Value result, Value a, Value b = default) =>
        a.IsFlonum || b.IsFlonum ? ToInexact(result) : result;
}
