using System.Text.RegularExpressions;
using Hato.Filtering.Verdicts;
using Hato.Scheme;
using Hato.Scheme.Data;
using Hato.Scheme.Sandbox;

namespace Hato.Filtering.Matching;

internal enum Dialect
{
    /// <summary>.NET's syntax, and POSIX classes such as [[:digit:]].</summary>
    Anywhere,

    /// <summary>The same, for the whole of a text.</summary>
    Whole,
    Posix,
    PosixIgnoringCase,
}

/// <summary>A filter's regular expressions and wildcards, each compiled once.</summary>
internal sealed partial class Patterns(TimeSpan timeLimit)
{
    private const int MostKept = 512;

    private readonly Dictionary<(string Pattern, Dialect Dialect), Regex> compiled = [];
    private readonly Dictionary<(string Pattern, Comparator Comparator), Wildcard> wildcards = [];

    public Wildcard WildcardOf(string pattern, Comparator comparator) =>
        wildcards.GetValueOrDefault((pattern, comparator))
        ?? Keep(wildcards, (pattern, comparator), new Wildcard(comparator.KeyOf(Limited(pattern))));

    public Regex Compile(string pattern, Dialect dialect) =>
        compiled.GetValueOrDefault((pattern, dialect))
            ?? Keep(compiled, (pattern, dialect), Build(Limited(pattern), dialect));

    public Match Match(string pattern, string text, Dialect dialect)
    {
        var regex = Compile(pattern, dialect);
        try
        {
            var match = regex.Match(text);
            Budget.CheckClock();
            return match;
        }
        catch (RegexMatchTimeoutException)
        {
            throw new TimeLimitException(timeLimit);
        }
    }

    private static string ExpandClass(Match name) => name.Groups[1].Value switch
    {
        "alpha" => @"\p{L}",
        "digit" => "0-9",
        "alnum" => @"\p{L}0-9",
        "upper" => @"\p{Lu}",
        "lower" => @"\p{Ll}",
        "space" => @"\s",
        "blank" => @" \t",
        "punct" => @"\p{P}\p{S}",
        "xdigit" => "0-9A-Fa-f",
        "cntrl" => @"\p{Cc}",
        "graph" => @"\p{L}\p{M}\p{N}\p{P}\p{S}",
        "print" => @"\p{L}\p{M}\p{N}\p{P}\p{S}\p{Zs}",
        _ => throw Errors.General($"there is no character class {name.Value}"),
    };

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
        var isPosix = dialect is Dialect.Posix or Dialect.PosixIgnoringCase;
        var options = RegexOptions.CultureInvariant
            | (isPosix ? RegexOptions.Singleline : 0)
            | (dialect == Dialect.PosixIgnoringCase ? RegexOptions.IgnoreCase : 0);
        try
        {
            // Checked by itself first, so that an error quotes what the user wrote and ")(" cannot pass.
            var expanded = PosixClass().Replace(isPosix ? PosixRegex.Translate(pattern) : pattern, ExpandClass);
            var regex = new Regex(expanded, options, timeLimit);
            return dialect == Dialect.Whole ? new Regex($@"\A(?:{expanded})\z", options, timeLimit) : regex;
        }
        catch (RegexParseException error)
        {
            throw Errors.General(error.Message);
        }
    }
}
