using System.Text.RegularExpressions;
using Hato.Filtering.Verdicts;
using Hato.Scheme.Data;

namespace Hato.Filtering.Matching;

internal enum Dialect
{
    /// <summary>.NET's syntax, and POSIX classes such as [[:digit:]].</summary>
    Anywhere,

    /// <summary>The same, for the whole of a text.</summary>
    Whole,
}

/// <summary>A filter's regular expressions and wildcards, each compiled once.</summary>
internal sealed partial class Patterns(TimeSpan timeLimit)
{
    private const int MostKept = 512;

    private readonly Dictionary<(string Pattern, Dialect Dialect), Regex> compiled = [];
    private readonly Dictionary<(string Pattern, Comparator Comparator), Wildcard> wildcards = [];
    private readonly Dictionary<(string Pattern, Comparator Comparator), PosixRegex> posix = [];

    public Wildcard WildcardOf(string pattern, Comparator comparator) =>
        wildcards.GetValueOrDefault((pattern, comparator))
        ?? Keep(wildcards, (pattern, comparator), new Wildcard(Limited(pattern), comparator));

    public PosixRegex PosixRegexOf(string pattern, Comparator comparator) =>
        posix.GetValueOrDefault((pattern, comparator))
        ?? Keep(posix, (pattern, comparator), new PosixRegex(Limited(pattern), comparator, timeLimit));

    public Regex Compile(string pattern, Dialect dialect) =>
        compiled.GetValueOrDefault((pattern, dialect))
            ?? Keep(compiled, (pattern, dialect), Build(Limited(pattern), dialect));

    public Match Match(string pattern, string text, Dialect dialect) => Compile(pattern, dialect).MatchInTime(text);

    [GeneratedRegex(@"\[:([a-z]+):\]")]
    private static partial Regex PosixClass();

    private static string Limited(string pattern) => pattern.Length <= FilterLimits.PatternLength
        ? pattern
        : throw Errors.General($"a pattern may have {FilterLimits.PatternLength:N0} characters at most");

    private static T Keep<TKey, T>(Dictionary<TKey, T> kept, TKey key, T pattern)
        where TKey : notnull
    {
        if (kept.Count == MostKept)
            kept.Clear();
        return kept[key] = pattern;
    }

    private Regex Build(string pattern, Dialect dialect)
    {
        const RegexOptions options = RegexOptions.CultureInvariant;
        try
        {
            // Checked by itself first, so that an error quotes what the user wrote and ")(" cannot pass.
            var expanded = PosixClass().Replace(pattern, name => PosixSyntax.MembersOf(name.Groups[1].Value));
            var regex = new Regex(expanded, options, timeLimit);
            return dialect == Dialect.Whole ? new Regex($@"\A(?:{expanded})\z", options, timeLimit) : regex;
        }
        catch (RegexParseException error)
        {
            throw Errors.General(error.Message);
        }
    }
}
