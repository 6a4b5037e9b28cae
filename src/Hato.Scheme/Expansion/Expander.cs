using Hato.Scheme.Core;
using Hato.Scheme.Execution;
using Hato.Scheme.Sandbox;

namespace Hato.Scheme.Expansion;

/// <summary>Turns syntax into the core language: expands macros, and resolves every name to its binding.</summary>
internal sealed class Expander(Machine machine)
{
    private int depth;

    public Machine Machine { get; } = machine;

    /// <summary>
    /// Counts the uses of local variables, which tells a body whether one is used ahead of its definition.
    /// </summary>
    public long Clock { get; private set; }

    /// <summary>
    /// Expands macro uses until the form is something else. Gives the keyword that then heads it, if any.
    /// </summary>
    public Keyword? ExpandHead(ref Syntax syntax, Scope scope)
    {
        while (syntax is SyntaxList { Items: [Identifier head, ..] } list
            && scope.Resolve(head.Name, out _) is Keyword keyword)
        {
            if (((keyword as IdentifierMacro)?.AsOperator ?? keyword) is not Transformer macro)
                return keyword;
            syntax = macro.Transcribe(list, scope, this);
        }

        return null;
    }

    public Expression Expand(Syntax syntax, Scope scope) =>
        Nested(syntax, (expander: this, syntax, scope), static next => next.expander.Dispatch(next.syntax, next.scope));

    /// <summary>Goes one level further into some code, within the limit on nesting and the host's stack.</summary>
    public TResult Nested<TState, TResult>(Syntax at, TState state, Func<TState, TResult> function)
    {
        if (++depth > Limits.SyntaxDepth)
            throw at.Error($"code is nested more than {Limits.SyntaxDepth:N0} deep");
        Budget.Tick();
        var result = HostStack.Recurse(state, function);
        depth--;
        return result;
    }

    public Expression.Reference Refer(Binding variable, SourceLocation? location = null)
    {
        NoteUse(variable);
        return new Expression.Reference(variable, location);
    }

    public Expression Assign(Identifier name, Expression value, Scope scope)
    {
        var variable = AsVariable(scope.Resolve(name.Name, out var searched), name, searched);
        if (variable is Variable local)
        {
            local.IsAssigned = true;
        }
        else if (variable is Global global && (global.IsConstant || global.Owner != searched.Top))
        {
            variable = searched.Top.Kind == TopLevelKind.Program
                ? searched.Top.DeclareVariable(new Identifier(name.Name.Spelling, name.Location))
                : throw name.Error("cannot assign an imported variable:", name.ToDatum());
        }

        NoteUse(variable);
        return new Expression.Assign(variable, value, isDefinition: false, name.Location);
    }

    private static Binding AsVariable(Binding? binding, Identifier name, Scope searched) => binding switch
    {
        null => searched.Top.Anticipate(name),
        Keyword => throw name.Error("this is syntax, not a variable:", name.ToDatum()),
        _ => binding,
    };

    private void NoteUse(Binding variable)
    {
        if (variable is not Variable local)
            return;
        local.Uses++;
        local.FirstUse = Math.Min(local.FirstUse, Clock++);
    }

    private Expression Dispatch(Syntax syntax, Scope scope)
    {
        var keyword = ExpandHead(ref syntax, scope);
        if (syntax is Identifier name)
        {
            var binding = scope.Resolve(name.Name, out var searched);
            return binding is IdentifierMacro macro
                ? macro.Expand(this)
                : Refer(AsVariable(binding, name, searched), name.Location);
        }

        if (syntax is not SyntaxList list)
            return new Expression.Quote(syntax.ToDatum()) { Location = syntax.Location };

        return keyword switch
        {
            null or IdentifierMacro => ExpandCall(list, scope),
            ExpressionKeyword special => special.Expand(list, scope, this),
            SplicingKeyword splicing => Expression.InOrder(ExpandEach(splicing.Splice(list, scope, this), scope)),
            DefinitionKeyword =>
                throw list.Error("a definition cannot stand where an expression is needed:", list.ToDatum()),
            _ => throw list.Error("misplaced keyword:", list.Items[0].ToDatum()),
        };
    }

    private Expression[] ExpandEach(Syntax[] forms, Scope scope) =>
        Array.ConvertAll(forms, form => Expand(form, scope));

    private Expression ExpandCall(SyntaxList call, Scope scope)
    {
        if (call.Items is [])
            throw call.Error("() is not an expression; the empty list is written '()");
        if (call.Tail is not null)
            throw call.Error("a call must be a proper list:", call.ToDatum());

        var procedure = Expand(call.Items[0], scope);
        var arguments = ExpandEach(call.Items[1..], scope);
        return procedure is Expression.Lambda { HasRest: false } lambda && lambda.Parameters.Length == arguments.Length
            ? new Expression.Let(lambda.Parameters, arguments, lambda.Body)
            : new Expression.Call(procedure, arguments, call.Location);
    }
}
