using System.Diagnostics;
using Hato.Scheme.Core;
using Hato.Scheme.Execution;
using Hato.Scheme.Libraries;
using Hato.Scheme.Sandbox;
using static Hato.Scheme.Core.Expression;

namespace Hato.Scheme.Simplification;

/// <summary>
/// Rewrites the core language so that it needs fewer calls, closures and slots: it inlines local and built-in
/// procedures, replaces variables by what they are bound to, and finds loops.
/// </summary>
/// <remarks>
/// The result has variables of its own, with their uses counted, and locations that are ready for a trace.
/// </remarks>
internal sealed class Simplifier
{
    private readonly InliningPolicy policy;

    private Simplifier(Expression form) => policy = new InliningPolicy(form);

    public static Lambda Simplify(Lambda form) => new Simplifier(form).RewriteLambda(form, new Surroundings(null));

    private static Variable[] Rename(Variable[] variables, Surroundings here) => Array.ConvertAll(variables, variable =>
    {
        var renamed = new Variable(variable.Name) { IsAssigned = variable.IsAssigned };
        here[variable] = new Replacement(new Reference(renamed));
        return renamed;
    });

    private static Reference Use(Variable variable, SourceLocation? location = null)
    {
        variable.Uses++;
        return new Reference(variable, location);
    }

    private static Expression RewriteReference(Reference reference, Surroundings here) =>
        reference.Variable is not Variable local
            ? new Reference(reference.Variable, here.Place(reference.Location))
            : here[local] switch
            {
                KnownProcedure procedure => Use(procedure.Variable),
                Replacement { Expression: Reference { Variable: Variable renamed } } =>
                    Use(renamed, renamed.IsAssigned ? here.Place(reference.Location) : null),
                var constant => ((Replacement)constant).Expression,
            };

    private Expression Rewrite(Expression expression, Surroundings here)
    {
        Budget.Tick(CodeUnit.BytesPerExpression);
        policy.CountExpression();
        return HostStack.Recurse((simplifier: this, expression, here), static next =>
            next.simplifier.Dispatch(next.expression, next.here));
    }

    private Expression[] RewriteAll(Expression[] expressions, Surroundings here) =>
        Array.ConvertAll(expressions, each => Rewrite(each, here));

    private Expression Dispatch(Expression expression, Surroundings here) => expression switch
    {
        Quote => expression,
        Reference reference => RewriteReference(reference, here),
        Assign assignment => RewriteAssignment(assignment, here),
        If choice => RewriteIf(choice, here),
        Or choice => new Or(Rewrite(choice.First, here), Rewrite(choice.Second, here)),
        Begin begin => InOrder(RewriteAll(begin.Steps, here)),
        Lambda lambda => RewriteLambda(lambda, here),
        Call call => RewriteCall(call, here),
        Let let => Bind(let.Variables, let.Values, here, new Surroundings(here), let.Body),
        Fix fix => RewriteFix(fix, here),
        Loop loop => RewriteLoop(loop.Label, loop.Procedure, here, RewriteAll(loop.InitialValues, here)),
        _ => throw new UnreachableException(),
    };

    private Assign RewriteAssignment(Assign assignment, Surroundings here) => new(
        ((Reference)RewriteReference(new Reference(assignment.Variable), here)).Variable,
        Rewrite(assignment.Source, here),
        assignment.IsDefinition,
        here.Place(assignment.Location));

    private Expression RewriteIf(If choice, Surroundings here) => Rewrite(choice.Test, here) switch
    {
        Quote decided => Rewrite(decided.Value.IsTrue ? choice.Consequent : choice.Alternative, here),
        var test => new If(test, Rewrite(choice.Consequent, here), Rewrite(choice.Alternative, here)),
    };

    private Lambda RewriteLambda(Lambda lambda, Surroundings here)
    {
        // Its callers are not known, but built-in code has no other place than the call that brought it in.
        var inside = lambda.Location is { Source.IsBuiltIn: false }
            ? new Surroundings(here) { Procedure = lambda.Name?.Text ?? here.Procedure, InlinedAt = null }
            : new Surroundings(here);
        return RewriteBody(lambda, inside);
    }

    private Lambda RewriteBody(Lambda lambda, Surroundings inside) =>
        new(
            Rename(lambda.Parameters, inside),
            lambda.HasRest,
            Rewrite(lambda.Body, inside),
            inside.Place(lambda.Location))
        {
            Name = lambda.Name,
        };

    private Expression RewriteFix(Fix fix, Surroundings here)
    {
        var inside = new Surroundings(here);
        var procedures = new List<KnownProcedure>();
        foreach (var (variable, source) in fix.Variables.Zip(fix.Procedures))
        {
            procedures.Add(new KnownProcedure(variable, source, inside));
            inside[variable] = procedures[^1];
        }

        return BindWhatIsUsed(procedures, Rewrite(fix.Body, inside));
    }

    private Expression RewriteLoop(Variable label, Lambda source, Surroundings here, Expression[] initialValues)
    {
        var inside = new Surroundings(here);
        var renamed = Rename([label], inside);
        return Loops.Bind(renamed, [RewriteBody(source, inside)], new Call(Use(renamed[0]), initialValues, null));
    }

