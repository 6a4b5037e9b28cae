using System.Buffers;
using System.Text;
using System.Text.Unicode;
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
        if (Wide(text) is { } wide)
            return wide;
        var first = text.IndexOfAnyExceptInRange((byte)0, (byte)127);
        if (first < 0)
            return text.IndexOf("\e$"u8) >= 0 ? Iso2022(label) : Encoding.UTF8;

        // No other charset's text is valid UTF-8 by chance. It may have been cut short inside a character.
        if (Utf8.IsValid(text[..LengthOfWholeCharacters(text)]) && LengthOfWholeCharacters(text) > first)
            return Encoding.UTF8;

        var sample = text[first..Math.Min(text.Length, first + SampleBytes)];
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

    // Text in UTF-16 has a mark, or else a zero byte in each line end and space.
    private static Encoding? Wide(ReadOnlySpan<byte> text) => text switch
    {
        [0xFF, 0xFE, ..] => Encoding.Unicode,
        [0xFE, 0xFF, ..] => Encoding.BigEndianUnicode,
        _ when text[..Math.Min(text.Length, SampleBytes)] is var start && start.Count((byte)0) > start.Length / 8 =>
            start.IndexOf((byte)0) % 2 == 1 ? Encoding.Unicode : Encoding.BigEndianUnicode,
        _ => null,
    };

    private static Encoding Iso2022(string? label) =>
        Charsets.Find(label?.StartsWith("iso-2022", StringComparison.OrdinalIgnoreCase) == true ? label : null)
        ?? Charsets.Find("iso-2022-jp")!;

    private static int LengthOfWholeCharacters(ReadOnlySpan<byte> text) =>
        Rune.DecodeLastFromUtf8(text, out _, out var last) == OperationStatus.NeedMoreData
            ? text.Length - last
            : text.Length;

    // In other scripts, bytes above 127 come in runs.
    private static bool IsMostlyLatin(ReadOnlySpan<byte> sample)
    {
        var (high, inRuns) = (0, 0);
        for (var i = 0; i < sample.Length; i++)
        {
            high += sample[i] >> 7;
            inRuns += i > 0 && sample[i] >= 128 && sample[i - 1] >= 128 && sample[i] != sample[i - 1] ? 1 : 0;
        }

        return inRuns < 3 || inRuns * 5 < high;
    }

    // Double-byte charsets accept much of each other's text, but as characters for private use or half-width kana.
    private static bool Fits(ReadOnlySpan<byte> sample, Encoding charset)
    {
        var text = charset.GetString(sample);
        var odd = text.Count(character => character is '?' or '\uFFFD' or '\u30FB' or (>= '\uE000' and <= '\uF8FF')
            or (>= '\uFF61' and <= '\uFF9F')) - sample.Count((byte)'?');
        return odd <= 1 + (text.Count(character => character > 127) / 20);
    }
}
