using System.Text;
using System.Text.RegularExpressions;
using Hato.Scheme.Data;

namespace Hato.Filtering.Matching;

/// <summary>A POSIX extended regular expression, whose characters and cases are those of a comparator.</summary>
internal sealed class PosixRegex
{
    // Bytes above ASCII stand as characters for private use, which have no case and are in no class.
    private const char ByteZero = '\uE000';

    private readonly Regex regex;
    private readonly bool isOfBytes;
    private readonly bool isFirstLongest;

    /// <exception cref="Scheme.SchemeException">It is not a regular expression.</exception>
    public PosixRegex(string pattern, Comparator comparator, TimeSpan timeLimit)
    {
        isOfBytes = comparator != Comparator.UnicodeCasemap;
        var options = RegexOptions.CultureInvariant | RegexOptions.Singleline
            | (comparator == Comparator.Octet ? 0 : RegexOptions.IgnoreCase);
        try
        {
            var syntax = new PosixSyntax(Spell(pattern));
            (regex, isFirstLongest) = (new Regex(syntax.Translation, options, timeLimit), !syntax.HasChoices);
        }
        catch (Exception mistake) when (mistake is FormatException or RegexParseException)
        {
            var reason = (mistake as RegexParseException)?.Error switch
            {
                null => mistake.Message,
                RegexParseError.ReversedCharacterRange or RegexParseError.ReversedQuantifierRange =>
                    "a range is reversed",
                RegexParseError.UndefinedNumberedReference => "it refers to a group that it does not have",
                _ => "it is malformed",
            };
            throw Errors.General($"\"{pattern}\" is not a POSIX regular expression: {reason}");
        }
    }

    /// <summary>Null if it does not match. Otherwise, the way to get all that it matched and then each group.</summary>
    public Func<string[]>? Match(string text)
    {
        var spelled = Spell(text);
        return regex.MatchInTime(spelled) is { Success: true } first
            ? () => [.. Longest(spelled, first).Groups.Values.Select(group => Unspell(group.Value))]
            : null;
    }

    // .NET takes the first way that fits, and POSIX the longest (XBD 9.1).
    private Match Longest(string text, Match match)
    {
        while (!isFirstLongest && match.Index + match.Length is var end && end < text.Length
            && new Regex($@"\G(?:{regex})(?<=.{{{end + 1}}})", regex.Options, regex.MatchTimeout)
                .MatchInTime(text, match.Index) is { Success: true } longer)
        {
            match = longer;
        }

        return match;
    }

    private string Spell(string text) => !isOfBytes || Ascii.IsValid(text)
        ? text
        : new(Array.ConvertAll(Encoding.UTF8.GetBytes(text), each => (char)(each < 0x80 ? each : ByteZero + each)));

    private string Unspell(string text) => !isOfBytes || Ascii.IsValid(text)
        ? text
        : Encoding.UTF8.GetString([.. text.Select(each => (byte)each)]);
}
