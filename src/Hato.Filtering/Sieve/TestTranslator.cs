using Hato.Filtering.Language;
using Hato.Scheme.Expansion;

namespace Hato.Filtering.Sieve;

/// <summary>
/// Translates tests. Most become a list of texts from the message, and a way to match keys with them.
/// </summary>
internal sealed class TestTranslator(ScriptScope scope)
{
    private SieveStrings Strings => scope.Strings;

    /// <summary>The one test that a command or test must have.</summary>
    public Syntax TestOf(SieveForm owner) => owner is { Tests: [var test], HasTestList: false }
        ? Translate(test)
        : throw owner.Name.Error($"{owner.Name.Text} takes one test, without brackets; anyof and allof take several");

    /// <summary>
    /// A test's answer, if ihave makes that known now. What it keeps from running may use any extension (RFC 5463 4).
    /// </summary>
    public bool? AnswerOf(Syntax test) => test switch
    {
        Literal known when scope.Extensions.Has("ihave") => known.Value.IsTrue,
        SyntaxList { Items: [Identifier { Text: "begin" }, _, var last] } => AnswerOf(last),
        _ => null,
    };

    // It is addresses that are counted, whether or not they have the part (RFC 5231 4.2).
    private static Syntax PartOf(BoundForm test, Syntax addresses) =>
        test["part"] is { Name: not "all" } part && test["match"]?.Name != "count"
            ? part.Word.Call("address-parts", part.Word.Quoted(part.Name), addresses)
            : addresses;

    private static Syntax AllOf(Token at, IEnumerable<Syntax> tests) =>
        tests.ToList() is var all && all is [var only] ? only : at.Call("and", all);

    private Syntax Translate(SieveForm form)
    {
        var test = Usage.Bind(form, Usages.Tests, "test", scope.Extensions);
        var (at, operands) = (test.Name, test.Operands);
        return at.Text switch
        {
            "not" => TestOf(form) is var inner && inner is Literal && AnswerOf(inner) is { } known
                ? at.Constant(!known)
                : at.Call("not", inner),
            "allof" or "anyof" => form.HasTestList
                ? Join(at, form.Tests)
                : throw at.Error($"{at.Text} takes tests in brackets, as in {at.Text} (true, false)"),
            _ when form.Tests is [var extra, ..] =>
                throw extra.Name.Error($"expected \"{{\" or \",\", not {extra.Name}"),
            "true" or "false" => at.Constant(at.Text == "true"),
            "ihave" => at.Constant(scope.Extensions.TryEnable(
                [.. operands[0].Strings!.Select(name => Strings.Constant(name, "an extension's name"))])),
            "exists" => Exists(test),
            "mailboxexists" => Each(operands[0], name => at.Call("folder-exists?", name)),
            "mailboxidexists" => at.Constant(false),
            "specialuse_exists" => Each(operands[^1], use => HasUse(test, use)),
            "valid_notify_method" => Each(operands[0], method => at.Call("notify-method?", method)),
            "size" => at.Call(
                (test["side"] ?? throw at.Error("size needs :over or :under")).Name == "over" ? ">" : "<",
                at.Call("size"),
                at.Constant(operands[0].Start.Number)),
            "duplicate" => Duplicate(test),
            "filter" or "execute" => ProgramTranslator.Translate(test, scope),

            // What there is none of cannot be counted either (RFC 5183 4, RFC 5435 5).
            "environment" or "notify_method_capability" when test["match"]?.Name == "count" =>
                at.Call("and", TextsOf(test), MatchTranslator.Translate(test, TextsOf(test), scope)),
            _ => MatchTranslator.Translate(test, TextsOf(test), scope),
        };
    }

    private Syntax Join(Token at, IReadOnlyList<SieveForm> forms)
    {
        var (settling, tests) = (at.Text == "anyof", new List<Syntax>());
        foreach (var test in forms.Select(Translate))
        {
            // Those before it still run, since they may set variables.
            if (AnswerOf(test) == settling)
                return tests is [] ? test : at.Call("begin", at.Call(settling ? "or" : "and", tests), test);
            if (AnswerOf(test) is null || test is not Literal)
                tests.Add(test);
        }

        return tests is [] ? at.Constant(!settling) : at.Call(settling ? "or" : "and", tests);
    }

    private Syntax Each(SieveArgument names, Func<Syntax, Syntax> test) =>
        AllOf(names.Start, names.Strings!.Select(name => test(Strings.One(name))));

