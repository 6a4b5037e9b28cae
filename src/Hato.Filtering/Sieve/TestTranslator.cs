using Hato.Configuration;
using Hato.Filtering.Language;
using Hato.Filtering.Matching;
using Hato.Scheme.Expansion;
using static Hato.Filtering.Sieve.Operand;

namespace Hato.Filtering.Sieve;

/// <summary>
/// Translates tests. Most become a list of texts from the message, and a way to match keys with them.
/// </summary>
internal sealed class TestTranslator(Extensions extensions, SieveStrings strings)
{
    private static readonly TagUsage[] Matching =
    [
        new(":comparator", Takes: Operand.String), new(":is", Group: "match"), new(":contains", Group: "match"),
        new(":matches", Group: "match"), new(":regex", "regex", Group: "match"),
        new(":value", "relational", Operand.String, "match"), new(":count", "relational", Operand.String, "match"),
    ];

    private static readonly TagUsage[] AddressParts =
    [
        new(":all", Group: "part"), new(":localpart", Group: "part"), new(":domain", Group: "part"),
        new(":user", "subaddress", Group: "part"), new(":detail", "subaddress", Group: "part"),
    ];

    private static readonly TagUsage[] Indexing = [new(":index", "index", Number), new(":last", "index")];

    private static readonly TagUsage Zone = new(":zone", Takes: Operand.String, Group: "zone");

    private static readonly Dictionary<string, Usage> Usages = new()
    {
        ["true"] = new(null, []),
        ["false"] = new(null, []),
        ["not"] = new(null, []),
        ["allof"] = new(null, []),
        ["anyof"] = new(null, []),
        ["exists"] = new(null, [Strings]),
        ["size"] = new(null, [Number], new(":over", Group: "side"), new(":under", Group: "side")),
        ["header"] = new(null, [Strings, Strings], [.. Matching, .. Indexing]),
        ["address"] = new(null, [Strings, Strings], [.. Matching, .. AddressParts, .. Indexing]),
        ["envelope"] = new("envelope", [Strings, Strings], [.. Matching, .. AddressParts]),
        ["string"] = new("variables", [Strings, Strings], Matching),
        ["hasflag"] = new("imap4flags", [Strings, Strings], Matching) { FirstIsOptional = true },
        ["mailboxexists"] = new("mailbox", [Strings]),
        ["currentdate"] = new("date", [Operand.String, Strings], [.. Matching, Zone]),
        ["date"] = new(
            "date",
            [Operand.String, Operand.String, Strings],
            [.. Matching, .. Indexing, Zone, new(":originalzone", Group: "zone")]),
        ["body"] = new(
            "body",
            [Strings],
            [.. Matching, new(":raw", Group: "form"), new(":text", Group: "form"), new(
                ":content", null, Strings, "form")]),
        ["duplicate"] = new(
            "duplicate",
            [],
            new(":handle", Takes: Operand.String),
            new(":header", null, Operand.String, "id"),
            new(":uniqueid", null, Operand.String, "id"),
            new(":seconds", Takes: Number),
            new(":last")),
    };

    private static readonly Dictionary<string, string> Relations = new()
    {
        ["gt"] = ">",
        ["ge"] = ">=",
        ["lt"] = "<",
        ["le"] = "<=",
        ["eq"] = "=",
        ["ne"] = "<>",
    };

    /// <summary>The one test that a command or test must have.</summary>
    public Syntax TestOf(SieveForm owner) => owner is { Tests: [var test], HasTestList: false }
        ? Translate(test)
        : throw owner.Name.Error($"{owner.Name.Text} takes one test, without brackets; anyof and allof take several");

    private static Syntax? IndexOf(BoundForm test) => (test[":index"]?.Value!.Start, test[":last"]) switch
    {
        (null, null) => null,
        (null, var last) => throw last.Word.Error(":last needs :index"),
        ({ Number: 0 or > int.MaxValue } index, _) => throw index.Error("fields are counted from 1"),
        var (index, last) => index.Constant(last is null ? index.Number : -index.Number),
    };

    // It is addresses that are counted, whether or not they have the part (RFC 5231 4.2).
    private static Syntax PartOf(BoundForm test, Syntax addresses) =>
        test["part"] is { Name: not "all" } part && test["match"]?.Name != "count"
            ? part.Word.Call("address-parts", part.Word.Quoted(part.Name), addresses)
            : addresses;

    private Syntax Translate(SieveForm form)
    {
        var test = Usage.Bind(form, Usages, "test", extensions);
        var (at, operands) = (test.Name, test.Operands);
        return at.Text switch
        {
            "not" => at.Call("not", TestOf(form)),
            "allof" or "anyof" => form.HasTestList
                ? at.Call(at.Text == "allof" ? "and" : "or", form.Tests.Select(Translate))
                : throw at.Error($"{at.Text} takes tests in brackets, as in {at.Text} (true, false)"),
            _ when form.Tests is [var extra, ..] =>
                throw extra.Name.Error($"expected \"{{\" or \",\", not {extra.Name}"),
            "true" or "false" => at.Constant(at.Text == "true"),
            "exists" => Each(at, "header", operands[0]),
            "mailboxexists" => Each(at, "folder-exists?", operands[0]),
            "size" => at.Call(
                (test["side"] ?? throw at.Error("size needs :over or :under")).Name == "over" ? ">" : "<",
                at.Call("size"),
                at.Constant(operands[0].Start.Number)),
            "duplicate" => Duplicate(test),
            _ => Match(test, TextsOf(test)),
        };
    }

