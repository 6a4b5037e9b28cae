using System.Numerics;
using static Hato.Scheme.Numbers.Tower;

namespace Hato.Scheme.Numbers;

/// <summary>Integer division, and what is built on it. Operands may be inexact, if they are whole.</summary>
internal static class Integers
{
    public static (Value Quotient, Value Remainder) DivideTruncating(Value a, Value b)
    {
        if (a.IsFixnum && b.IsFixnum && b.Bits is not (0 or -1))
            return (Value.From(a.Bits / b.Bits), Value.From(a.Bits % b.Bits));

        var (dividend, divisor) = (ToBigInteger(a), ToBigInteger(b));
        var (quotient, remainder) = divisor.IsZero ? throw Errors.DivisionByZero() : BigCosts.DivRem(dividend, divisor);
        return (AsExactAs(Bignum.Of(quotient), a, b), AsExactAs(Bignum.Of(remainder), a, b));
    }

    public static (Value Quotient, Value Remainder) DivideFlooring(Value a, Value b)
    {
        var (quotient, remainder) = DivideTruncating(a, b);
        return Arithmetic.Sign(remainder) * Arithmetic.Sign(b) < 0
            ? (Arithmetic.Subtract(quotient, Value.From(1)), Arithmetic.Add(remainder, b))
            : (quotient, remainder);
    }

    public static Value Gcd(Value a, Value b) =>
        AsExactAs(Bignum.Of(BigCosts.Gcd(ToBigInteger(a), ToBigInteger(b))), a, b);

    public static Value Lcm(Value a, Value b) => Gcd(a, b) is var divisor && Arithmetic.Sign(divisor) == 0
        ? divisor
        : Arithmetic.Abs(Arithmetic.Multiply(DivideTruncating(a, divisor).Quotient, b));

    /// <summary>The largest integer whose square is at most this one, which is not negative.</summary>
    public static BigInteger SquareRoot(BigInteger square)
    {
        var bits = square.GetBitLength();
        if (bits <= 52)
            return (long)Math.Sqrt((long)square);

        // The root of the upper half gives half the bits, and Newton's method, from above, doubles them.
        var shift = (int)(bits / 4);
        var root = (SquareRoot(square >> (2 * shift)) + 1) << shift;
        while (BigCosts.Multiply(root, root) > square)
            root = (root + BigCosts.DivRem(square, root).Quotient) >> 1;
        return root;
    }

    /// <summary>The rational with the smallest denominator in an interval, by continued fractions.</summary>
    public static Fraction SimplestBetween(Fraction low, Fraction high)
    {
        var (zero, one) = (new Fraction(0, 1), new Fraction(1, 1));
        if (high.Numerator.Sign < 0)
            return zero - SimplestBetween(zero - high, zero - low);
        if (low.Numerator.Sign <= 0)
            return zero;

        var terms = new Stack<Fraction>();
        while (true)
        {
            Sandbox.Budget.Tick();
            var ceiling = new Fraction(low.Round(MidpointRounding.ToPositiveInfinity), 1);
            if (ceiling.CompareTo(high) <= 0)
                return terms.Aggregate(ceiling, (rest, term) => term + (one / rest));
            var whole = ceiling - one;
            terms.Push(whole);
            (low, high) = (one / (high - whole), one / (low - whole));
        }
    }
}
