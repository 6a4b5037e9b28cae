using Hato.Scheme.Core;
using Hato.Scheme.Execution;
using Hato.Scheme.Expansion;
using Hato.Scheme.Expansion.Forms;
using Hato.Scheme.Expansion.Macros;
using Hato.Scheme.Ports;

namespace Hato.Scheme.Libraries;

/// <summary>
/// <c>(hato internal core)</c>: all that is written in C#. The standard libraries are layered over it.
/// </summary>
internal static class CoreLibrary
{
    public static Library Library { get; } = Create();

    public static Value Primitive(string name) => ((Global)Library.Exports[Symbol.Intern(name)]).Value;

    /// <summary>Constant variables for an assembly's primitives.</summary>
    public static Dictionary<Symbol, Binding> Bind(IReadOnlyCollection<Procedure> procedures)
    {
        var owner = new TopLevel(TopLevelKind.Library);
        var bindings = new Dictionary<Symbol, Binding>(procedures.Count * 5 / 4);
        foreach (var procedure in procedures)
        {
            var name = Symbol.Intern(procedure.Name!);
            bindings.Add(name, new Global(name, owner) { Value = procedure, IsDeclared = true, IsConstant = true });
        }

        return bindings;
    }

    /// <summary>The library of a <see cref="Primitives.PrimitiveGroupAttribute"/>, if the name is that of one.</summary>
    public static Library? Group(LibraryName name, Func<string, Primitive[]?> create) =>
        name.InternalName is { } group && create(group) is { } primitives
            ? new Library(Bind(primitives)) { IsBuiltIn = true }
            : null;

    private static Library Create()
    {
        var bindings = Bind(
            [.. PrimitiveTable.Create(), PortParameter.Input, PortParameter.Output, PortParameter.Error]);

        Expression("quote", "datum", PrimitiveForms.Quotation);
        Expression("lambda", "formals body ...", PrimitiveForms.Procedure);
        Expression("case-lambda", "(formals body ...) ...", PrimitiveForms.CaseLambda);
        Expression("if", "test consequent [alternative]", PrimitiveForms.Conditional);
        Expression("set!", "name value", PrimitiveForms.Assignment);
        Expression("and", "test ...", ConditionalForms.Conjunction);
        Expression("or", "test ...", ConditionalForms.Disjunction);
        Expression("when", "test expression ...", ConditionalForms.When);
        Expression("unless", "test expression ...", ConditionalForms.Unless);
        Expression("cond", "(test expression ...) ...", ConditionalForms.Cond);
        Expression("case", "key ((datum ...) expression ...) ...", ConditionalForms.Case);
        Expression("let", "[name] ((name value) ...) body ...", BindingForms.ParallelLet);
        Expression("let*", "((name value) ...) body ...", BindingForms.SequentialLet);
        Expression("letrec", "((name value) ...) body ...", BindingForms.ParallelLetrec);
        Expression("letrec*", "((name value) ...) body ...", BindingForms.SequentialLetrec);
        Expression("do", "((name value [step]) ...) (test result ...) command ...", BindingForms.Do);
        Expression("let-syntax", "((name transformer) ...) body ...", MacroForms.LetSyntax);
        Expression("letrec-syntax", "((name transformer) ...) body ...", MacroForms.LetrecSyntax);
        Expression("syntax-quote", "datum", MacroForms.SyntaxQuote);
        Expression("syntax-error", "message datum ...", MacroForms.SyntaxError);
        Keyword("quasiquote", Quasiquotation.Keyword);

        Definition("define", "name value) or (define (name parameter ...) body ...", DefinitionForms.Define);
        Definition("define-values", "formals expression", DefinitionForms.DefineValues);
        Definition("define-syntax", "name transformer", MacroForms.DefineSyntax);
        Definition(
            "define-record-type",
            "name (constructor field ...) predicate (field accessor [modifier]) ...",
            RecordDefinition.Define);

        Splicing("begin", "form ...", form => form.Operands);
        Splicing("cond-expand", "(requirement form ...) ...", Features.CondExpand);
        Splicing("include", "file ...", Inclusion.Include);
        Splicing("include-ci", "file ...", Inclusion.IncludeFoldingCase);

        Keyword("else", AuxiliaryKeyword.Else);
        Keyword("=>", AuxiliaryKeyword.Arrow);
        Keyword("...", AuxiliaryKeyword.Ellipsis);
        Keyword("_", AuxiliaryKeyword.Underscore);
        Keyword("unquote", AuxiliaryKeyword.Unquote);
        Keyword("unquote-splicing", AuxiliaryKeyword.UnquoteSplicing);
        Keyword("syntax-rules", AuxiliaryKeyword.SyntaxRules);
        Keyword("identifier-syntax", AuxiliaryKeyword.IdentifierSyntax);
        Keyword("er-macro-transformer", new TransformerKeyword(RenamingStyle.Explicit));
        Keyword("sc-macro-transformer", new TransformerKeyword(RenamingStyle.SyntacticClosure));
        Keyword("rsc-macro-transformer", new TransformerKeyword(RenamingStyle.ReverseSyntacticClosure));
        return new Library(bindings) { IsBuiltIn = true };

        void Keyword(string name, Keyword keyword) => bindings.Add(Symbol.Intern(name), keyword);

        void Expression(string name, string operands, Func<Form, Expression> expand) =>
            Keyword(name, new ExpressionKeyword($"({name} {operands})", expand));

        void Definition(string name, string operands, Action<Form, Body> declare) =>
            Keyword(name, new DefinitionKeyword($"({name} {operands})", declare));

        void Splicing(string name, string operands, Func<Form, Syntax[]> splice) =>
            Keyword(name, new SplicingKeyword($"({name} {operands})", splice));
    }
}
