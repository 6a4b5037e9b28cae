using Hato.Scheme.Core;
using static Hato.Scheme.Core.Expression;

namespace Hato.Scheme.Expansion.Forms;

/// <summary>Variable definitions (R7RS 5.3).</summary>
internal static class DefinitionForms
{
    public static void Define(Form form, Body body)
    {
        switch (form.Operands)
        {
            case [Identifier name, var value]:
                body.Define(name, () => form.Expand(value));
                break;
            case [SyntaxList { Items: [Identifier name, ..] } header, .. var procedureBody]:
                body.Define(name, () => PrimitiveForms.Procedure(form, header.Skip(1), procedureBody));
                break;
            default:
                throw form.Malformed();
        }
    }

    public static void DefineValues(Form form, Body body)
    {
        if (form.Operands is not [var formals, var expression])
            throw form.Malformed();

        var (names, hasRest) = PrimitiveForms.ParseFormals(formals);
        var values = body.DefineHidden(() =>
        {
            var received = Array.ConvertAll(names, _ => Variable.Temporary());
            var collect = form.Call("vector", [.. received.Select(variable => new Reference(variable))]);
            var producer = new Lambda([], hasRest: false, form.Expand(expression), form.Location);
            var consumer =
                Body.Named(new Lambda(received, hasRest, collect, form.Location), Symbol.Intern("define-values"));
            return form.Call("call-with-values", producer, consumer);
        });
        foreach (var (index, name) in names.Index())
            body.Define(name, () => form.Call("vector-ref", form.Expander.Refer(values), new Quote(Value.From(index))));
    }
}
