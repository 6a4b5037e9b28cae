using Hato.Scheme.Core;
using static Hato.Scheme.Core.Expression;

namespace Hato.Scheme.Expansion.Forms;

/// <summary>Binding constructs and iteration (R7RS 4.2.2 and 4.2.4).</summary>
internal static class BindingForms
{
    public static Expression ParallelLet(Form form)
    {
        if (form.Operands is [Identifier label, var specifications, .. var loopBody])
            return NamedLet(form, label, ParseBindings(specifications), loopBody);

        var (bindings, body) = Parse(form);
        var values = Array.ConvertAll(bindings, binding => ExpandValue(form, binding));
        var scope = new LocalScope(form.Scope);
        return new Let(Declare(scope, bindings), values, form.In(scope).ExpandBody(body));
    }

    public static Expression SequentialLet(Form form)
    {
        var (bindings, body) = Parse(form);
        var bound = new Stack<(Variable Variable, Expression Value)>();
        foreach (var binding in bindings)
        {
            var value = ExpandValue(form, binding);
            var scope = new LocalScope(form.Scope);
            bound.Push((scope.DeclareVariable(binding.Name), value));
            form = form.In(scope);
        }

        return bound.Aggregate(form.ExpandBody(body), (inner, each) => new Let([each.Variable], [each.Value], inner));
    }

    public static Expression SequentialLetrec(Form form)
    {
        var (bindings, bodyForms) = Parse(form);
        var inner = form.In(new LocalScope(form.Scope));
        var body = new Body(inner.Scope, form.Expander);
        foreach (var (name, value) in bindings)
            body.Define(name, () => inner.Expand(value));
        body.Evaluate(() => inner.ExpandBody(bodyForms));
        return body.BindLocals();
    }

    public static Expression ParallelLetrec(Form form)
    {
        var (bindings, bodyForms) = Parse(form);
        var scope = new LocalScope(form.Scope);
        var variables = Declare(scope, bindings);
        var values = Array.ConvertAll(bindings, binding => ExpandValue(form.In(scope), binding));
        return BindRecursively(variables, values, form.In(scope).ExpandBody(bodyForms));
    }

    public static Expression Do(Form form)
    {
        if (form.Operands is not [var specifications, var exit, .. var commands])
            throw form.Malformed();
        if (exit is not SyntaxList { Items: [var test, .. var results], Tail: null })
            throw form.Malformed(exit);

        var clauses = Array.ConvertAll(specifications.AsList("a list of variables"), clause =>
            clause is SyntaxList { Items: [Identifier, _] or [Identifier, _, _], Tail: null } list
                ? list.Items
                : throw form.Malformed(clause));
        var initialValues = form.ExpandEach(clauses.Select(clause => clause[1]));

        var scope = new LocalScope(form.Scope);
        var inner = form.In(scope);
        var variables = Array.ConvertAll(clauses, clause => scope.DeclareVariable((Identifier)clause[0]));
        var label = Variable.Temporary();
        var (isDone, result, effects) = (inner.Expand(test), inner.ExpandSequence(results), inner.ExpandEach(commands));
        var steps = inner.ExpandEach(clauses.Select(clause => clause is [_, _, var step] ? step : clause[0]));
        var body = new If(isDone, result, InOrder([.. effects, new Call(new Reference(label), steps, form.Location)]));
        return new Loop(label, new Lambda(variables, hasRest: false, body, form.Location), initialValues);
    }

    /// <summary>The bindings and body of any form that is shaped like <c>let</c>.</summary>
    public static ((Identifier Name, Syntax Value)[] Bindings, Syntax[] Body) Parse(Form form) =>
        form.Operands is [var bindings, .. var body] ? (ParseBindings(bindings), body) : throw form.Malformed();

    private static (Identifier Name, Syntax Value)[] ParseBindings(Syntax bindings) =>
        Array.ConvertAll(bindings.AsList("a list of bindings"), binding =>
            binding is SyntaxList { Items: [Identifier name, var value], Tail: null }
                ? (name, value)
                : throw binding.Error("malformed binding: expected (name value), got", binding.ToDatum()));

    private static Expression ExpandValue(Form form, (Identifier Name, Syntax Value) binding) =>
        Body.Named(form.Expand(binding.Value), binding.Name.Name.Spelling);

    private static Variable[] Declare(LocalScope scope, (Identifier Name, Syntax Value)[] bindings) =>
        Array.ConvertAll(bindings, binding => scope.DeclareVariable(binding.Name));

    private static Expression NamedLet(
        Form form, Identifier name, (Identifier Name, Syntax Value)[] bindings, Syntax[] body)
    {
        var initialValues = Array.ConvertAll(bindings, binding => ExpandValue(form, binding));
        var scope = new LocalScope(form.Scope);
        var label = scope.DeclareVariable(name);
        var formals = new SyntaxList([.. bindings.Select(binding => binding.Name)], null, form.Location);
        var procedure = Body.Named(PrimitiveForms.Procedure(form.In(scope), formals, body), label.Name);
        return BindRecursively(
            [label], [procedure], new Call(form.Expander.Refer(label), initialValues, form.Location));
    }

    private static Expression BindRecursively(Variable[] variables, Expression[] values, Expression body)
    {
        if (values.All(value => value is Lambda) && !variables.Any(variable => variable.IsAssigned))
            return new Fix(variables, [.. values.Cast<Lambda>()], body);

        // Every value is computed before any variable is assigned, which call/cc can observe.
        var temporaries = Array.ConvertAll(variables, _ => Variable.Temporary());
        var assignments = variables.Zip(temporaries, (variable, temporary) =>
        {
            variable.IsAssigned = true;
            return new Assign(variable, new Reference(temporary), isDefinition: true);
        });
        var initialize = new Let(temporaries, values, InOrder([.. assignments]));
        return new Let(
            variables, [.. variables.Select(_ => new Quote(Value.Undefined))], new Begin([initialize, body]));
    }
}
