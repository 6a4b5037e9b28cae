using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using Hato.Scheme.Expansion;

namespace Hato.Filtering.Sieve;

/// <summary>Translates strings, with their encoded characters (RFC 5228 2.4.2.4) and variables (RFC 5229 3).</summary>
/// <param name="extensions">The script's.</param>
/// <param name="globals">The variables that it shares with the scripts that include it, and that it includes.</param>
internal sealed partial class SieveStrings(Extensions extensions, OrderedDictionary<string, Token> globals)
{
    private const string Identifier = "[a-zA-Z_][a-zA-Z0-9_]*";
    private const string GlobalPrefix = "global.";

    private readonly OrderedDictionary<string, Token> variables = [];
    private readonly HashSet<string> shared = [];

    /// <summary>The script's own variables, each of which starts empty.</summary>
    public IEnumerable<Syntax> Definitions => Define(variables);

    public static IEnumerable<Syntax> Define(OrderedDictionary<string, Token> names) =>
        names.Select(each => each.Value.Call("define", each.Value.Name(each.Key), each.Value.String("")));

    /// <summary>Has a plain name mean the global variable from now on (RFC 6609 3.4).</summary>
    public void Share(Token token)
    {
        var name = Decode(token).ToLowerInvariant();
        if (!VariableName().IsMatch(name) || name.Contains('.') || variables.ContainsKey($"${name}"))
            throw token.Error("global takes the plain name of a variable that the script has not used yet");
        shared.Add(name);
    }

    /// <summary>A string that must be known before the script runs.</summary>
    public string Constant(Token token, string what) =>
        Forms.TextOf(One(token)) ?? throw token.Error($"{what} must be spelled out, with no variable in it");

    /// <summary>A string in which variables mean nothing, such as a comparator's name.</summary>
    public string Decode(Token token) => !extensions.Has("encoded-character") ? token.Text
        : Encoded().Replace(token.Text, run =>
            Encoding.UTF8.GetString([.. run.Groups["each"].Captures.SelectMany(each => BytesOf(each.Value, token))]));

    /// <summary>The variable that a string names. A dollar keeps it apart from every name of Scheme's.</summary>
    public Identifier Variable(Token token) => Decode(token) is var name && VariableName().IsMatch(name)
        ? Declare(name, token)
        : throw token.Error("a variable's name is a letter or _, and then letters, digits and _");

    public Syntax One(Token token)
    {
        var text = Decode(token);
        var (parts, end) = (new List<Syntax>(), 0);
        foreach (var reference in extensions.Has("variables") ? Reference().Matches(text) : Enumerable.Empty<Match>())
        {
            parts.AddRange(token.String(text[end..reference.Index]), Refer(reference.Groups[1].Value, token));
            end = reference.Index + reference.Length;
        }

        parts.Add(token.String(text[end..]));
        return parts.FindAll(part => Forms.TextOf(part) != "") switch
        {
            [] => parts[0],
            [var only] => only,
            var several => token.Call("interpolate", several),
        };
    }

    /// <summary>Text for people, whose lines end as Hato's do.</summary>
    public Syntax Prose(Token token) => One(token with { Text = token.Text.Replace("\r\n", "\n") });

    /// <summary>One string, or a list of them.</summary>
    /// <param name="argument">The strings.</param>
    /// <param name="check">Throws for a constant that will not do.</param>
    public Syntax Many(SieveArgument argument, Func<string, object?>? check = null)
    {
        var items = argument.Strings!.Select(One).ToList();
        if (check is not null)
            items.ForEach(item => Forms.Check(item, check));
        return items is [var only] ? only
            : items.TrueForAll(item => item is Literal) ? argument.Start.Call("quote", argument.Start.List(items))
            : argument.Start.Call("list", items);
    }

    private static IEnumerable<byte> BytesOf(string encoded, Token token)
    {
        var parts = encoded[2..^1].Split([':', ' ', '\t', '\r', '\n'], StringSplitOptions.RemoveEmptyEntries);
        return parts[1..].SelectMany(digits =>
            !int.TryParse(digits, NumberStyles.AllowHexSpecifier, null, out var number) || !Rune.IsValid(number)
                ? throw token.Error($"there is no character with the number {digits}")
                : parts[0].Length == "hex".Length
                    ? [(byte)number]
                    : Encoding.UTF8.GetBytes(new Rune(number).ToString()));
    }

    // Neighbours are decoded together, since one character's bytes may be spread over them.
    [GeneratedRegex(
        @"(?<each>\$\{(?:hex:\s*[0-9a-f]{1,2}(?:\s+[0-9a-f]{1,2})*|unicode:\s*[0-9a-f]+(?:\s+[0-9a-f]+)*)\s*\})+",
        RegexOptions.IgnoreCase)]
    private static partial Regex Encoded();

    [GeneratedRegex($@"\$\{{([0-9]+|{Identifier}(?:\.(?:{Identifier}|[0-9]+))*)\}}")]
    private static partial Regex Reference();

    [GeneratedRegex($@"\A(?:(?i:global)\.)?{Identifier}\z")]
    private static partial Regex VariableName();

    private Syntax Refer(string name, Token token) => name switch
    {
        [>= '0' and <= '9', ..] => int.TryParse(name, out var group)
            ? token.Call("match-group", token.Constant(group))
            : throw token.Error($"there cannot be a match variable {name}"),
        _ => Declare(name, token),
    };

    private Identifier Declare(string name, Token token)
    {
        name = name.ToLowerInvariant();
        if (name.Contains('.') && !(extensions.Has("include") && VariableName().IsMatch(name)))
            throw token.Error($"there is no namespace \"{name.Split('.')[0]}\"");

        var spelling = $"${(shared.Contains(name) ? GlobalPrefix : "")}{name}";
        (spelling.Contains('.') ? globals : variables).TryAdd(spelling, token);
        return token.Name(spelling);
    }
}
