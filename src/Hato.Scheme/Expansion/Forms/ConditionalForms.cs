using Hato.Scheme.Core;
using static Hato.Scheme.Core.Expression;

namespace Hato.Scheme.Expansion.Forms;

/// <summary>Conditionals (R7RS 4.2.1).</summary>
internal static class ConditionalForms
{
    /// <summary>A clause, waiting for what to do if it does not apply.</summary>
    private delegate Expression Clause(Expression otherwise);

    public static Expression Conjunction(Form form) => form.ExpandEach(form.Operands)
        .Reverse()
        .DefaultIfEmpty(new Quote(Value.True))
        .Aggregate((rest, test) => new If(test, rest, new Quote(Value.False)));

    public static Expression Disjunction(Form form) => form.ExpandEach(form.Operands)
        .Reverse()
        .DefaultIfEmpty(new Quote(Value.False))
        .Aggregate((rest, test) => new Or(test, rest));

    public static Expression When(Form form) => form.Operands is [var test, .. var body]
        ? new If(form.Expand(test), form.ExpandSequence(body), Unspecified)
        : throw form.Malformed();

    public static Expression Unless(Form form) => form.Operands is [var test, .. var body]
        ? new If(form.Expand(test), Unspecified, form.ExpandSequence(body))
        : throw form.Malformed();

    public static Expression Cond(Form form) =>
        Chain(form, form.Operands, (test, body) => CondClause(form, test, body));

    public static Expression Case(Form form)
    {
        if (form.Operands is not [var keyExpression, .. var clauses])
            throw form.Malformed();
        var key = Variable.Temporary();
        return new Let(
            [key],
            [form.Expand(keyExpression)],
            Chain(form, clauses, (data, body) => CaseClause(form, key, data, body)));
    }

    private static Expression Chain(Form form, Syntax[] clauses, Func<Syntax, Syntax[], Clause> expandClause)
    {
        var expanded = new Stack<Clause>();
        foreach (var clause in clauses)
        {
            if (clause is not SyntaxList { Items: [var head, .. var body], Tail: null })
                throw form.Malformed(clause);
            if (form.Scope.Means(head, AuxiliaryKeyword.Else) && (expanded.Count < clauses.Length - 1 || body is []))
                throw clause.Error("an else clause must come last, and needs an expression");
            expanded.Push(expandClause(head, body));
        }

        return expanded.Aggregate(Unspecified, (otherwise, clause) => clause(otherwise));
    }

    private static Clause CondClause(Form form, Syntax testSyntax, Syntax[] body)
    {
        if (form.Scope.Means(testSyntax, AuxiliaryKeyword.Else))
        {
            var always = form.ExpandSequence(body);
            return _ => always;
        }

        var test = form.Expand(testSyntax);
        if (body is [])
            return otherwise => new Or(test, otherwise);

        var value = Variable.Temporary();
        var consequent = ExpandConsequent(form, body, value);
        return value.Uses == 0
            ? otherwise => new If(test, consequent, otherwise)
            : otherwise => new Let([value], [test], new If(new Reference(value), consequent, otherwise));
    }

    private static Clause CaseClause(Form form, Variable key, Syntax data, Syntax[] body)
    {
        var consequent = ExpandConsequent(form, body, key);
        if (form.Scope.Means(data, AuxiliaryKeyword.Else))
            return _ => consequent;

        var test = data.AsList("a list of data") is [var only]
            ? form.Call("eqv?", new Reference(key), new Quote(only.ToDatum()))
            : form.Call("memv", new Reference(key), new Quote(data.ToDatum()));
        return otherwise => new If(test, consequent, otherwise);
    }

    private static Expression ExpandConsequent(Form form, Syntax[] body, Variable tested) =>
        body is [var arrow, var receiver] && form.Scope.Means(arrow, AuxiliaryKeyword.Arrow)
            ? new Call(form.Expand(receiver), [form.Expander.Refer(tested)], receiver.Location)
            : form.ExpandSequence(body);
}
