using System.Text;

namespace Hato.Filtering.Matching;

/// <summary>The comparators of RFC 4790 9 and RFC 5051. To the first three, text is its bytes in UTF-8.</summary>
internal enum Comparator
{
    AsciiCasemap,
    Octet,
    AsciiNumeric,
    UnicodeCasemap,
}

internal static class Comparators
{
    /// <summary>Bytes that are equal for two texts if the comparator takes them to be, and sort as it does.</summary>
    public static byte[] KeyOf(this Comparator comparator, string text)
    {
        if (comparator == Comparator.AsciiNumeric)
        {
            // Only the leading digits count, and text with none is above every number.
            var digits = string.Concat(text.TakeWhile(char.IsAsciiDigit));
            text = digits == "" ? "~" : $"{digits.TrimStart('0').Length:D10}{digits.TrimStart('0')}";
        }

        if (comparator == Comparator.UnicodeCasemap)
            text = string.Concat(UnicodeCasemap.Fold(text).Select(each => char.ConvertFromUtf32(each.Character)));

        var bytes = Encoding.UTF8.GetBytes(text);
        for (var i = 0; comparator == Comparator.AsciiCasemap && i < bytes.Length; i++)
            bytes[i] -= (byte)(bytes[i] is >= (byte)'a' and <= (byte)'z' ? 'a' - 'A' : 0);
        return bytes;
    }

    /// <summary>How .NET can compare with a key in the same way, and without copying, if it can.</summary>
    public static StringComparison? Shortcut(this Comparator comparator, string key) => comparator switch
    {
        Comparator.Octet => StringComparison.Ordinal,
        Comparator.AsciiCasemap when Ascii.IsValid(key) => StringComparison.OrdinalIgnoreCase,
        _ => null,
    };
}
