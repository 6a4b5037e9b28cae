using System.Text;
using Hato.Filtering.Verdicts;
using Hato.Scheme;
using Hato.Scheme.Primitives;
using Hato.Scheme.Sandbox;

namespace Hato.Filtering.Language;

/// <summary>Making text as Sieve's variables do (RFC 5229). What is too long is cut short, and is no error.</summary>
internal static class VariablePrimitives
{
    public static string Shorten(string text) => text.Length <= FilterLimits.VariableLength
        ? text
        : text[..(FilterLimits.VariableLength - (char.IsLowSurrogate(text[FilterLimits.VariableLength]) ? 1 : 0))];

    [Primitive("interpolate")]
    public static string Interpolate(params ReadOnlySpan<Value> parts)
    {
        var text = new StringBuilder();
        for (var i = 0; i < parts.Length && text.Length <= FilterLimits.VariableLength; i++)
            text.AppendJoin("", Texts.From(parts[i]));
        return Shorten(text.ToString());
    }

    [Primitive("modify-text")]
    public static string Modify(string text, params ReadOnlySpan<Value> modifiers)
    {
        foreach (var modifier in modifiers)
        {
            Budget.Work(text.Length);
            var first = Math.Min(text.Length, 1);
            text = Shorten(Texts.Choice(
                modifier, "lower", "upper", "lowerfirst", "upperfirst", "quotewildcard", "quoteregex", "encodeurl",
                "length") switch
            {
                "lower" => Recase(text, char.ToLowerInvariant),
                "upper" => Recase(text, char.ToUpperInvariant),
                "lowerfirst" => Recase(text[..first], char.ToLowerInvariant) + text[first..],
                "upperfirst" => Recase(text[..first], char.ToUpperInvariant) + text[first..],
                "quotewildcard" => Quote(text, @"*?\"),
                "quoteregex" => Quote(text, @"\^$.|?*+()[]{}"),
                "encodeurl" => Uri.EscapeDataString(text),
                _ => $"{text.EnumerateRunes().Count()}",
            });
        }

        return text;
    }

    // Only ASCII has case here (4.1.3).
    private static string Recase(string text, Func<char, char> change) =>
        new([.. text.Select(character => char.IsAscii(character) ? change(character) : character)]);

    private static string Quote(string text, string special) =>
        string.Concat(text.Select(character => special.Contains(character) ? $"\\{character}" : $"{character}"));
}
