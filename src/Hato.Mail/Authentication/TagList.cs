using System.Text.RegularExpressions;

namespace Hato.Mail.Authentication;

/// <summary>The <c>name=value; ...</c> of signatures, keys and DMARC records (RFC 6376 3.2).</summary>
internal sealed partial class TagList
{
    private const string Space = @"[ \t\r\n]*";

    private static readonly char[] Blanks = [' ', '\t', '\r', '\n'];

    private readonly Dictionary<string, string> values = [];

    public TagList(string text)
    {
        foreach (var tag in text.Split(';').Where(tag => tag.Trim(Blanks) != ""))
        {
            if (tag.Split('=', 2) is not [var name, var value] || !values.TryAdd(name.Trim(Blanks), value.Trim(Blanks)))
                IsWellFormed = false;
        }
    }

    /// <summary>False if a tag has no value or stands twice. The others can still be read.</summary>
    public bool IsWellFormed { get; } = true;

    public string? this[string name] => values.GetValueOrDefault(name);

    /// <summary>Whether a list keeps to the grammar: plain names, no control character, and no empty tag.</summary>
    public static bool IsGrammatical(string text) => Grammar().IsMatch(text);

    /// <summary>A field with the value of its b= tag taken out, which is how it was signed.</summary>
    public static string WithoutSignature(string field)
    {
        var start = field.IndexOf(':') + 1;
        return field[..start] + string.Join(';', field[start..].Split(';').Select(tag =>
            tag.Split('=', 2) is [var name, _] && name.Trim(Blanks) == "b" ? $"{name}=" : tag));
    }

    /// <summary>The items between colons, in lower case.</summary>
    public string[]? List(string name) => this[name]?.ToLowerInvariant().Split(':', StringSplitOptions.TrimEntries);

    /// <summary>Null if it is missing, or not base64.</summary>
    public byte[]? Bytes(string name)
    {
        if (this[name] is not { } written)
            return null;
        var digits = string.Concat(written.Split(Blanks)).TrimEnd('=');
        var bytes = new byte[digits.Length];
        return Convert.TryFromBase64String(digits.PadRight((digits.Length + 3) / 4 * 4, '='), bytes, out var count)
            ? bytes[..count]
            : null;
    }

    /// <summary>Null if it is missing, or not digits. A number too large to hold is the largest that is not.</summary>
    public long? Number(string name) => this[name] is [_, ..] digits && digits.All(char.IsAsciiDigit)
        ? long.TryParse(digits, out var number) ? number : long.MaxValue
        : null;

    [GeneratedRegex($@"\A(?>{Space}[a-zA-Z][a-zA-Z0-9_]*{Space}=[^;\x00-\x08\x0B\x0C\x0E-\x1F\x7F]*(?:;|\z))+{Space}\z")]
    private static partial Regex Grammar();
}
