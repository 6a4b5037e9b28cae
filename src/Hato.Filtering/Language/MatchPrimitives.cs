using Hato.Filtering.Matching;
using Hato.Scheme;
using Hato.Scheme.Data;
using Hato.Scheme.Primitives;
using Hato.Scheme.Sandbox;

namespace Hato.Filtering.Language;

/// <summary>Sieve's match types. Each is true if any of some texts matches any of some keys.</summary>
internal static class MatchPrimitives
{
    [Primitive("any-is?")]
    public static bool Is(Value texts, Value keys, Value? comparator = null) =>
        Any(texts, keys, ComparatorOf(comparator), static (text, key, how) => how.Shortcut(key) is { } shortcut
            ? text.Equals(key, shortcut)
            : how.KeyOf(text).SequenceEqual(how.KeyOf(key)));

    [Primitive("any-contains?")]
    public static bool Contains(Value texts, Value keys, Value? comparator = null) =>
        Any(texts, keys, ForParts(comparator), static (text, key, how) =>
        {
            // The search is quadratic at worst, and both sides can come from a message.
            Budget.Reserve(nanoseconds: (double)Math.Max(text.Length - key.Length, 0) * key.Length / 16);
            return how.Shortcut(key) is { } shortcut
                ? text.Contains(key, shortcut)
                : how.KeyOf(text).IndexOf(how.KeyOf(key)) >= 0;
        });

    [Primitive("any-matches?")]
    public static bool Matches(FilterRun run, Value texts, Value keys, Value? comparator = null) =>
        Any(texts, keys, ForParts(comparator), (text, key, how) =>
        {
            if (run.Patterns.WildcardOf(key, how).Match(text) is not { } taken)
                return false;
            run.MatchGroups = new(() => taken, text.Length);
            return true;
        });

    [Primitive("any-regex?")]
    public static bool MatchesRegex(FilterRun run, Value texts, Value keys, Value? comparator = null) =>
        Any(texts, keys, ForParts(comparator), (text, key, how) =>
        {
            if (run.Patterns.PosixRegexOf(key, how).Match(text) is not { } findGroups)
                return false;
            run.MatchGroups = new(findGroups, text.Length);
            return true;
        });

    [Primitive("any-compares?")]
    public static bool Compares(Value texts, Value relation, Value keys, Value? comparator = null)
    {
        var signs = Texts.Choice(relation, "<", "<=", "=", "<>", ">=", ">");
        return Any(texts, keys, ComparatorOf(comparator), (text, key, how) =>
            signs.Contains("<=>"[Math.Sign(how.KeyOf(text).SequenceCompareTo(how.KeyOf(key))) + 1]));
    }

    [Primitive("match-group")]
    public static string Group(FilterRun run, int index) =>
        VariablePrimitives.Shorten(run.MatchGroups.Texts.ElementAtOrDefault(index) ?? "");

    [Primitive("saved-match-groups")]
    public static MatchGroups Save(FilterRun run) => run.MatchGroups;

    [Primitive("restore-match-groups")]
    public static void Restore(FilterRun run, MatchGroups saved) => run.MatchGroups = saved;

    [Primitive("forget-match-groups")]
    public static void Forget(FilterRun run) => run.MatchGroups = MatchGroups.None;

    [Primitive("non-empty")]
    public static Value NonEmpty(Value texts) => Texts.ToList(Texts.From(texts).Where(text => text != ""));

    private static Comparator ForParts(Value? name) => ComparatorOf(name) is not Comparator.AsciiNumeric and var how
        ? how
        : throw Errors.General("'ascii-numeric compares whole texts, and not parts of them");

    private static bool Any(Value texts, Value keys, Comparator how, Func<string, string, Comparator, bool> matches)
    {
        foreach (var text in new Texts(texts))
        {
            foreach (var key in new Texts(keys))
            {
                Budget.Work(text.Length + key.Length);
                if (matches(text, key, how))
                    return true;
            }
        }

        return false;
    }

    private static Comparator ComparatorOf(Value? name) =>
        name is null
            ? Comparator.AsciiCasemap
            : Texts.Choice(name.Value, "ascii-casemap", "octet", "ascii-numeric", "unicode-casemap") switch
            {
                "ascii-casemap" => Comparator.AsciiCasemap,
                "octet" => Comparator.Octet,
                "unicode-casemap" => Comparator.UnicodeCasemap,
                _ => Comparator.AsciiNumeric,
            };
}

/// <summary>All that the last pattern matched, and then what each of its wildcards or groups did.</summary>
/// <param name="find">Works those out, which few filters need.</param>
/// <param name="length">That of the text that was searched.</param>
internal sealed class MatchGroups(Func<string[]> find, int length) : HeapObject
{
    public const string Expected = "match groups";

    private string[]? texts;

    public static MatchGroups None { get; } = new(() => [], 0);

    public string[] Texts => texts ??= find();

    public override void Measure(HeapMeter meter) =>
        meter.Add(32 + (4L * length) + (texts?.Sum(text => 2L * text.Length) ?? 0));
}
