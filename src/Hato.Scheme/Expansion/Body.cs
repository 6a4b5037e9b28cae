using Hato.Scheme.Core;
using Hato.Scheme.Execution;
using Hato.Scheme.Sandbox;
using static Hato.Scheme.Core.Expression;

namespace Hato.Scheme.Expansion;

/// <summary>
/// A sequence of definitions and expressions (R7RS 5.3). All its definitions are found before any value is
/// expanded, so each can refer to the others.
/// </summary>
internal sealed class Body(Scope scope, Expander expander)
{
    private readonly List<(Binding? Variable, Func<Expression> Expand)> entries = [];

    public static Expression ExpandLocal(Syntax[] forms, Form owner)
    {
        var body = new Body(new LocalScope(owner.Scope), owner.Expander);
        body.Scan(forms);
        return forms is [] ? throw owner.Malformed() : body.BindLocals();
    }

    public static Expression ExpandTopLevel(Syntax[] forms, TopLevel top, Expander expander)
    {
        var found = ScanTopLevel(forms, top, expander);
        var code = InOrder(found.ConvertAll(entry => entry.Expand()));
        if (top.Kind != TopLevelKind.Library)
            found.ForEach(entry => (entry.Variable as Global)?.ExpandValue = null);
        return code;
    }

    /// <summary>Declares what the forms define, and gives the means to expand each definition or expression.</summary>
    public static List<(Binding? Variable, Func<Expression> Expand)> ScanTopLevel(
        Syntax[] forms, TopLevel top, Expander expander)
    {
        var body = new Body(top, expander);
        body.Scan(forms);
        return body.entries.ConvertAll(entry => entry.Variable is Global global
            ? (global, () => new Assign(global, Named(entry.Expand(), global.Name), isDefinition: true))
            : entry);
    }

    /// <summary>Gives a procedure the name of the variable that it is bound to, for error messages.</summary>
    public static Expression Named(Expression value, Symbol name)
    {
        var procedures =
            value is Call { Procedure: Quote { Value.Object: Primitive { Name: "make-case-lambda" } } } call
            ? call.Arguments
            : [value];
        foreach (var lambda in procedures.OfType<Lambda>())
            lambda.Name ??= name;
        return value;
    }

    public Binding Define(Identifier name, Func<Expression> expandValue)
    {
        Warnings.CheckRedefinition(name, scope, expander.Machine);
        return Add(scope.Define(name), expandValue);
    }

    /// <summary>Defines a variable that only the other definitions of the same form can see.</summary>
    public Binding DefineHidden(Func<Expression> expandValue)
    {
        var temporary = Variable.Temporary();
        return Add(scope is TopLevel top ? new Global(temporary.Name, top) : temporary, expandValue);
    }

    public void Evaluate(Func<Expression> expand) => entries.Add((null, expand));

    /// <summary>
    /// Builds <c>letrec*</c> out of cheaper forms. Neighbouring procedures are bound together and other values one
    /// by one. Only a variable that is used ahead of that point has to exist first and be assigned later.
    /// </summary>
    public Expression BindLocals()
    {
        var steps = ExpandEntries();
        Variable[] early = [.. steps.Where(step => step.IsUsedEarly).Select(step => step.Variable!)];

        // Its neighbours may refer to such a procedure and it to them, so it is assigned once they are all bound.
        steps = [.. steps.OrderBy(step => step.Group).ThenBy(step => step.IsUsedEarly)];
        foreach (var step in steps.Where(step => step.IsUsedEarly))
        {
            step.Variable!.IsAssigned = true;
            step.Value = new Assign(step.Variable, step.Value, isDefinition: true);
            step.Variable = null;
        }

        var result = Nest(steps, endsInExpression: entries is [.., (null, _)]);
        return early is [] ? result : new Let(early, [.. early.Select(_ => new Quote(Value.Undefined))], result);
    }

    // Built from the last step outwards, since each binding form encloses all that follows it.
    private static Expression Nest(List<Step> steps, bool endsInExpression)
    {
        var end = steps.Count;
        var result = endsInExpression ? steps[--end].Value : Unspecified;
        while (end > 0)
        {
            var last = steps[end - 1];
            var start = 1 + steps.FindLastIndex(end - 1, step => !step.GoesWith(last));
            var group = steps[Math.Min(start, end - 1)..end];
            end -= group.Count;
            result = last switch
            {
                { Variable: null } => new Begin([.. group.Select(step => step.Value), result]),
                { IsProcedure: false } => new Let([last.Variable], [last.Value], result),
                _ => new Fix(
                    [.. group.Select(step => step.Variable!)], [.. group.Select(step => (Lambda)step.Value)], result),
            };
        }

        return result;
    }

    private Binding Add(Binding variable, Func<Expression> expandValue)
    {
        entries.Add((variable, expandValue));
        (variable as Global)?.ExpandValue = expandValue;
        return variable;
    }

    private void Scan(Syntax[] forms)
    {
        var pending = new Stack<Syntax>(forms.Reverse());
        while (pending.TryPop(out var next))
        {
            var form = next;
            switch (expander.ExpandHead(ref form, scope))
            {
                case DefinitionKeyword definition:
                    definition.Declare((SyntaxList)form, scope, expander, this);
                    break;
                case SplicingKeyword splicing:
                    Budget.Tick(Pair.Size * ((SyntaxList)form).Items.Length);
                    foreach (var inner in splicing.Splice((SyntaxList)form, scope, expander).Reverse())
                        pending.Push(inner);
                    break;
                default:
                    Evaluate(() => expander.Expand(form, scope));
                    break;
            }
        }
    }

    private List<Step> ExpandEntries()
    {
        var steps = new List<Step>(entries.Count);
        foreach (var (binding, expand) in entries)
        {
            var startedAt = expander.Clock;
            var value = expand();
            var variable = binding as Variable;
            steps.Add(
                new Step(variable, variable is null ? value : Named(value, variable.Name), startedAt, expander.Clock));
        }

        // Only now is it known which variables are assigned, and so which procedures can be bound together.
        for (var i = 0; i < steps.Count; i++)
        {
            var step = steps[i];
            step.Group = step.IsProcedure && i > 0 && steps[i - 1].IsProcedure ? steps[i - 1].Group : i;
            if (step.IsProcedure)
                step.BoundAt = steps[step.Group].StartedAt;
        }

        return steps;
    }

    private sealed class Step(Variable? variable, Expression value, long startedAt, long endedAt)
    {
        public Variable? Variable { get; set; } = variable;

        public Expression Value { get; set; } = value;

        public long StartedAt { get; } = startedAt;

        /// <summary>
        /// From when on, by the expander's clock, a use of the variable lies inside its binding form.
        /// </summary>
        public long BoundAt { get; set; } = endedAt;

        /// <summary>The index of the first step that is bound together with this one.</summary>
        public int Group { get; set; }

        public bool IsUsedEarly => Variable?.FirstUse < BoundAt;

        public bool IsProcedure => Variable is { IsAssigned: false } && Value is Lambda;

        public bool GoesWith(Step other) =>
            (Variable is null && other.Variable is null) || (IsProcedure && other.IsProcedure && Group == other.Group);
    }
}
