using Hato.Scheme.Core;

namespace Hato.Scheme.Expansion;

/// <summary>A binding that gives a form its meaning.</summary>
internal abstract class Keyword : Binding;

/// <summary>A use of a keyword, with all that is needed to expand its parts.</summary>
internal readonly record struct Form(SyntaxList Syntax, Scope Scope, Expander Expander, string Usage)
{
    public Syntax[] Operands => Syntax.Tail is null ? Syntax.Items[1..] : throw Malformed();

    public SourceLocation? Location => Syntax.Location;

    public Form In(Scope inner) => this with { Scope = inner };

    public Expression Expand(Syntax part) => Expander.Expand(part, Scope);

    public Expression[] ExpandEach(IEnumerable<Syntax> parts) => [.. parts.Select(Expand)];

    public Expression ExpandSequence(Syntax[] parts) => Expression.InOrder(ExpandEach(parts));

    /// <summary>Expands definitions and expressions in a scope of their own.</summary>
    public Expression ExpandBody(Syntax[] parts) => Body.ExpandLocal(parts, this);

    /// <summary>A call of a built-in primitive, whatever its name means in this scope.</summary>
    public Expression Call(string primitive, params Expression[] arguments) =>
        new Expression.Call(new Expression.Quote(Libraries.CoreLibrary.Primitive(primitive)), arguments, Location);

    public SchemeException Malformed(Syntax? part = null)
    {
        part ??= Syntax;
        return part.Error($"malformed {Syntax.Items[0].ToDatum()}: expected {Usage}, got", part.ToDatum());
    }
}

internal sealed class ExpressionKeyword(string usage, Func<Form, Expression> expand) : Keyword
{
    public Expression Expand(SyntaxList syntax, Scope scope, Expander expander) =>
        expand(new Form(syntax, scope, expander, usage));
}

internal sealed class DefinitionKeyword(string usage, Action<Form, Body> declare) : Keyword
{
    public void Declare(SyntaxList syntax, Scope scope, Expander expander, Body body) =>
        declare(new Form(syntax, scope, expander, usage), body);
}

/// <summary>A form that stands for a sequence of others, which may be definitions where those are allowed.</summary>
internal sealed class SplicingKeyword(string usage, Func<Form, Syntax[]> splice) : Keyword
{
    public Syntax[] Splice(SyntaxList syntax, Scope scope, Expander expander) =>
        splice(new Form(syntax, scope, expander, usage));
}

/// <summary>A macro: a keyword whose uses are rewritten to other forms.</summary>
internal abstract class Transformer : Keyword
{
    public abstract Syntax Transcribe(SyntaxList use, Scope scope, Expander expander);
}

/// <summary>A name that stands for an expression, so that a built-in library can export what changes.</summary>
internal sealed class IdentifierMacro(Syntax expression, Scope definedIn) : Keyword
{
    /// <summary>What it means at the head of a form, if that is not a call of the expression.</summary>
    public Transformer? AsOperator { get; init; }

    public Expression Expand(Expander expander) => expander.Expand(expression, definedIn);
}

/// <summary>A word that means something only inside another form.</summary>
internal sealed class AuxiliaryKeyword : Keyword
{
    public static readonly AuxiliaryKeyword Else = new();
    public static readonly AuxiliaryKeyword Arrow = new();
    public static readonly AuxiliaryKeyword Ellipsis = new();
    public static readonly AuxiliaryKeyword Underscore = new();
    public static readonly AuxiliaryKeyword Unquote = new();
    public static readonly AuxiliaryKeyword UnquoteSplicing = new();
    public static readonly AuxiliaryKeyword SyntaxRules = new();
    public static readonly AuxiliaryKeyword IdentifierSyntax = new();
}
