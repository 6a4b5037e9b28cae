using System.Globalization;
using System.Numerics;

namespace Hato.Scheme.Numbers;

/// <summary>The syntax of numbers (R7RS 7.1.1).</summary>
internal ref struct NumberParser(ReadOnlySpan<char> text, int radix)
{
    private ReadOnlySpan<char> rest = text;
    private int radix = radix;
    private bool? isExact;

    private static Value? NotANumber => null;

    /// <summary>The number, or null if the text is not one.</summary>
    public static Value? Parse(ReadOnlySpan<char> text, int radix = 10)
    {
        if (text.IsEmpty || (radix == 10 && !char.IsAsciiDigit(text[0]) && text[0] is not ('+' or '-' or '.' or '#')))
            return null;
        var parser = new NumberParser(text, radix);
        return parser.TryReadPrefixes() && parser.ReadComplex() is { } number && parser.rest.IsEmpty
            ? number
            : NotANumber;
    }

    private bool TryReadPrefixes()
    {
        var hasRadix = false;
        for (; rest is ['#', var letter, ..]; rest = rest[2..])
        {
            switch (char.ToLowerInvariant(letter))
            {
                case ('e' or 'i') and var exactness when isExact is null:
                    isExact = exactness == 'e';
                    break;
                case ('b' or 'o' or 'd' or 'x') and var name when !hasRadix:
                    (hasRadix, radix) = (true, name switch { 'b' => 2, 'o' => 8, 'd' => 10, _ => 16 });
                    break;
                default:
                    return false;
            }
        }

        return true;
    }

    private Value? ReadComplex()
    {
        var start = rest;
        if (ReadImaginary() is { } pureImaginary)
            return ComplexNumber.Of(Value.From(0), pureImaginary);

        rest = start;
        if (ReadReal() is not { } real)
            return null;
        if (rest.IsEmpty)
            return real;
        if (!Accept("@"))
            return ReadImaginary() is { } imaginary ? ComplexNumber.Of(real, imaginary) : NotANumber;
        if (ReadReal() is not { } angle)
            return null;

        var polar = ComplexNumber.OfPolar(real, angle);
        return isExact == true ? Tower.ToExact(polar) : polar;
    }

    private Value? ReadImaginary()
    {
        if (rest is not ['+' or '-', .., 'i' or 'I'])
            return null;
        if (rest is [var sign, _])
        {
            rest = [];
            return WithExactness(Value.From(sign == '-' ? -1 : 1));
        }

        return ReadReal() is { } imaginary && rest.Length == 1 && Accept("i") ? imaginary : NotANumber;
    }

    private Value? ReadReal()
    {
        var isNegative = Accept("-");
        var isSigned = isNegative || Accept("+");
        if (isSigned && isExact != true)
        {
            if (Accept("inf.0"))
                return Value.From(isNegative ? double.NegativeInfinity : double.PositiveInfinity);
            if (Accept("nan.0"))
                return Value.From(double.NaN);
        }

        var magnitude = ReadUnsigned();
        return isNegative && magnitude is not null ? Arithmetic.Negate(magnitude.Value) : magnitude;
    }

    private Value? ReadUnsigned()
    {
        var whole = ReadDigits(radix);
        if (!whole.IsEmpty && Accept("/"))
        {
            var denominator = Digits.Parse(ReadDigits(radix), radix);
            return denominator.IsZero
                ? NotANumber
                : WithExactness(Fraction.Reduce(Digits.Parse(whole, radix), denominator).ToValue());
        }

        var hasPoint = Accept(".");
        var decimals = hasPoint ? ReadDigits(radix) : [];
        if (whole.IsEmpty && decimals.IsEmpty)
            return null;
        if (!TryReadExponent(out var exponent))
            return null;
        if (!hasPoint && exponent is null)
            return WithExactness(Bignum.Of(Digits.Parse(whole, radix)));
        if (radix == 10 && isExact != true)
            return Value.From(double.Parse($"0{whole}.{decimals}0e{exponent ?? 0}", CultureInfo.InvariantCulture));

        var significand = Bignum.Of(Digits.Parse([.. whole, .. decimals], radix));
        var exact = Arithmetic.Multiply(
            significand, Powers.Expt(Value.From(radix), Bignum.Of((exponent ?? 0) - decimals.Length)));
        return isExact == true ? exact : Tower.ToInexact(exact);
    }

    private bool TryReadExponent(out BigInteger? exponent)
    {
        exponent = null;
        if (radix != 10 || !(Accept("e") || Accept("s") || Accept("f") || Accept("d") || Accept("l")))
            return true;

        var isNegative = Accept("-");
        _ = isNegative || Accept("+");
        var digits = ReadDigits(10);

        // Any larger exponent gives the same zero, infinity or refusal.
        var magnitude = BigInteger.Min(Digits.Parse(digits, 10), 999_999_999);
        exponent = isNegative ? -magnitude : magnitude;
        return !digits.IsEmpty;
    }

    private readonly Value WithExactness(Value exact) => isExact == false ? Tower.ToInexact(exact) : exact;

    private ReadOnlySpan<char> ReadDigits(int digitRadix)
    {
        var count = 0;
        while (count < rest.Length && Digits.IsDigit(rest[count], digitRadix))
            count++;
        var digits = rest[..count];
        rest = rest[count..];
        return digits;
    }

    private bool Accept(string word)
    {
        var isNext = rest.StartsWith(word, StringComparison.OrdinalIgnoreCase);
        if (isNext)
            rest = rest[word.Length..];
        return isNext;
    }
}
