using System.Globalization;
using System.Numerics;

namespace Hato.Scheme.Numbers;

/// <summary>Writes a number with the fewest digits that read back as the same number.</summary>
internal static class NumberFormatter
{
    public static string Format(Value number, int radix = 10) => number.Object switch
    {
        null when radix == 10 => number.Bits.ToString(CultureInfo.InvariantCulture),
        null or Bignum => FormatInteger(Tower.ToBigInteger(number), radix),
        Ratio { Fraction: var (numerator, denominator) } =>
            $"{FormatInteger(numerator, radix)}/{FormatInteger(denominator, radix)}",
        ComplexNumber complex => FormatComplex(complex, radix),
        _ => FormatFlonum(Tower.ToDouble(number), radix),
    };

    private static string FormatInteger(BigInteger integer, int radix) =>
        (integer.Sign < 0 ? "-" : "") + Digits.Format(BigInteger.Abs(integer), radix);

    private static string FormatComplex(ComplexNumber complex, int radix)
    {
        var real = complex.Real == Value.From(0) ? "" : Format(complex.Real, radix);
        return Format(complex.Imaginary, radix) switch
        {
            "1" => $"{real}+i",
            "-1" => $"{real}-i",
            ['+' or '-', ..] signed => $"{real}{signed}i",
            var unsigned => $"{real}+{unsigned}i",
        };
    }

    private static string FormatFlonum(double real, int radix)
    {
        if (!double.IsFinite(real))
            return double.IsNaN(real) ? "+nan.0" : real > 0 ? "+inf.0" : "-inf.0";
        var sign = double.IsNegative(real) ? "-" : "";
        if (real == 0)
            return sign + "0.0";
        return sign + (radix == 10 ? FormatDecimal(Math.Abs(real)) : FormatBinaryFraction(Math.Abs(real), radix));
    }

    private static string FormatDecimal(double magnitude)
    {
        var parts = magnitude.ToString("R", CultureInfo.InvariantCulture).Split('E');
        var allDigits = parts[0].Replace(".", "", StringComparison.Ordinal);
        var digits = allDigits.TrimStart('0');
        var point = (parts[0].IndexOf('.') is >= 0 and var dot ? dot : parts[0].Length)
            - (allDigits.Length - digits.Length)
            + (parts is [_, var exponent] ? int.Parse(exponent, CultureInfo.InvariantCulture) : 0);
        digits = digits.TrimEnd('0');

        if (point is > -7 and <= 21)
            return PlacePoint(digits, point);
        return string.Create(CultureInfo.InvariantCulture, $"{PlacePoint(digits, 1)}e{point - 1:+0;-0}");
    }

    private static string FormatBinaryFraction(double magnitude, int radix)
    {
        if (!int.IsPow2(radix))
            throw Errors.General("an inexact number needs radix 10 or a power of 2, not", Value.From(radix));

        var (numerator, denominator) = Fraction.Of(magnitude);
        var places = (int)Math.Ceiling((denominator.GetBitLength() - 1) / Math.Log2(radix));
        var digits = Digits.Format(numerator * BigInteger.Pow(radix, places) / denominator, radix);
        return PlacePoint(digits, digits.Length - places);
    }

    private static string PlacePoint(string digits, int point)
    {
        if (point <= 0)
            return $"0.{new string('0', -point)}{digits}";
        return point >= digits.Length ? $"{digits.PadRight(point, '0')}.0" : digits.Insert(point, ".");
    }
}
