using System.Numerics;
using static Hato.Scheme.Numbers.Arithmetic;
using static Hato.Scheme.Numbers.Tower;

namespace Hato.Scheme.Numbers;

/// <summary>Powers, roots and logarithms: exact where the operands are and the result can be.</summary>
internal static class Powers
{
    public static Value Expt(Value radix, Value exponent)
    {
        if (radix.IsFixnum && exponent is { IsFixnum: true, Bits: >= 0 and < 63 }
            && exponent.Bits * (64 - long.LeadingZeroCount(radix.Bits < 0 ? -radix.Bits : radix.Bits)) < 63)
        {
            var power = 1L;
            for (var i = 0; i < exponent.Bits; i++)
                power *= radix.Bits;
            return Value.From(power);
        }

        if (IsExactInteger(exponent) && (IsExact(radix) || !IsReal(radix)))
            return IntegerPower(radix, ToBigInteger(exponent));
        if (IsExact(radix) && exponent.Object is Ratio { Fraction: var half } && half.Denominator == 2
            && ExactSqrt(radix) is { } root)
        {
            return IntegerPower(root, half.Numerator);
        }

        if (LevelOf(radix, exponent) != Level.Complex && (Sign(radix) is not < 0 || IsInteger(exponent)))
            return Value.From(Math.Pow(ToDouble(radix), ToDouble(exponent)));
        if (AreEqual(radix, Value.From(0)))
            return Sign(RealPart(exponent)) > 0 ? Value.From(0.0) : throw Errors.DivisionByZero();
        return ComplexNumber.Of(Complex.Pow(ToComplex(radix), ToComplex(exponent)));
    }

    public static Value Sqrt(Value number)
    {
        if (number is { IsFixnum: true, Bits: >= 0 and < 1L << 50 })
        {
            var root = Math.Sqrt(number.Bits);
            return double.IsInteger(root) ? Value.From((long)root) : Value.From(root);
        }

        if (IsExact(number) && ExactSqrt(number) is { } exact)
            return exact;
        if (!IsReal(number))
        {
            // On the negative axis the sign of a zero picks the side of the branch cut.
            var complex = ToComplex(number);
            var root = Complex.Sqrt(complex);
            return ComplexNumber.Of(new Complex(root.Real, Math.CopySign(root.Imaginary, complex.Imaginary)));
        }

        if (Sign(number) < 0)
            return ComplexNumber.Of(Value.From(0.0), Sqrt(Negate(number)));
        if (number.IsFlonum || double.IsNormal(ToDouble(number)))
            return Value.From(Math.Sqrt(ToDouble(number)));

        // An exact number beyond the range of doubles may have a root within it.
        var (numerator, denominator) = ToFraction(number);
        const int guardBits = 64;
        var scaledRoot = Integers.SquareRoot(BigCosts.Multiply(numerator, denominator) << (2 * guardBits));
        return Value.From(new Fraction(scaledRoot, denominator << guardBits).ToDouble());
    }

    public static Value Log(Value number)
    {
        if (!IsReal(number))
            return ComplexNumber.Of(Complex.Log(ToComplex(number)));
        if (Sign(number) < 0 || number == Value.From(-0.0))
            return ComplexNumber.Of(Log(Negate(number)), Value.From(Math.PI));
        if (number.Object is not BoxedNumber || double.IsNormal(ToDouble(number)))
            return Value.From(Math.Log(ToDouble(number)));

        var (numerator, denominator) = ToFraction(number);
        return Value.From(BigInteger.Log(numerator) - BigInteger.Log(denominator));
    }

    public static Value Magnitude(Value number)
    {
        if (LevelOf(number) != Level.Complex)
            return Abs(number);
        var (real, imaginary) = (RealPart(number), ImaginaryPart(number));
        return IsExact(number)
            ? Sqrt(Add(Multiply(real, real), Multiply(imaginary, imaginary)))
            : Value.From(double.Hypot(real.Flonum, imaginary.Flonum));
    }

    private static Value IntegerPower(Value radix, BigInteger exponent)
    {
        if (exponent.Sign < 0)
            return Divide(Value.From(1), IntegerPower(radix, -exponent));
        if (IsReal(radix))
        {
            var (numerator, denominator) = ToFraction(radix);
            return new Fraction(BigCosts.Pow(numerator, exponent), BigCosts.Pow(denominator, exponent)).ToValue();
        }

        var result = AsExactAs(Value.From(1), RealPart(radix));
        var bytes = exponent.ToByteArray();
        for (var bit = exponent.GetBitLength() - 1; bit >= 0; bit--)
        {
            Sandbox.Budget.Tick();
            result = Multiply(result, result);
            if ((bytes[bit / 8] >> (int)(bit % 8) & 1) != 0)
                result = Multiply(result, radix);
        }

        return result;
    }

    private static Value? ExactSqrt(Value exact)
    {
        if (!IsReal(exact))
        {
            var magnitude = Magnitude(exact);
            return IsExact(magnitude) && ExactSqrt(Divide(Add(magnitude, RealPart(exact)), Value.From(2))) is { } real
                ? ComplexNumber.Of(real, Divide(ImaginaryPart(exact), Multiply(Value.From(2), real)))
                : default(Value?);
        }

        var (numerator, denominator) = ToFraction(Abs(exact));
        var root = new Fraction(Integers.SquareRoot(numerator), Integers.SquareRoot(denominator));
        if (root.Numerator * root.Numerator != numerator || root.Denominator * root.Denominator != denominator)
            return null;
        return Sign(exact) < 0 ? ComplexNumber.Of(Value.From(0), root.ToValue()) : root.ToValue();
    }
}
