using System.Runtime.CompilerServices;
using Hato.Scheme;
using Hato.Scheme.Core;
using Hato.Scheme.Data;
using static Hato.Scheme.Core.Expression;

namespace Hato.Filtering.Checking;

/// <summary>A string that is written in a filter, and the nearest place that is known for it.</summary>
internal readonly record struct Written(string Text, SourceLocation? Place);

/// <summary>What can be told of a filter's expanded code without running it.</summary>
internal sealed class FilterCode
{
    // These may end the filter, or call something that does.
    private static readonly string[] Leaving =
    [
        "return", "discard", "refuse", "reject", "apply", "call/cc", "call-with-current-continuation",
        "call-with-values", "dynamic-wind", "with-exception-handler", "eval", "force",
    ];

    private readonly Dictionary<Binding, Expression?> definitions = [];

    public FilterCode(Expression whole)
    {
        (Whole, All) = (whole, [.. whole.Descendants()]);
        foreach (var assignment in All.OfType<Assign>())
            definitions[assignment.Variable] = definitions.ContainsKey(assignment.Variable) ? null : assignment.Source;
    }

    public Expression Whole { get; }

    public List<Expression> All { get; }

    /// <summary>The name of what a call calls, unless the filter has defined that itself.</summary>
    public string? NameOf(Call call) => call.PrimitiveName
        ?? (call.Procedure is Reference { Variable: Global { IsConstant: true } global }
            && !definitions.ContainsKey(global)
            ? global.Name.Text
            : null);

    /// <summary>What a variable is defined as, if it is never given anything else.</summary>
    public Expression? DefinitionOf(Expression expression) =>
        expression is Reference { Variable: Global global } ? definitions.GetValueOrDefault(global) : null;

    /// <summary>
    /// The expressions whose value one may have, looking into the procedures that the filter defines.
    /// </summary>
    public IEnumerable<Expression> ResultsOf(Expression expression)
    {
        var (pending, entered) = (new Stack<Expression>([expression]), new HashSet<Lambda>());
        while (pending.TryPop(out var next))
        {
            Expression[]? inside = next switch
            {
                If choice => [choice.Consequent, choice.Alternative],
                Or either => either.Parts,
                Begin or Let or Fix => [next.Parts[^1]],
                Call call when DefinitionOf(call.Procedure) is Lambda called =>
                    entered.Add(called) ? [called.Body] : [],
                _ => null,
            };
            if (inside is null)
                yield return next;
            else
                Array.ForEach(inside, pending.Push);
        }
    }

    /// <summary>The strings that an expression is sure to give, alone or in a list.</summary>
    public IEnumerable<Written> StringsIn(Expression expression) =>
        expression is Call call && NameOf(call) == "list"
            ? call.Arguments.SelectMany(ConstantsIn)
            : ConstantsIn(expression);

    /// <summary>What is evaluated for every message, unless something before it fails.</summary>
    public List<Expression> FindUnavoidable()
    {
        var found = new List<Expression>();
        Follow(Whole, found);
        return found;
    }

    private static bool MayLeave(Call call) => call.PrimitiveName is not { } name || Leaving.Contains(name)
        || Array.Exists(call.Arguments, argument => argument is Lambda);

    private static bool MayLeave(params Expression[] branches) =>
        branches.SelectMany(branch => branch.Descendants()).OfType<Call>().Any(call => MayLeave(call));

    /// <summary>Returns whether what comes after is sure to be reached.</summary>
    private static bool Follow(Expression expression, List<Expression> found)
    {
        if (!RuntimeHelpers.TryEnsureSufficientExecutionStack())
            return false;

        var goesOn = expression switch
        {
            If choice => Follow(choice.Test, found) && !MayLeave(choice.Consequent, choice.Alternative),
            Or either => Follow(either.First, found) && !MayLeave(either.Second),
            Lambda => true,
            _ => Array.TrueForAll(expression.Parts, part => Follow(part, found)),
        };
        if (goesOn)
            found.Add(expression);
        return goesOn && !(expression is Call call && MayLeave(call));
    }

    private IEnumerable<Written> ConstantsIn(Expression expression) =>
        (DefinitionOf(expression) ?? expression) is Quote quote
            ? from item in Lists.IsList(quote.Value) ? Lists.ToArray(quote.Value) : [quote.Value]
              where item.Object is SchemeString
              select new Written(item.AsString!, quote.Location)
            : [];
}