    private Expression RewriteCall(Call call, Surroundings here)
    {
        var site = here.Place(call.Location);
        var callee = call.Procedure is Reference { Variable: Variable local } ? here[local] : null;
        if (callee is KnownProcedure known)
        {
            if (policy.ShouldInline(known, call.Arguments.Length))
                return Entering(known, () => Inline(known.Source, known.Surroundings, call.Arguments, here, site));
            if (policy.ShouldMove(known, call.Arguments.Length))
            {
                var initialValues = RewriteAll(call.Arguments, here);
                return Entering(
                    known, () => RewriteLoop(known.Original, known.Source, known.Surroundings, initialValues));
            }
        }

        var procedure = Rewrite(call.Procedure, here);
        if (procedure is Reference { Variable: Global { IsConstant: true } global }
            && policy.ChooseBuiltIn(global, call.Arguments.Length) is { } builtIn)
        {
            return Inline(builtIn, null, call.Arguments, here, site);
        }

        if (call is { PrimitiveName: "call-with-values", Arguments: [Lambda producer, Lambda consumer] }
            && producer.Parameters is [] && consumer is { HasRest: false, Parameters: not [] })
        {
            return Rewrite(Receive(producer.Body, consumer, call.Location), here);
        }

        return new Call(procedure, RewriteAll(call.Arguments, here), site) switch
        {
            { PrimitiveName: "null?", Arguments: [Quote constant] } => new Quote(Value.From(constant.Value.IsNull)),
            var other => other,
        };
    }

    /// <summary>
    /// <c>call-with-values</c> without its two closures. Several values can pass through one variable.
    /// </summary>
    private static Let Receive(Expression producer, Lambda consumer, SourceLocation? location)
    {
        var count = consumer.Parameters.Length;
        if (producer is Call { PrimitiveName: "values" } values && values.Arguments.Length == count)
            return new Let(consumer.Parameters, values.Arguments, consumer.Body);
        var all = Variable.Temporary();
        var pick = new Quote(CoreLibrary.Primitive("one-of-values"));
        var each = Enumerable.Range(0, count).Select(index => new Call(
            pick, [new Reference(all), new Quote(Value.From(index)), new Quote(Value.From(count))], location));
        return new Let([all], [producer], new Let(consumer.Parameters, [.. each], consumer.Body));
    }

    private static T Entering<T>(KnownProcedure procedure, Func<T> rewrite)
    {
        procedure.IsOpen = true;
        var result = rewrite();
        procedure.IsOpen = false;
        return result;
    }

    private Expression Inline(
        Lambda procedure, Surroundings? definedIn, Expression[] arguments, Surroundings here, SourceLocation? site)
    {
        var name = procedure.Name?.Text ?? definedIn?.Procedure;
        var inside = new Surroundings(definedIn) { Procedure = name, InlinedAt = site };
        Expression[] values = procedure.HasRest ? [.. arguments, new Quote(Value.Null)] : arguments;
        policy.Depth++;
        var result = Bind(procedure.Parameters, values, here, inside, procedure.Body);
        policy.Depth--;
        return result;
    }

    /// <summary>Binds variables around a body. Only those whose values must be computed or can change remain.</summary>
    private Expression Bind(
        Variable[] variables, Expression[] values, Surroundings outside, Surroundings inside, Expression body)
    {
        var procedures = new List<KnownProcedure>();
        var kept = new List<(Variable Variable, Expression Value)>();
        foreach (var (variable, source) in variables.Zip(values))
        {
            if (!variable.IsAssigned && source is Lambda lambda)
            {
                procedures.Add(new KnownProcedure(variable, lambda, outside));
                inside[variable] = procedures[^1];
            }
            else if (!variable.IsAssigned && source.Mentioned is Variable { IsAssigned: false } same)
            {
                inside[variable] = outside[same];
            }
            else if (Rewrite(source, outside) is var value && !variable.IsAssigned && value.Known is not null)
            {
                inside[variable] = new Replacement(value);
            }
            else
            {
                kept.Add((Rename([variable], inside)[0], value));
            }
        }

        var result = BindWhatIsUsed(procedures, Rewrite(body, inside));
        return kept is []
            ? result
            : new Let([.. kept.Select(each => each.Variable)], [.. kept.Select(each => each.Value)], result);
    }

    private Expression BindWhatIsUsed(List<KnownProcedure> unbound, Expression body)
    {
        var (variables, procedures) = (new List<Variable>(), new List<Lambda>());

        // Rewriting one may be the first use of another.
        while (unbound.FindAll(procedure => procedure.Variable.Uses > 0) is [_, ..] used)
        {
            Budget.Work(unbound.Count);
            unbound.RemoveAll(procedure => procedure.Variable.Uses > 0);
            foreach (var procedure in used)
            {
                variables.Add(procedure.Variable);
                procedures.Add(Entering(procedure, () => RewriteLambda(procedure.Source, procedure.Surroundings)));
            }
        }

        return variables is [] ? body : Loops.Bind([.. variables], [.. procedures], body);
    }
}