    private Syntax Each(Token at, string procedure, SieveArgument names) =>
        names.Strings!.Select(name => at.Call(procedure, strings.One(name))).ToList() is var calls
            && calls is [var only]
            ? only
            : at.Call("and", calls);

    private Syntax Duplicate(BoundForm test)
    {
        var at = test.Name;
        var id = test["id"] switch
        {
            null => at.Call("message-id"),
            { Name: "header" } tag => at.Call("header", strings.One(tag.Value!.Start)),
            var tag => strings.One(tag.Value!.Start),
        };
        return at.Call("seen-before?", [id, .. Options.Of(test, strings, ":handle", ":seconds", ":last")]);
    }

    private Syntax TextsOf(BoundForm test)
    {
        var (at, first) = (test.Name, test.Operands[0]);
        return at.Text switch
        {
            "header" => at.Call("header-values", strings.Many(first), IndexOf(test)),
            "address" => PartOf(test, at.Call("address-values", strings.Many(first), IndexOf(test))),
            "envelope" => PartOf(
                test, at.Call("envelope-values", strings.Many(first, part => FieldPrimitives.IsSenderPart(part)))),
            "string" => strings.Many(first),
            "hasflag" when test.Operands is [_] => at.Call("flags"),
            "hasflag" => at.Call("flag-list", first.Strings!.Select(FlagVariable)),
            "date" => DateOf(test, at.Call("date-values", strings.One(first.Start), IndexOf(test))),
            "currentdate" => DateOf(test, at.Call("current-date-value")),
            _ => test["form"] switch
            {
                { Name: "content" } tag => at.Call("body-content", strings.Many(tag.Value!)),
                var tag => at.Call($"body-{tag?.Name ?? "text"}"),
            },
        };
    }

    /// <summary>A variable that holds flags.</summary>
    public Syntax FlagVariable(Token name) => extensions.Has("variables")
        ? strings.Variable(name)
        : throw name.Error("a variable needs require \"variables\"; at the top of the script");

    private SyntaxList DateOf(BoundForm test, Syntax dates)
    {
        var at = test.Name;
        var part = strings.Many(test.Operands[^2], DatePrimitives.FormatOf);
        var zone = test["zone"] switch
        {
            null => null,
            { Value: { } offset } => strings.Many(offset, text => DatePrimitives.ParseZone(text)),
            _ => at.Quoted("original"),
        };
        return at.Call("date-parts", part, dates, zone);
    }

    private SyntaxList Match(BoundForm test, Syntax texts)
    {
        var (at, match) = (test.Name, test["match"]);
        var (kind, comparator) = (match?.Name ?? "is", ComparatorOf(test));
        if (comparator == "ascii-numeric" && kind is "contains" or "matches" or "regex")
            throw match!.Word.Error($"i;ascii-numeric compares whole numbers, so it cannot go with :{kind}");

        var keys = strings.Many(test.Operands[^1], kind == "regex" ? PosixRegex.Check : null);
        if (at.Text == "hasflag" && test.Operands[^1].Strings!.Any(key => key.Text.AsSpan().ContainsAny(" $")))
            keys = at.Call("flag-list", keys);
        var how = comparator == "ascii-casemap" ? null : at.Quoted(comparator);
        if (kind is not ("value" or "count"))
        {
            // RFC 5173 6: a search of the body sets no match variables.
            var search = at.Call($"any-{kind}?", texts, keys, how);
            return at.Text == "body" && kind is "matches" or "regex" && extensions.Has("variables")
                ? at.Call("keeping-match-groups", search)
                : search;
        }

        // An empty string or sender counts as none (RFC 5229 5, RFC 5231 4.2).
        if (kind == "count")
            texts = at.Call("length", at.Text is "string" or "envelope" ? at.Call("non-empty", texts) : texts);
        var word = match!.Value!.Start;
        var relation = Relations.GetValueOrDefault(strings.Decode(word).ToLowerInvariant())
            ?? throw word.Error($"a relation is one of {string.Join(", ", Relations.Keys)}");
        return at.Call("any-compares?", texts, at.Quoted(relation), keys, how);
    }

    private string ComparatorOf(BoundForm test)
    {
        if (test[":comparator"]?.Value!.Start is not { } word)
            return "ascii-casemap";
        string[] known = ["i;ascii-casemap", "i;octet", "i;ascii-numeric"];
        var name = strings.Decode(word);
        if (!known.Contains(name))
            throw word.Error($"there is no comparator \"{name}\"; {Spelling.Suggest(name, known, "there are")}");
        extensions.Demand(name == "i;ascii-numeric" ? $"comparator-{name}" : null, word);
        return name[2..];
    }
}
