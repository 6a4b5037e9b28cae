using System.Globalization;
using System.Numerics;

namespace Hato.Scheme.Numbers;

/// <summary>
/// Non-negative integers to and from their digits in any radix up to 36, by halves when they are long.
/// </summary>
internal static class Digits
{
    private const string Alphabet = "0123456789abcdefghijklmnopqrstuvwxyz";
    private const int MostDigitsInALong = 12;

    // Beyond this, the runtime's own conversion is slower than halving, and cannot be stopped.
    private const int MostBitsForTheRuntime = 100_000;

    public static bool IsDigit(char character, int radix) => ValueOf(character) < radix;

    public static BigInteger Parse(ReadOnlySpan<char> digits, int radix)
    {
        if (digits.Length > MostDigitsInALong)
        {
            var low = digits.Length / 2;
            BigCosts.Produce(digits.Length * Math.Log2(radix));
            var upper = BigCosts.Multiply(Parse(digits[..^low], radix), BigCosts.Pow(radix, low));
            return upper + Parse(digits[^low..], radix);
        }

        var total = 0L;
        foreach (var digit in digits)
            total = (total * radix) + ValueOf(digit);
        return total;
    }

    public static string Format(BigInteger integer, int radix)
    {
        var bits = integer.GetBitLength();
        BigCosts.PayForProduct(bits, bits);
        var digits = Sandbox.Budget.NewArray<char>((long)(bits / Math.Log2(radix)) + 1);
        if (radix == 10 && bits <= MostBitsForTheRuntime)
            return integer.ToString(CultureInfo.InvariantCulture);

        Fill(digits, integer, radix);
        return integer.IsZero ? "0" : digits.AsSpan().TrimStart('0').ToString();
    }

    private static int ValueOf(char character) => character switch
    {
        >= '0' and <= '9' => character - '0',
        _ when char.IsAsciiLetter(character) => (character | 0x20) - 'a' + 10,
        _ => int.MaxValue,
    };

    private static void Fill(Span<char> digits, BigInteger integer, int radix)
    {
        if (digits.Length > MostDigitsInALong)
        {
            var low = digits.Length / 2;
            var (upper, lower) = BigCosts.DivRem(integer, BigCosts.Pow(radix, low));
            Fill(digits[..^low], upper, radix);
            Fill(digits[^low..], lower, radix);
            return;
        }

        for (var (i, rest) = (digits.Length - 1, (long)integer); i >= 0; i--, rest /= radix)
            digits[i] = Alphabet[(int)(rest % radix)];
    }
}
