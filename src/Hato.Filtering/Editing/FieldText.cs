using System.Text;
using System.Text.RegularExpressions;
using Hato.Mail.Headers;
using Hato.Scheme.Data;
using MimeKit;

namespace Hato.Filtering.Editing;

/// <summary>Writes a header field so that it reads back as its value, and so that no value starts another.</summary>
internal static partial class FieldText
{
    // RFC 2047 2 and RFC 5322 2.1.1.
    private const int Width = 76;
    private const int LongestLine = 998;
    private const int BytesInWord = 39;

    private const int LongestName = 200;

    // An encoded word may stand only in some parts of these.
    private static readonly HashSet<string> Structured = new(StringComparer.OrdinalIgnoreCase)
    {
        "From", "Sender", "Reply-To", "To", "Cc", "Bcc", "Resent-From", "Resent-Sender", "Resent-To", "Resent-Cc",
        "Content-Type", "Content-Disposition",
    };

    public static bool IsName(string text) =>
        text.Length is > 0 and <= LongestName && !text.AsSpan().ContainsAnyExceptInRange('!', '~')
            && !text.Contains(':');

    public static string RequireName(string text) => IsName(text)
        ? text
        : throw Errors.General("a header's name is printable ASCII, with no space or colon, and not", text);

    /// <summary>The whole field in ASCII, with LF after each line.</summary>
    public static string Format(string name, string value)
    {
        value = Controls().Replace(value, " ").Trim(' ', '\t');
        if (!Ascii.IsValid(value) && Structured.Contains(name) && FormatStructured(name, value) is { } structured)
            return structured;

        var words = value.Split(' ');
        var (first, last) = (Array.FindIndex(words, NeedsEncoding), Array.FindLastIndex(words, NeedsEncoding));
        if (first >= 0)
            words = [.. words[..first], .. Encode(string.Join(' ', words[first..(last + 1)])), .. words[(last + 1)..]];
        var field = Fold(name, words);
        return IsSound(field) ? field : Fold(name, Encode(value));
    }

    private static string? FormatStructured(string name, string value)
    {
        Charsets.Register();
        var written = Encoding.UTF8.GetString(new Header(name, value).RawValue).ReplaceLineEndings("\n");
        var field = $"{name}:{written.TrimEnd()}\n";
        return written.Trim() != "" && IsSound(field) ? field : null;
    }

    // Text that only looks like an encoded word would be decoded by whoever reads it.
    private static bool NeedsEncoding(string word) =>
        !Ascii.IsValid(word) || word.Contains("=?", StringComparison.Ordinal);

    private static bool IsSound(string field) => field[..^1].Split('\n').Index().All(line =>
        line.Item.Length <= LongestLine
            && (line.Index == 0 || (line.Item is [' ' or '\t', ..] && line.Item.Trim() != "")));

    private static IEnumerable<string> Encode(string text)
    {
        var bytes = Encoding.UTF8.GetBytes(text);
        for (int start = 0, end; start < bytes.Length; start = end)
        {
            // A word holds whole characters (RFC 2047 5).
            for (end = Math.Min(start + BytesInWord, bytes.Length); end < bytes.Length && (bytes[end] & 0xC0) == 0x80;)
                end--;
            yield return $"=?utf-8?B?{Convert.ToBase64String(bytes, start, end - start)}?=";
        }
    }

    private static string Fold(string name, IEnumerable<string> words)
    {
        var (field, lineStart, isFirst) = (new StringBuilder(name).Append(':'), 0, true);
        foreach (var word in words)
        {
            if (!isFirst && word != "" && field.Length - lineStart + 1 + word.Length > Width)
                lineStart = field.Append('\n').Length;
            field.Append(' ').Append(word);
            isFirst = false;
        }

        return field.Append('\n').ToString();
    }

    // A fold in the value is one blank, like any other line end.
    [GeneratedRegex(@"\r?\n[ \t]?|[\p{Cc}-[\t]]")]
    private static partial Regex Controls();
}
