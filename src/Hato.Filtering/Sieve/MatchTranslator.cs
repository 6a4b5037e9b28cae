using System.Text.RegularExpressions;
using Hato.Configuration;
using Hato.Filtering.Matching;
using Hato.Scheme.Expansion;

namespace Hato.Filtering.Sieve;

/// <summary>Translates a match type, a comparator and an index, which many tests share.</summary>
internal static class MatchTranslator
{
    private static readonly Dictionary<string, string> Relations = new()
    {
        ["gt"] = ">",
        ["ge"] = ">=",
        ["lt"] = "<",
        ["le"] = "<=",
        ["eq"] = "=",
        ["ne"] = "<>",
    };

    /// <summary>Whether some texts match the keys that are a form's last operand.</summary>
    public static SyntaxList Translate(BoundForm test, Syntax texts, ScriptScope scope)
    {
        var (at, match, strings) = (test.Name, test["match"], scope.Strings);
        var (kind, comparator) = (match?.Name ?? "is", ComparatorOf(test, scope));
        if (comparator == "ascii-numeric" && kind is "contains" or "matches" or "regex")
            throw match!.Word.Error($"i;ascii-numeric compares whole numbers, so it cannot go with :{kind}");

        var characters = comparator == "unicode-casemap" ? Comparator.UnicodeCasemap : Comparator.Octet;
        var keys = strings.Many(
            test.Operands[^1],
            kind == "regex" ? key => new Patterns(Regex.InfiniteMatchTimeout).PosixRegexOf(key, characters) : null);
        if (at.Text == "hasflag" && test.Operands[^1].Strings!.Any(key => key.Text.AsSpan().ContainsAny(" $")))
            keys = at.Call("flag-list", keys);
        var how = comparator == "ascii-casemap" ? null : at.Quoted(comparator);
        if (kind is not ("value" or "count"))
        {
            // RFC 5173 6: a search of the body sets no match variables.
            var search = at.Call($"any-{kind}?", texts, keys, how);
            return at.Text == "body" && kind is "matches" or "regex" && scope.Extensions.Has("variables")
                ? at.Call("keeping-match-groups", search)
                : search;
        }

        // An empty string or sender counts as none (RFC 5229 5, RFC 5231 4.2).
        var isList = at.Text is "header" or "address" or "hasflag" or "date" or "currentdate" or "body";
        if (kind == "count")
            texts = at.Call("length", isList ? texts : at.Call("non-empty", texts));
        var word = match!.Value!.Start;
        var relation = Relations.GetValueOrDefault(strings.Decode(word).ToLowerInvariant())
            ?? throw word.Error($"a relation is one of {string.Join(", ", Relations.Keys)}");
        return at.Call("any-compares?", texts, at.Quoted(relation), keys, how);
    }

    public static Syntax? IndexOf(BoundForm test) => (test[":index"]?.Value!.Start, test[":last"]) switch
    {
        (null, null) => null,
        (null, var last) => throw last.Word.Error(":last needs :index"),
        ({ Number: 0 or > int.MaxValue } index, _) => throw index.Error("fields are counted from 1"),
        var (index, last) => index.Constant(last is null ? index.Number : -index.Number),
    };

    private static string ComparatorOf(BoundForm test, ScriptScope scope)
    {
        if (test[":comparator"]?.Value!.Start is not { } word)
            return "ascii-casemap";
        string[] known = ["i;ascii-casemap", "i;octet", "i;ascii-numeric", "i;unicode-casemap"];
        var name = scope.Strings.Decode(word);
        if (!known.Contains(name))
            throw word.Error($"there is no comparator \"{name}\"; {Spelling.Suggest(name, known, "there are")}");
        scope.Extensions.Demand(name is "i;ascii-numeric" or "i;unicode-casemap" ? $"comparator-{name}" : null, word);
        return name[2..];
    }
}
