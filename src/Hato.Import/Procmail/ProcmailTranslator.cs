using System.Collections.Immutable;
using Hato.Import.Drafting;
using Hato.Import.Reading;
using Hato.Mail.Files;

namespace Hato.Import.Procmail;

/// <summary>Makes a filter of a procmailrc and the files that it includes.</summary>
internal sealed class ProcmailTranslator : IRecipeParts
{
    private readonly Expander expander;
    private readonly Deliveries deliveries;
    private readonly Assignments assignments;
    private readonly Stack<Inclusion> inclusions = [];
    private int depth;
    private int blocks;
    private long bytes;

    private ProcmailTranslator(Report report, RcVariables? trial)
    {
        expander = new Expander(new RcVariables(report.Home, trial), report);
        deliveries = new Deliveries(expander);
        assignments = new Assignments(expander, deliveries);
    }

    private RcVariables Variables => expander.Variables;

    private Report Report => expander.Report;

    public static void Translate(Translation translation)
    {
        var (file, report) = (translation.File, translation.Report);
        var statements = new RcParser(file, report).Parse();
        if (statements.Exists(statement => statement is Assignment)
            && !statements.Exists(statement => statement is Recipe or Assignment { Value: not null }))
        {
            throw statements[0].Place.Error("expected a recipe or an assignment");
        }

        var trial = new ProcmailTranslator(new Report(report.Home), trial: null);
        trial.TranslateFile(file, statements);
        var translator = new ProcmailTranslator(report, trial.Variables);
        var forms = Code.AsResult(translator.TranslateFile(file, statements).Forms, Code.Return);
        FilterText.Configure(translation, translator.assignments.UsualPlaces, translator.deliveries.FirstMbox);
        FilterText.Write(translation, forms, translator.Variables);
    }

    public Code Translate(Statement statement)
    {
        var code = statement switch
        {
            Assignment { Name: "INCLUDERC" or "SWITCHRC" } include => Include(include),
            Assignment assignment => assignments.Translate(assignment, isConditional: blocks > 0),
            _ => Code.Nothing,
        };
        return code.After([.. statement.Comments, .. expander.ClaimComments()]);
    }

    public (Form? Attempt, Code Then) TranslateAction(Recipe recipe, bool isWatched)
    {
        var (place, isCopy) = (recipe.Action.Place, recipe.Has('c'));
        switch (recipe.Action)
        {
            case RecipeAction.Pipe pipe:
                return new PipeRecipe(recipe, pipe, expander, deliveries).Translate(isWatched);
            case RecipeAction.Block block:
                blocks++;
                var code = isCopy ? Clone(block) : TranslateAll(block.Statements, place, opensBlock: true);
                blocks--;
                return (null, code);
        }

        var words = expander.Split(
            (recipe.Action as RecipeAction.Folders)?.Words ?? ((RecipeAction.Forward)recipe.Action).Words, place);
        if (PipeRecipe.FeedOf(recipe) != Feed.All && words is not [{ Text: "/dev/null" }, ..])
        {
            expander.Keep(recipe.Place,
                "procmail delivers only the header or the body here, and Hato the whole message", changesMail: true);
        }

        return (null, recipe.Action is RecipeAction.Folders ? deliveries.ToFolders(words, place, isCopy)
            : deliveries.Forward(words, place, isCopy));
    }

    /// <summary>Code that can be left by a procedure of this name.</summary>
    private static Code WithExit(Code code, string exit)
    {
        var forms = code.Forms.Exists(Calls) ? Code.AsResult(code.Forms, exit) : code.Forms;
        return Code.Of(!forms.Exists(Calls) ? forms
            : [Form.Call("call/cc", Form.Call("lambda", [Form.Call(exit), .. forms]) with { IsBlock = true })]);

        bool Calls(Form form) => form.Walk().Any(part => part.Head == exit);
    }

    private Code TranslateFile(OldFile file, List<Statement> statements)
    {
        bytes = file.Length;
        var code = TranslateAll(statements, file.At(1), opensBlock: false);
        return code.Ends ? code : code.Then(ToDefault(file.At(file.Text.TrimEnd().Count(each => each == '\n') + 1)));
    }

    private Code ToDefault(Place place) => deliveries.ToDefault(place).After(expander.ClaimComments());

    private Code TranslateAll(List<Statement> statements, Place place, bool opensBlock)
    {
        if (++depth > ImportLimits.Depth + 1)
            throw place.Error($"blocks and included files may be {ImportLimits.Depth} deep at most");

        var (forms, ends, outer) = (new List<Form>(), false, expander.ClaimComments());
        for (var start = 0; start < statements.Count;)
        {
            var statement = statements[start];
            var end = statement is Recipe && !ends ? EndOfChain(statements, start) : start + 1;
            var code = ends ? Unreached(statement)
                : statement is Recipe ? new RecipeChain(statements[start..end], this, expander).Translate(opensBlock)
                : Translate(statement);
            Report.Spend(statement.Place, code.Forms.Sum(form => 10 + (form.Width / 8)));
            forms.AddRange(code.Forms);
            (start, ends) = (end, ends || code.Ends);
        }

        depth--;
        return new Code(forms, ends).After(outer);
    }

