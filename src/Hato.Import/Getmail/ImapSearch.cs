using System.Globalization;
using System.Text.RegularExpressions;
using Hato.Import.Drafting;
using Hato.Import.Reading;

namespace Hato.Import.Getmail;

/// <summary>An IMAP search (RFC 3501 6.4.4) as the tests of a source's <c>filter</c>.</summary>
internal static partial class ImapSearch
{
    /// <summary>Null if there are none that do the same.</summary>
    public static List<Form>? ToTests(string search)
    {
        var words = new Queue<string>(Word().Matches(search.Trim('\'')).Select(match => match.Value));
        try
        {
            return [.. ReadAll(words, closer: null, depth: 0).Where(test => test.Atom != "all")];
        }
        catch (FormatException)
        {
            return null;
        }
    }

    private static List<Form> ReadAll(Queue<string> words, string? closer, int depth)
    {
        List<Form> tests = [];
        while ((words.TryPeek(out var next) ? next : null) != closer)
            tests.AddRange(Read(words, depth + 1) is var test && test.Head == "and" ? test.Items![1..] : [test]);
        words.TryDequeue(out _);
        return tests;
    }

    private static Form Read(Queue<string> words, int depth)
    {
        return depth > ImportLimits.Depth ? throw new FormatException() : Next().ToLowerInvariant() switch
        {
            "(" => Form.Call("and", ReadAll(words, ")", depth)),
            "not" => Form.Call("not", Inner()),
            "or" => Form.Call("or", Inner(), Inner()),
            "header" => Form.Call("header", Next(), Next()),
            var flag when Flag().IsMatch(flag) => Form.Word(flag),
            var key and ("from" or "to" or "cc" or "bcc" or "subject") => Form.Call("header", key, Next()),
            var key and ("body" or "text" or "keyword" or "unkeyword") => Form.Call(key, Next()),
            var key and ("larger" or "smaller") =>
                Form.Call(key, uint.TryParse(Next(), out var size) ? size : throw new FormatException()),
            var key and ("since" or "before" or "on" or "sentsince" or "sentbefore" or "senton") => Form.Call(
                key, DateTime.ParseExact(Next(), "d-MMM-yyyy", CultureInfo.InvariantCulture)
                    .ToString("yyyy-MM-dd", CultureInfo.InvariantCulture)),
            _ => throw new FormatException(),
        };

        string Next() =>
            words.TryDequeue(out var word) && word.Trim('"') is [_, ..] text ? text : throw new FormatException();

        Form Inner() => Read(words, depth + 1) is var test && test.Walk().All(each => each.Atom != "all") ? test
            : throw new FormatException();
    }

    [GeneratedRegex("""[()]|"[^"]*"|[^\s()]+""")]
    private static partial Regex Word();

    [GeneratedRegex(@"\A(?:all|new|old|recent|(?:un)?(?:seen|answered|flagged|draft|deleted))\z")]
    private static partial Regex Flag();
}
