using System.Buffers;
using System.Text;
using UtfUnknown;

namespace Hato.Mail.Headers;

/// <summary>Finds the charset of text whose label may be missing or wrong.</summary>
internal static class CharsetDetection
{
    private const int SampleBytes = 1024;
    private const float EnoughToOverrule = 0.6f;
    private const float EnoughWithoutLabel = 0.2f;

    public static Encoding Choose(ReadOnlySpan<byte> text, string? label)
    {
        if (Wide(text, label) is { } wide)
            return wide;
        var first = text.IndexOfAnyExceptInRange((byte)0, (byte)127);
        if (first < 0)
            return text.IndexOf("\e$"u8) >= 0 ? Iso2022(label) : Encoding.UTF8;

        var sample = text[first..Math.Min(text.Length, first + SampleBytes)];
        if (IsMostlyUtf8(sample))
            return Encoding.UTF8;

        var declared = Charsets.Find(label) is { } found && Charsets.Fallback(found) == found ? found : null;
        if (IsMostlyLatin(sample) && declared is null or { IsSingleByte: true })
            return Charsets.Fallback(declared);
        if (declared is { IsSingleByte: false } && Fits(sample, declared))
            return declared;

        var isTrusted = declared is { IsSingleByte: true, CodePage: not (1252 or 28591 or 28605) };
        return CharsetDetector.DetectFromBytes(sample.ToArray()).Detected is { Encoding: { } detected } guess
            && guess.Confidence >= (isTrusted ? EnoughToOverrule : EnoughWithoutLabel)
                ? detected
                : Charsets.Fallback(declared);
    }

    // Text in UTF-16 has a mark, or else a lone zero byte in each line end and space.
    private static Encoding? Wide(ReadOnlySpan<byte> text, string? label)
    {
        if (text is [0xFF, 0xFE, ..] or [0xFE, 0xFF, ..])
            return text[0] == 0xFF ? Encoding.Unicode : Encoding.BigEndianUnicode;
        var start = text[..Math.Min(text.Length, SampleBytes)];
        if (start.IndexOf((byte)0) is not (>= 0 and var zero))
            return null;
        if (Charsets.Find(label) is (UnicodeEncoding or UTF32Encoding) and var declared)
            return declared;
        var isWide = start.Count((byte)0) > start.Length / 8 && start.IndexOf("\0\0\0"u8) < 0;
        return !isWide ? null : zero % 2 == 1 ? Encoding.Unicode : Encoding.BigEndianUnicode;
    }

    private static Encoding Iso2022(string? label) =>
        Charsets.Find(label?.StartsWith("iso-2022", StringComparison.OrdinalIgnoreCase) == true ? label : null)
        ?? Charsets.Find("iso-2022-jp")!;

    // No other charset's text comes near this by chance, and UTF-8 is often cut short or has a stray byte.
    private static bool IsMostlyUtf8(ReadOnlySpan<byte> sample)
    {
        var (valid, invalid) = (0, 0);

        // It ends early once the rest could not make up for the mistakes.
        for (int length; !sample.IsEmpty && valid + (sample.Length / 2) > 4 * invalid; sample = sample[length..])
        {
            var status = Rune.DecodeFromUtf8(sample, out _, out length);
            valid += status == OperationStatus.Done && length > 1 ? 1 : 0;
            invalid += status == OperationStatus.InvalidData ? 1 : 0;
        }

        return valid > 4 * invalid;
    }

    // In other scripts, bytes above 127 come in runs.
    private static bool IsMostlyLatin(ReadOnlySpan<byte> sample)
    {
        var (high, inRuns) = (0, 0);
        for (var i = 0; i < sample.Length && (inRuns < 3 || inRuns * 5 < high + sample.Length - i); i++)
        {
            high += sample[i] >> 7;
            inRuns += i > 0 && sample[i] >= 128 && sample[i - 1] >= 128 && sample[i] != sample[i - 1] ? 1 : 0;
        }

        return inRuns < 3 || inRuns * 5 < high;
    }

    // Double-byte charsets accept much of each other's text, but as characters for private use or half-width kana.
    private static bool Fits(ReadOnlySpan<byte> sample, Encoding charset)
    {
        Span<char> text = stackalloc char[charset.GetMaxCharCount(sample.Length)];
        var (odd, high) = (-sample.Count((byte)'?'), 0);
        foreach (var character in text[..charset.GetChars(sample, text)])
        {
            var isOdd = character is '?' or '\uFFFD' or '\u30FB' or (>= '\uE000' and <= '\uF8FF')
                or (>= '\uFF61' and <= '\uFF9F');
            (odd, high) = (odd + (isOdd ? 1 : 0), high + (character > 127 ? 1 : 0));
        }

        return odd <= 1 + (high / 20);
    }
}
