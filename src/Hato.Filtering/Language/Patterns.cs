using System.Text.RegularExpressions;
using Hato.Scheme;
using Hato.Scheme.Data;
using Hato.Scheme.Sandbox;

namespace Hato.Filtering.Language;

/// <summary>
/// A filter's regular expressions, each compiled once: .NET's syntax, and POSIX classes such as [[:digit:]].
/// </summary>
internal sealed partial class Patterns(TimeSpan timeLimit)
{
    private const int MostKept = 512;

    private readonly Dictionary<(string Pattern, bool IsWhole), Regex> compiled = [];

    public Match Match(string pattern, string text, bool isWhole)
    {
        var regex = Compile(pattern, isWhole);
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

    private Regex Compile(string pattern, bool isWhole)
    {
        if (compiled.TryGetValue((pattern, isWhole), out var regex))
            return regex;
        if (pattern.Length > FilterLimits.PatternLength)
            throw Errors.General($"a regular expression may have {FilterLimits.PatternLength:N0} characters at most");
        if (compiled.Count == MostKept)
            compiled.Clear();

        try
        {
            // Checked by itself first, so that an error quotes what the user wrote and ")(" cannot pass.
            var expanded = PosixClass().Replace(pattern, ExpandClass);
            regex = new Regex(expanded, RegexOptions.CultureInvariant, timeLimit);
            return compiled[(pattern, isWhole)] = isWhole
                ? new Regex($@"\A(?:{expanded})\z", regex.Options, timeLimit)
                : regex;
        }
        catch (RegexParseException error)
        {
            throw Errors.General(error.Message);
        }
    }
}
