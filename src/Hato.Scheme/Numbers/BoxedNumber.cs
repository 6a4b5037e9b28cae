using System.Numerics;
using Hato.Scheme.Sandbox;

namespace Hato.Scheme.Numbers;

/// <summary>
/// A number too big for a <see cref="Value"/> to hold by itself. Every number has one representation only.
/// </summary>
internal abstract class BoxedNumber : HeapObject
{
    /// <summary>Whether <c>eqv?</c> holds.</summary>
    public abstract bool IsSame(HeapObject? other);
}

/// <summary>An exact integer that does not fit 64 bits.</summary>
internal sealed class Bignum : BoxedNumber
{
    private Bignum(BigInteger integer) => Integer = integer;

    public BigInteger Integer { get; }

    public static Value Of(BigInteger integer) => integer.GetBitLength() switch
    {
        < 64 => Value.From((long)integer),
        <= Limits.IntegerBits => new Bignum(integer),
        _ => throw BigCosts.TooLarge(),
    };

    public override bool IsSame(HeapObject? other) => other is Bignum big && big.Integer == Integer;

    public override void Measure(HeapMeter meter) => meter.Add(56 + (Integer.GetBitLength() / 8));
}

/// <summary>An exact rational that is not an integer.</summary>
internal sealed class Ratio(Fraction fraction) : BoxedNumber
{
    public Fraction Fraction { get; } = fraction;

    public override bool IsSame(HeapObject? other) => other is Ratio ratio && ratio.Fraction == Fraction;

    public override void Measure(HeapMeter meter) =>
        meter.Add(96 + ((Fraction.Numerator.GetBitLength() + Fraction.Denominator.GetBitLength()) / 8));
}

/// <summary>A number whose imaginary part is not an exact zero. Its parts are both exact or both inexact.</summary>
internal sealed class ComplexNumber : BoxedNumber
{
    private ComplexNumber(Value real, Value imaginary) => (Real, Imaginary) = (real, imaginary);

    public Value Real { get; }

    public Value Imaginary { get; }

    public static Value Of(Value real, Value imaginary)
    {
        if (imaginary == Value.From(0))
            return real;
        return real.IsFlonum == imaginary.IsFlonum
            ? new ComplexNumber(real, imaginary)
            : Of(new Complex(Tower.ToDouble(real), Tower.ToDouble(imaginary)));
    }

    public static Value Of(Complex number) => new ComplexNumber(Value.From(number.Real), Value.From(number.Imaginary));

    public static Value OfPolar(Value magnitude, Value angle) => angle == Value.From(0)
        ? magnitude
        : Of(Complex.FromPolarCoordinates(Tower.ToDouble(magnitude), Tower.ToDouble(angle)));

    public override bool IsSame(HeapObject? other) =>
        other is ComplexNumber complex && Equivalence.Eqv(complex.Real, Real)
            && Equivalence.Eqv(complex.Imaginary, Imaginary);

    public override void Measure(HeapMeter meter) => meter.Add(48, Real, Imaginary);
}
