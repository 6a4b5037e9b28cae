using Hato.Scheme.Core;
using Hato.Scheme.Expansion.Macros;

namespace Hato.Scheme.Expansion.Forms;

/// <summary>Binding constructs for keywords (R7RS 4.3.1, 4.3.3 and 5.4).</summary>
internal static class MacroForms
{
    public static void DefineSyntax(Form form, Body body)
    {
        if (form.Operands is not [Identifier name, var transformer])
            throw form.Malformed();
        form.Scope.Define(name, Transformer(transformer, form.In(form.Scope.MacroScope)));
    }

    public static Expression LetSyntax(Form form) => Bind(form, isRecursive: false);

    public static Expression LetrecSyntax(Form form) => Bind(form, isRecursive: true);

    /// <summary>As <c>quote</c>, but a name that a macro has renamed stays so.</summary>
    public static Expression SyntaxQuote(Form form) => form.Operands is [var datum]
        ? new Expression.Quote(new FormData(form.Expander, form.Location).ToData(datum))
        : throw form.Malformed();

    public static Expression SyntaxError(Form form) =>
        throw (form.Operands is [Literal { Value.Object: SchemeString message }, .. var irritants]
            ? form.Syntax.Error(message.ToString(), Array.ConvertAll(irritants, irritant => irritant.ToDatum()))
            : form.Malformed());

    private static Expression Bind(Form form, bool isRecursive)
    {
        var (bindings, body) = BindingForms.Parse(form);
        var inner = form.In(new LocalScope(form.Scope));
        foreach (var (name, transformer) in bindings)
            inner.Scope.Declare(name, Transformer(transformer, isRecursive ? inner : form));
        return inner.ExpandBody(body);
    }

    private static Keyword Transformer(Syntax specification, Form form)
    {
        var keyword = form.Expander.ExpandHead(ref specification, form.Scope);
        if (keyword == AuxiliaryKeyword.SyntaxRules)
            return new Macro((SyntaxList)specification, form.Scope).ParseRules(form.Expander);
        if (keyword == AuxiliaryKeyword.IdentifierSyntax)
        {
            var parts = ((SyntaxList)specification).Items;
            var asOperator = parts is [_, _, var rules] ? (Transformer)Transformer(rules, form) : null;
            return new IdentifierMacro(parts[1], form.Scope) { AsOperator = asOperator };
        }

        if (keyword is TransformerKeyword { Style: var style })
        {
            return specification.AsList("a transformer") is [_, var procedure]
                ? new ProceduralMacro(style, procedure, form.Scope)
                : throw specification.Error("expected one procedure in", specification.ToDatum());
        }

        return specification is Identifier name && form.Scope.Resolve(name.Name, out _) is Keyword existing
            ? existing
            : throw specification.Error("expected (syntax-rules ...), got", specification.ToDatum());
    }
}
