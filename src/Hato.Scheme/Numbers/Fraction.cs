using System.Numerics;
using static Hato.Scheme.Numbers.BigCosts;

namespace Hato.Scheme.Numbers;

/// <summary>An exact rational in lowest terms, with a positive denominator.</summary>
internal readonly record struct Fraction(BigInteger Numerator, BigInteger Denominator)
{
    private const int SignificandBits = 53;
    private const int SmallestExponent = -1074;

    public static Fraction operator +(Fraction a, Fraction b) => Reduce(
        Add(Multiply(a.Numerator, b.Denominator), Multiply(b.Numerator, a.Denominator)),
        Multiply(a.Denominator, b.Denominator));

    public static Fraction operator -(Fraction a, Fraction b) => a + new Fraction(-b.Numerator, b.Denominator);

    public static Fraction operator *(Fraction a, Fraction b) =>
        Reduce(Multiply(a.Numerator, b.Numerator), Multiply(a.Denominator, b.Denominator));

    public static Fraction operator /(Fraction a, Fraction b) =>
        Reduce(Multiply(a.Numerator, b.Denominator), Multiply(a.Denominator, b.Numerator));

    public static Fraction Reduce(BigInteger numerator, BigInteger denominator)
    {
        if (denominator.IsZero)
            throw Errors.DivisionByZero();
        var divisor = Gcd(numerator, denominator) * denominator.Sign;
        return new(DivRem(numerator, divisor).Quotient, DivRem(denominator, divisor).Quotient);
    }

    /// <summary>The exact value of a finite double.</summary>
    public static Fraction Of(double real)
    {
        if (real == 0)
            return new(0, 1);
        var exponent = Math.ILogB(real) - (SignificandBits - 1);
        var significand = new BigInteger(Math.ScaleB(real, -exponent));
        return exponent >= 0 ? new(significand << exponent, 1) : Reduce(significand, BigInteger.One << -exponent);
    }

    public int CompareTo(Fraction other) =>
        Multiply(Numerator, other.Denominator).CompareTo(Multiply(other.Numerator, Denominator));

    public BigInteger Round(MidpointRounding mode)
    {
        var (truncated, remainder) = DivRem(Numerator, Denominator);
        var awayFromZero = mode switch
        {
            MidpointRounding.ToNegativeInfinity => remainder.Sign < 0,
            MidpointRounding.ToPositiveInfinity => remainder.Sign > 0,
            MidpointRounding.ToEven => (BigInteger.Abs(remainder) * 2).CompareTo(Denominator) is var half
                && (half > 0 || (half == 0 && !truncated.IsEven)),
            _ => false,
        };
        return awayFromZero ? truncated + remainder.Sign : truncated;
    }

    /// <summary>The nearest double, rounded once.</summary>
    public double ToDouble()
    {
        var magnitude = BigInteger.Abs(Numerator);
        var scale = magnitude.GetBitLength() - Denominator.GetBitLength();
        if (magnitude.IsZero || scale is > 1025 or < SmallestExponent - 2)
            return Math.CopySign(scale > 0 ? double.PositiveInfinity : 0, Numerator.Sign);

        // Find the power of two that leaves a quotient of exactly 53 bits, or fewer for a subnormal.
        var exponent = (int)scale - SignificandBits;
        if (ScaledDown(magnitude, exponent).Round(MidpointRounding.ToZero).GetBitLength() > SignificandBits)
            exponent++;
        exponent = Math.Max(exponent, SmallestExponent);
        var significand = (double)(long)ScaledDown(magnitude, exponent).Round(MidpointRounding.ToEven);
        return Math.CopySign(Math.ScaleB(significand, exponent), Numerator.Sign);
    }

    public Value ToValue() => Denominator.IsOne ? Bignum.Of(Numerator) : new Ratio(this);

    private Fraction ScaledDown(BigInteger magnitude, int exponent) =>
        exponent >= 0 ? new(magnitude, Denominator << exponent) : new(magnitude << -exponent, Denominator);
}