    private static int EndOfChain(List<Statement> statements, int start)
    {
        var end = start + 1;
        for (var at = end; at < statements.Count && statements[at] is not Recipe { IsChained: false }; at++)
            end = statements[at] is Recipe ? at + 1 : end;
        return end;
    }

    private Code Unreached(Statement statement) => Code.Of(Form.Comment(
    [
        .. statement.Comments,
        .. statement is Remarks ? [] : Report.Keep(
            statement.Place, "this is never reached, since all mail is delivered before it", changesMail: false),
    ]));

    /// <summary>A block that works on a copy of the message and of the variables.</summary>
    private Code Clone(RecipeAction.Block block)
    {
        var (before, wasInClone) = (Variables.Values, deliveries.IsInClone);
        deliveries.IsInClone = true;
        var code = TranslateAll(block.Statements, block.Place, opensBlock: true);
        var parts = code.Forms.SelectMany(form => form.Walk()).ToList();
        var edits =
            parts.Exists(part => part.Head is "pass-through" or "add-header" or "remove-header" or "rename-header");
        if (!code.Ends)
        {
            var isOtherwise = edits || Variables.Known("DEFAULT") != before.GetValueOrDefault("DEFAULT")?.Text
                || Variables.Known("MAILDIR") != before["MAILDIR"].Text;
            expander.Keep(
                block.Place, "a copy that this block does not deliver goes on through the file, and Hato makes no such "
                + "second copy", isOtherwise);
        }

        (Variables.Values, deliveries.IsInClone) = (before, wasInClone);
        List<Form> bindings =
        [
            .. parts.Where(part => part.Head is "set!" or "extract!").Select(part => part.Items![1].Atom!)
                .Where(name => name[0] == '$').Distinct().Select(name => Form.Call(name, Form.Word(name))),
        ];
        code = WithExit(code, Code.Done);
        if (edits)
        {
            bindings.Add(Form.Call("original", Form.Call("message-snapshot")));
            code.Forms.Add(Form.Call("restore-message", Form.Word("original")));
        }

        return bindings is [] ? code
            : Code.Of(Form.Call("let", [Form.List(bindings), .. code.Body]) with { IsBlock = true });
    }

    private Code Include(Assignment assignment)
    {
        var (place, switches) = (assignment.Place, assignment.Name == "SWITCHRC");
        var name = deliveries.WithHome(expander.Expand(assignment.Value ?? [], place), place).Text;
        var path = name is "" or ['/', ..] ? name
            : name is not null && Variables.Known("MAILDIR") is { } directory ? Path.Join(directory, name) : null;
        if (path is "" or "/dev/null")
            return switches ? LeaveFile(place) : Code.Nothing;

        var problem = path is null ? "which file this is depends on the message"
            : FileSystem.TryStatus(path) is not { IsRegular: true }
            ? $"there is no file {path}, so procmail goes on without it too"
            : inclusions.Any(each => each.Path == path) ? "the file includes itself"
            : null;
        if (problem is not null)
        {
            expander.Keep(place, $"{assignment.Name}: {problem}", changesMail: path is null || File.Exists(path));
            return Code.Nothing;
        }

        var code = TranslateIncluded(Open(path!, place), place);
        return switches && !code.Ends ? code.Then(LeaveFile(place)) : code;
    }

    private OldFile Open(string path, Place place)
    {
        var file = OldFile.Open(path);
        return (bytes += Math.Max(file.Length, 1000)) <= ImportLimits.Bytes
            ? file
            : throw place.Error($"a config may have {ImportLimits.Bytes >> 20} MB at most, with all that it includes");
    }

    private Code TranslateIncluded(OldFile file, Place place)
    {
        var statements = new RcParser(file, Report).Parse();
        if (statements.OfType<Recipe>().FirstOrDefault() is { IsChained: true } first)
        {
            expander.Keep(first.Place, "this depends on a recipe in another file, which is taken not to have matched",
                changesMail: true);
        }

        inclusions.Push(new Inclusion(file.Path, []));
        var code = TranslateAll(statements, place, opensBlock: false).After([$"From {Report.ShortPath(file.Path)}:"]);
        if (inclusions.Pop().Exits is not [_, ..] exits)
            return code;
        Variables.Meet(code.Ends ? exits : [.. exits, Variables.Values], place, Report);
        return WithExit(code, Code.Leave);
    }

    private Code LeaveFile(Place place)
    {
        if (!inclusions.TryPeek(out var inclusion))
            return ToDefault(place);
        inclusion.Exits.Add(Variables.Values);
        return new([Form.Call(Code.Leave)], Ends: true);
    }

    /// <summary>A file that is being included, and the variables at each place where SWITCHRC leaves it.</summary>
    private sealed record Inclusion(string Path, List<ImmutableDictionary<string, RcValue>> Exits);
}