    private Syntax Exists(BoundForm test)
    {
        var at = test.Name;
        if (PartsOf(test) is not { } parts)
            return Each(test.Operands[0], name => at.Call("header", name));
        var hasAll = Each(
            test.Operands[0],
            name => at.Call("pair?", at.Call("part-values", at.Name("part"), name, at.Quoted("text"))));
        return at.Call("any", at.Call("lambda", at.Call("part"), hasAll), parts);
    }

    private SyntaxList HasUse(BoundForm test, Syntax use)
    {
        Forms.Check(use, ActionPrimitives.ParseUse);
        var folder = test.Name.Call("special-folder", use);
        return test.Operands is [var mailbox, _]
            ? test.Name.Call("equal?", folder, Strings.One(mailbox.Start))
            : folder;
    }

    private SyntaxList Duplicate(BoundForm test)
    {
        var at = test.Name;
        var id = test["id"] switch
        {
            null => at.Call("message-id"),
            { Name: "header" } tag => at.Call("header", Strings.One(tag.Value!.Start)),
            var tag => Strings.One(tag.Value!.Start),
        };
        return at.Call("seen-before?", [id, .. Options.Of(test, Strings, ":handle", ":seconds", ":last")]);
    }

    private Syntax TextsOf(BoundForm test)
    {
        var (at, first) = (test.Name, test.Operands[0]);
        return at.Text switch
        {
            "header" => Fields(test, "text"),
            "address" => PartOf(test, Fields(test, "address")),
            "envelope" => PartOf(
                test, at.Call("envelope-values", Strings.Many(first, part => FieldPrimitives.IsSenderPart(part)))),
            "string" => Strings.Many(first),
            "hasflag" when test.Operands is [_] => at.Call("flags"),
            "hasflag" => at.Call("flag-list", first.Strings!.Select(scope.Variable)),
            "date" => DateOf(test, at.Call("date-values", Strings.One(first.Start), MatchTranslator.IndexOf(test))),
            "currentdate" => DateOf(test, at.Call("current-date-value")),
            "environment" => at.Call("environment-item", Strings.One(first.Start)),
            "spamtest" => Level(test, at.Call("spam-level", test[":percent"] is null ? null : at.Quoted("percent"))),
            "virustest" => Level(test, at.Call("virus-level")),

            // Nobody can tell whether the reader of an address is there (RFC 5436 2.2).
            "notify_method_capability" => at.Call(
                "and",
                at.Call("notify-method?", Strings.One(first.Start)),
                at.Call("any-is?", Strings.One(test.Operands[1].Start), at.String("online")),
                at.String("maybe")),
            _ => test["form"] switch
            {
                { Name: "content" } tag => at.Call("body-content", Strings.Many(tag.Value!)),
                var tag => at.Call($"body-{tag?.Name ?? "text"}"),
            },
        };
    }

    // A message that was not tested has the level 0, and the count 0 (RFC 5235 3.1).
    private static SyntaxList Level(BoundForm test, SyntaxList level) =>
        test["match"]?.Name == "count" ? level : test.Name.Call("or", level, test.Name.Constant(0));

    private SyntaxList Fields(BoundForm test, string aspect)
    {
        var (at, names, index) = (test.Name, Strings.Many(test.Operands[0]), MatchTranslator.IndexOf(test));
        if (PartsOf(test) is not { } parts)
            return at.Call($"{at.Text}-values", names, index);
        var what = test["aspect"] is { Value: { } parameters }
            ? Strings.Many(parameters)
            : at.Quoted(test["aspect"]?.Name ?? aspect);
        return at.Call("part-values", parts, names, what, index);
    }

    /// <summary>The list of parts whose headers a test is of, or null if it is of the message's own.</summary>
    private SyntaxList? PartsOf(BoundForm test)
    {
        var (at, hasChildren) = (test.Name, test[":anychild"] is not null);
        if (test[":mime"] is null)
        {
            return (test[":anychild"] ?? test["aspect"]) is { Word: var word }
                ? throw word.Error($"{word.Text} needs :mime")
                : null;
        }

        if (!scope.Loops.TryPeek(out var loop))
            return hasChildren ? at.Call("mime-parts") : at.Call("list", at.Call("car", at.Call("mime-parts")));
        var part = at.Name(loop.Part);
        return hasChildren ? at.Call("cons", part, at.Call("mime-parts", part)) : at.Call("list", part);
    }

    private SyntaxList DateOf(BoundForm test, Syntax dates)
    {
        var at = test.Name;
        var part = Strings.Many(test.Operands[^2], DatePrimitives.FormatOf);
        var zone = test["zone"] switch
        {
            null => null,
            { Value: { } offset } => Strings.Many(offset, text => DatePrimitives.ParseZone(text)),
            _ => at.Quoted("original"),
        };
        return at.Call("date-parts", part, dates, zone);
    }
}
