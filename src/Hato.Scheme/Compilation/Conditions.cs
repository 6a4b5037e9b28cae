using Hato.Scheme.Core;
using Hato.Scheme.Execution;
using Hato.Scheme.Execution.Nodes;
using Hato.Scheme.Numbers;

namespace Hato.Scheme.Compilation;

/// <summary>Compiles the tests of conditionals so that they branch, and make no booleans on the way.</summary>
internal static class Conditions
{
    /// <summary>How many levels of <c>and</c> and <c>or</c> are taken apart, in one test.</summary>
    public const int MostTests = 6;

    private const int FewestSelectedData = 3;

    /// <summary>Whether an expression is known to give <c>#t</c> or <c>#f</c>.</summary>
    public static bool IsBoolean(Expression expression) =>
        expression is Expression.Call { Procedure.Known.Object: Primitive { IsPredicate: true } };

    public static Node Branch(
        Expression test, Node consequent, Node alternative, Func<Expression, Node, Node, Node> branchOnSimple)
    {
        var left = MostTests;
        return Split(test, consequent, alternative);

        Node Split(Expression test, Node consequent, Node alternative) => test switch
        {
            { Known: { } decided } => decided.IsTrue ? consequent : alternative,
            Expression.Call { PrimitiveName: "not", Arguments: [var negated] } when --left > 0 =>
                Split(negated, alternative, consequent),
            Expression.Or either when --left > 0 =>
                Split(either.First, consequent, Split(either.Second, consequent, alternative)),
            Expression.If inner when --left > 0 => Split(
                inner.Test,
                Split(inner.Consequent, consequent, alternative),
                Split(inner.Alternative, consequent, alternative)),
            _ => branchOnSimple(test, consequent, alternative),
        };
    }

    /// <summary>A chain of conditionals that compare one variable with constants, as <c>case</c> does.</summary>
    public static Selection? AsSelection(Expression.If choice)
    {
        var clauses = new List<(Value[] Data, Expression Body)>();
        Variable? key = null;
        Expression rest = choice;
        while (rest is Expression.If next
            && AsComparison(next.Test) is var (compared, data)
            && compared == (key ??= compared))
        {
            clauses.Add((data, next.Consequent));
            rest = next.Alternative;
        }

        return clauses.Sum(clause => clause.Data.Length) >= FewestSelectedData
            || clauses.Exists(each => each.Data.Length > 1)
            ? new Selection(key!, clauses, rest)
            : null;
    }

    public static Node Fuse(Node test, Node consequent, Node alternative) =>
        (test is PrimitiveCall predicate ? Inliner.TryFuse(predicate, (consequent, alternative)) : null)
        ?? new If(test, consequent, alternative);

    private static (Variable Key, Value[] Data)? AsComparison(Expression test)
    {
        if (test is not Expression.Call { Arguments: [Expression.Reference compared, Expression.Quote quote] } call
            || compared.Variable is not Variable { IsAssigned: false } key)
        {
            return null;
        }

        Value[]? data = call.PrimitiveName switch
        {
            "eq?" or "eqv?" => [quote.Value],
            "memq" or "memv" when Lists.IsList(quote.Value) => Lists.ToArray(quote.Value),
            _ => null,
        };
        return data is null || Array.Exists(data, datum => datum.Object is BoxedNumber) ? null : (key, data);
    }

    public sealed record Selection(Variable Key, List<(Value[] Data, Expression Body)> Clauses, Expression Otherwise);
}
