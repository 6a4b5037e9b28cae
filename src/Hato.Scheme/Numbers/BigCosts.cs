using System.Numerics;
using Hato.Scheme.Sandbox;

namespace Hato.Scheme.Numbers;

/// <summary>Big-integer operations that pay first, since none of them can be interrupted once it has begun.</summary>
internal static class BigCosts
{
    // The runtime's Karatsuba and Lehmer algorithms, a little faster than they were measured to be.
    private const double NanosecondsPerMultiplyStep = 4;
    private const double NanosecondsPerGcdStep = 0.5;
    private const double KaratsubaExponent = 0.585;
    private const long FreeBits = 4096;

    public static SchemeException TooLarge() =>
        Errors.General($"the result would have more than {Limits.IntegerBits:N0} bits");

    /// <summary>Pays for a result of about this size.</summary>
    public static void Produce(double bits)
    {
        Budget.Allocate((long)Math.Min(bits / 8, long.MaxValue / 2));
        if (bits > Limits.IntegerBits + 1)
            throw TooLarge();
    }

    /// <summary>Pays for work that costs as much as multiplying numbers of these sizes.</summary>
    public static void PayForProduct(double leftBits, double rightBits, int times = 1)
    {
        var (shorter, longer) = (Math.Min(leftBits, rightBits) / 32, Math.Max(leftBits, rightBits) / 32);
        if (longer * 32 > FreeBits)
            Budget.Reserve(times * NanosecondsPerMultiplyStep * longer * Math.Pow(shorter, KaratsubaExponent));
    }

    public static BigInteger Add(BigInteger a, BigInteger b)
    {
        Produce(Math.Max(a.GetBitLength(), b.GetBitLength()));
        return a + b;
    }

    public static BigInteger Multiply(BigInteger a, BigInteger b)
    {
        Produce(a.GetBitLength() + b.GetBitLength());
        PayForProduct(a.GetBitLength(), b.GetBitLength());
        return a * b;
    }

    public static (BigInteger Quotient, BigInteger Remainder) DivRem(BigInteger a, BigInteger b)
    {
        Budget.Allocate(a.GetBitLength() / 8);
        PayForProduct(Math.Max(a.GetBitLength() - b.GetBitLength(), 0), b.GetBitLength(), times: 2);
        return BigInteger.DivRem(a, b);
    }

    public static BigInteger Gcd(BigInteger a, BigInteger b)
    {
        Budget.Work((a.GetBitLength() + b.GetBitLength()) / 32);
        Budget.Reserve(NanosecondsPerGcdStep * (a.GetBitLength() / 32.0) * (b.GetBitLength() / 32.0));
        return BigInteger.GreatestCommonDivisor(a, b);
    }

    public static BigInteger Pow(BigInteger radix, BigInteger exponent)
    {
        if (BigInteger.Abs(radix) <= 1)
            return exponent.IsZero ? 1 : exponent.IsEven ? BigInteger.Abs(radix) : radix;

        var bits = BigInteger.Log(BigInteger.Abs(radix), 2) * (double)exponent;
        Produce(bits);
        if (radix.IsPowerOfTwo)
            return BigInteger.One << (int)(exponent * (radix.GetBitLength() - 1));
        PayForProduct(bits / 2, bits / 2, times: 2);
        return BigInteger.Pow(radix, (int)exponent);
    }
}
