using System.Numerics;
using static Hato.Scheme.Numbers.Tower;

namespace Hato.Scheme.Numbers;

/// <summary>The four operations and comparison, on numbers of any kind.</summary>
internal static class Arithmetic
{
    public static Value Add(Value a, Value b) => LevelOf(a, b) switch
    {
        Level.Fixnum => Narrow((Int128)a.Bits + b.Bits),
        Level.Bignum => Bignum.Of(BigCosts.Add(ToBigInteger(a), ToBigInteger(b))),
        Level.Ratio => (ToFraction(a) + ToFraction(b)).ToValue(),
        Level.Flonum => Value.From(ToDouble(a) + ToDouble(b)),
        _ when AreInexactComplex(a, b, out var x, out var y) => ComplexNumber.Of(x + y),
        _ => ComplexNumber.Of(Add(RealPart(a), RealPart(b)), Add(ImaginaryPart(a), ImaginaryPart(b))),
    };

    public static Value Subtract(Value a, Value b) => LevelOf(a, b) switch
    {
        Level.Fixnum => Narrow((Int128)a.Bits - b.Bits),
        Level.Bignum => Bignum.Of(BigCosts.Add(ToBigInteger(a), -ToBigInteger(b))),
        Level.Ratio => (ToFraction(a) - ToFraction(b)).ToValue(),
        Level.Flonum => Value.From(ToDouble(a) - ToDouble(b)),
        _ when AreInexactComplex(a, b, out var x, out var y) => ComplexNumber.Of(x - y),
        _ => ComplexNumber.Of(Subtract(RealPart(a), RealPart(b)), Subtract(ImaginaryPart(a), ImaginaryPart(b))),
    };

    public static Value Negate(Value number) => LevelOf(number) switch
    {
        Level.Flonum => Value.From(-number.Flonum),
        Level.Complex => ComplexNumber.Of(Negate(RealPart(number)), Negate(ImaginaryPart(number))),
        _ => Subtract(Value.From(0), number),
    };

    public static Value Multiply(Value a, Value b) => LevelOf(a, b) switch
    {
        Level.Fixnum => Narrow(Math.BigMul(a.Bits, b.Bits)),
        Level.Bignum => Bignum.Of(BigCosts.Multiply(ToBigInteger(a), ToBigInteger(b))),
        Level.Ratio => (ToFraction(a) * ToFraction(b)).ToValue(),
        Level.Flonum => Value.From(ToDouble(a) * ToDouble(b)),
        _ when AreInexactComplex(a, b, out var x, out var y) => ComplexNumber.Of(x * y),
        _ => MultiplyComplex(a, b),
    };

    public static Value Divide(Value a, Value b) => LevelOf(a, b) switch
    {
        _ when b == Value.From(0) => throw Errors.DivisionByZero(),
        Level.Fixnum when b.Bits > 0 && a.Bits % b.Bits == 0 => Value.From(a.Bits / b.Bits),
        <= Level.Ratio => (ToFraction(a) / ToFraction(b)).ToValue(),
        Level.Flonum => Value.From(ToDouble(a) / ToDouble(b)),
        _ => DivideComplex(a, b),
    };

    /// <summary>
    /// Orders two reals by their exact values, so that comparison is transitive. Null if either is NaN.
    /// </summary>
    public static int? Compare(Value a, Value b)
    {
        if (a.IsFixnum && b.IsFixnum)
            return a.Bits.CompareTo(b.Bits);

        var level = LevelOf(RequireReal(a), RequireReal(b));
        if (level == Level.Bignum)
        {
            Sandbox.Budget.Work(ToBigInteger(a).GetBitLength() / 32);
            return ToBigInteger(a).CompareTo(ToBigInteger(b));
        }

        if (level == Level.Ratio)
            return ToFraction(a).CompareTo(ToFraction(b));

        // Rounding keeps order, so only a tie between the doubles needs the exact values.
        var (x, y) = (ToDouble(a), ToDouble(b));
        if (double.IsNaN(x) || double.IsNaN(y))
            return null;
        if (x != y || (a.IsFlonum && b.IsFlonum))
            return x.CompareTo(y);
        return IsRational(a) && IsRational(b) ? ToFraction(a).CompareTo(ToFraction(b)) : Math.Sign(a.IsFlonum ? x : -y);
    }

    public static bool AreEqual(Value a, Value b) => LevelOf(a, b) == Level.Complex
        ? AreEqual(RealPart(a), RealPart(b)) && AreEqual(ImaginaryPart(a), ImaginaryPart(b))
        : Compare(a, b) == 0;

    /// <summary>-1, 0 or 1 for a real, or null for NaN.</summary>
    public static int? Sign(Value real) => Compare(real, Value.From(0));

    public static Value Abs(Value real)
    {
        if (real.IsFlonum)
            return Value.From(Math.Abs(real.Flonum));
        return Sign(real) < 0 ? Negate(real) : real;
    }

    public static Value Round(Value real, MidpointRounding mode) => LevelOf(RequireReal(real)) switch
    {
        Level.Ratio => Bignum.Of(ToFraction(real).Round(mode)),
        Level.Flonum => Value.From(Math.Round(real.Flonum, mode)),
        _ => real,
    };

    private static Value Narrow(Int128 integer) =>
        integer == (long)integer ? Value.From((long)integer) : Bignum.Of(integer);

    private static bool AreInexactComplex(Value a, Value b, out Complex x, out Complex y)
    {
        var (left, right) = (a.Object as ComplexNumber, b.Object as ComplexNumber);
        x = left is null ? default : new Complex(left.Real.Flonum, left.Imaginary.Flonum);
        y = right is null ? default : new Complex(right.Real.Flonum, right.Imaginary.Flonum);
        return left is { Real.IsFlonum: true } && right is { Real.IsFlonum: true };
    }

    private static Value MultiplyComplex(Value a, Value b)
    {
        if (IsReal(a) || IsReal(b))
        {
            var (factor, complex) = IsReal(a) ? (a, b) : (b, a);
            return ComplexNumber.Of(Multiply(factor, RealPart(complex)), Multiply(factor, ImaginaryPart(complex)));
        }

        return ComplexNumber.Of(
            Subtract(Multiply(RealPart(a), RealPart(b)), Multiply(ImaginaryPart(a), ImaginaryPart(b))),
            Add(Multiply(RealPart(a), ImaginaryPart(b)), Multiply(ImaginaryPart(a), RealPart(b))));
    }

    private static Value DivideComplex(Value a, Value b)
    {
        if (IsReal(b))
            return ComplexNumber.Of(Divide(RealPart(a), b), Divide(ImaginaryPart(a), b));
        if (!IsExact(a) || !IsExact(b))
            return ComplexNumber.Of(Complex.Divide(ToComplex(a), ToComplex(b)));

        var conjugate = ComplexNumber.Of(RealPart(b), Negate(ImaginaryPart(b)));
        return Divide(Multiply(a, conjugate), Multiply(b, conjugate));
    }
}
