using System.Collections.Immutable;
using Hato.Import.Drafting;

namespace Hato.Import.Procmail;

/// <summary>Translates the parts of recipes for a <see cref="RecipeChain"/>.</summary>
internal interface IRecipeParts
{
    Code Translate(Statement statement);

    /// <summary>What it does; or a test that does it and says if it succeeded, with what follows if so.</summary>
    (Form? Attempt, Code Then) TranslateAction(Recipe recipe, bool isWatched);
}

/// <summary>A recipe and those after it whose flags A, a, E and e make them depend on it.</summary>
/// <param name="chain">The recipes, with any assignments between them.</param>
/// <param name="parts">Translates those.</param>
/// <param name="expander">Has the variables.</param>
internal sealed class RecipeChain(List<Statement> chain, IRecipeParts parts, Expander expander)
{
    private static readonly Form Now = Form.Word("matches?"), Matched = Form.Word("matched?");
    private static readonly Form Ran = Form.Word("ran?"), Worked = Form.Word("worked?");

    private RcVariables Variables => expander.Variables;

    /// <param name="opensBlock">Whether what went before is the recipe whose block this is.</param>
    public Code Translate(bool opensBlock)
    {
        var (head, followers) = ((Recipe)chain[0], chain.Skip(1).OfType<Recipe>().ToList());
        var links = chain[1..].ConvertAll(each => (each as Recipe)?.Flags.Intersect("AaEe").ToArray());
        return head.IsChained ? WithState(opensBlock)
            : links.TrueForAll(each => each is ['A']) ? Single(head, isWatched: false, RunAll)
            : links.TrueForAll(each => each is ['E']) ? Alternatives([head, .. followers])
            : links is [['a' or 'e']] ? Single(head, isWatched: true, RunWatched)
            : WithState(opensBlock);

        Code RunAll(Form? attempt, Code then) => Run(attempt, then).Then(All(followers, then.Ends && attempt is null));

        Code RunWatched(Form? attempt, Code then) => Watch(attempt, then, followers[0]);
    }

    private static Code Run(Form? attempt, Code then) =>
        attempt is null ? then : then.Forms is [] ? Code.Of(attempt) : then.When(attempt);

    private (Form Test, string[] Comments) TestOf(Recipe recipe) =>
        (ConditionTranslator.Translate(recipe, expander), [.. recipe.Comments, .. expander.ClaimComments()]);

    private Code Single(Recipe recipe, bool isWatched, Func<Form?, Code, Code> finish)
    {
        var (test, comments) = TestOf(recipe);
        return Branch(test, () =>
        {
            var (attempt, then) = parts.TranslateAction(recipe, isWatched);
            comments = [.. comments, .. expander.ClaimComments()];
            return finish(attempt, then);
        }).After(comments);
    }

    /// <summary>Code that may or may not be run, and the variables after it.</summary>
    private Code Branch(Form test, Func<Code> translate)
    {
        var before = Variables.Values;
        var code = translate();
        if (test != Form.True)
            Meet(code.Ends ? [before] : [before, Variables.Values]);
        return code.When(test);
    }

    private void Meet(List<ImmutableDictionary<string, RcValue>> branches) =>
        Variables.Meet(branches, chain[0].Place, expander.Report);

    private Code All(List<Recipe> recipes, bool isUnreached)
    {
        List<Form> forms = [];
        foreach (var recipe in recipes)
        {
            var code = isUnreached ? Unreached(recipe) : Single(recipe, isWatched: false, Run);
            forms.AddRange(code.Forms);
            isUnreached |= code.Ends;
        }

        return new(forms, Ends: isUnreached);
    }

    private Code Unreached(Recipe recipe) => Code.Of(Form.Comment(
    [
        .. recipe.Comments,
        .. expander.Report.Keep(
            recipe.Place, "this runs only if a delivery fails, when Hato uses the default folder", changesMail: false),
    ]));

    private Code Watch(Form? attempt, Code then, Recipe follower)
    {
        if (follower.Has('a') ? then.Ends : attempt is null)
            return Unreached(follower).Then(Run(attempt, then));
        if (follower.Has('a'))
            return Branch(attempt ?? Form.True, () => then.Then(Single(follower, isWatched: false, Run)));
        return then.Ends ? then.When(attempt!).Then(Single(follower, isWatched: false, Run))
            : Branch(Form.Not(attempt!), () => Single(follower, isWatched: false, Run));
    }

    private Code Alternatives(List<Recipe> recipes)
    {
        var (before, clauses) = (Variables.Values, new List<Form>());
        List<ImmutableDictionary<string, RcValue>> outcomes = [];
        var isComplete = false;
        foreach (var recipe in recipes)
        {
            if (isComplete)
            {
                expander.Report.Note(recipe.Place, "this is never reached, since the recipe before it always matches");
                continue;
            }

            Variables.Values = before;
            var (test, comments) = TestOf(recipe);
            var (attempt, then) = parts.TranslateAction(recipe, isWatched: false);
            var code = Run(attempt, then);
            clauses.Add(Code.Clause(test, code.Body).After([.. comments, .. expander.ClaimComments()]));
            isComplete = test == Form.True;
            if (!code.Ends)
                outcomes.Add(Variables.Values);
        }

        Meet(isComplete ? outcomes : [before, .. outcomes]);
        return new([Code.Cond(clauses)], Ends: isComplete && outcomes is []);
    }

    /// <summary>Any mixture of the flags, by keeping what procmail keeps.</summary>
    private Code WithState(bool opensBlock)
    {
        var isWatched =
            chain.OfType<Recipe>().Skip(1).Select(next => next.Has('a') || next.Has('e')).Append(false).ToList();
        var (forms, index, ends) = (new List<Form>(), 0, false);
        foreach (var statement in chain.TakeWhile(_ => !ends))
        {
            var code = statement is Recipe recipe ? Step(recipe, isWatched[index++]) : parts.Translate(statement);
            forms.AddRange(code.Forms);
            ends = code.Ends;
        }

        var start = opensBlock ? Form.True : Form.False;
        var state = Form.List(
            Form.List(Now, Form.False), Form.List(Matched, start), Form.List(Ran, start), Form.List(Worked, start));
        return new([Form.Call("let", [state, .. forms]) with { IsBlock = true }], ends);
    }

    private Code Step(Recipe recipe, bool isWatched)
    {
        var (test, comments) = TestOf(recipe);
        var isElse = recipe.Has('E') && !recipe.Has('e');
        List<Form> gates = recipe.Has('e') ? [Ran, Form.Not(Worked)] : isElse ? [Form.Not(Ran)] : [];
        gates.AddRange(recipe.Has('a') && !recipe.Has('e') ? [Matched, Worked] : recipe.Has('A') ? [Matched] : []);
        List<Form> forms = [Set(Now, Form.And([.. gates, test])), Set(Ran, isElse ? Form.Call("or", Ran, Now) : Now)];
        if (!recipe.Has('A') && !recipe.Has('a'))
            forms.Add(Set(Matched, Now));
        forms.AddRange(Branch(Now, () =>
        {
            var (attempt, then) = parts.TranslateAction(recipe, isWatched);
            return Code.Of(Set(Worked, attempt ?? Form.True)).Then(attempt is null ? then : then.When(Worked));
        }).Forms);
        return Code.Of(forms).After([.. comments, .. expander.ClaimComments()]);

        static Form Set(Form variable, Form value) => Form.Call("set!", variable, value);
    }
}
