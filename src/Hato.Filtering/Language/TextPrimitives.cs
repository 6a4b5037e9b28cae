using System.Text.RegularExpressions;
using Hato.Filtering.Matching;
using Hato.Scheme;
using Hato.Scheme.Data;
using Hato.Scheme.Primitives;
using Hato.Scheme.Sandbox;
using Hato.Scheme.Text;

namespace Hato.Filtering.Language;

/// <summary>
/// Searching strings. A missing header is <c>#f</c>, so each takes that as a text in which nothing is found.
/// </summary>
internal static class TextPrimitives
{
    [Primitive("string-contains")]
    public static Value Contains(Value text, SchemeString wanted) =>
        text.IsFalse ? text : IndexOf(Argument.String(text).CodePoints, wanted.CodePoints);

    // Folded a character at a time, so that the index is good for the original.
    [Primitive("string-contains-ci")]
    public static Value ContainsIgnoringCase(Value text, SchemeString wanted) =>
        text.IsFalse ? text : IndexOf(Folded(Argument.String(text)), Folded(wanted));

    [Primitive("string-prefix?")]
    public static bool IsPrefix(SchemeString prefix, Value text) =>
        text.IsTrue && Argument.String(text).CodePoints.StartsWith(prefix.CodePoints);

    [Primitive("string-suffix?")]
    public static bool IsSuffix(SchemeString suffix, Value text) =>
        text.IsTrue && Argument.String(text).CodePoints.EndsWith(suffix.CodePoints);

    [Primitive("string-match")]
    public static Value MatchWhole(FilterRun run, string pattern, Value text) =>
        text.IsFalse ? text : Groups(run.Patterns.Match(pattern, Argument.Text(text), Dialect.Whole));

    [Primitive("string-search")]
    public static Value Search(FilterRun run, string pattern, Value text) =>
        text.IsFalse ? text : Groups(run.Patterns.Match(pattern, Argument.Text(text), Dialect.Anywhere));

    [Primitive("string-split")]
    public static Value Split(string text, Value? delimiters = null)
    {
        string[] separators = delimiters switch
        {
            null => [],
            { IsCharacter: true } one => [one.Character.ToString()],
            { } several => [.. Argument.Text(several).EnumerateRunes().Select(character => character.ToString())],
        };
        Budget.Reserve(nanoseconds: (double)text.Length * separators.Length);
        return Lists.OfStrings(text.Split(separators, StringSplitOptions.RemoveEmptyEntries));
    }

    [Primitive("string-trim-both")]
    public static string Trim(string text) => text.Trim();

    private static Value IndexOf(ReadOnlySpan<int> text, ReadOnlySpan<int> wanted)
    {
        // The search is quadratic at worst, and the filter's text can come from a message on both sides.
        Budget.Work(text.Length);
        Budget.Reserve(nanoseconds: (double)Math.Max(text.Length - wanted.Length, 0) * wanted.Length / 16);
        return text.IndexOf(wanted) is >= 0 and var index ? Value.From(index) : Value.False;
    }

    private static int[] Folded(SchemeString text) =>
        Argument.ConvertAll(text.Characters, character => Casing.Fold(character).Value);

    /// <summary>The whole match and then each group, with <c>#f</c> for one that took no part; or <c>#f</c>.</summary>
    private static Value Groups(Match match) =>
        match.Success
            ? Lists.Of(match.Groups.Values.Select(group => Value.From(group.Success ? group.Value : null)))
            : Value.False;
}
