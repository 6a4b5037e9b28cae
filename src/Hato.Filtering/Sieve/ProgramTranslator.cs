using Hato.Filtering.Language;
using Hato.Scheme.Expansion;

namespace Hato.Filtering.Sieve;

/// <summary>Translates Dovecot's pipe, filter and execute. The last two are both commands and tests.</summary>
internal static class ProgramTranslator
{
    public static SyntaxList Translate(BoundForm form, ScriptScope scope)
    {
        var (at, strings, written) = (form.Name, scope.Strings, form.Operands[0].Start);
        var name = written.String(strings.Constant(written, "a program's name"));
        Forms.Check(name, FilterGrants.RequireFileName);
        Syntax?[] call = [at.Call("sieve-program", name), form.Operands is [_, var words] ? strings.Many(words) : null];
        if (at.Text != "execute")
        {
            return at.Call(
                at.Text == "pipe" ? "pipe-to" : "pass-through", [.. call, .. Options.Of(form, strings, ":copy")]);
        }

        var input = form["input"];
        if (input?.Name != "pipe")
            call = [.. call, at.Quoted("input"), input is null ? at.String("") : strings.One(input.Value!.Start)];
        if (form[":output"] is not { } output)
            return at.Call("succeeds?", call);
        return at.Call(
            "and-let*",
            at.List(at.Call("text", at.Call("program-output", [.. call, at.Quoted("whole"), at.Constant(true)]))),
            at.Call("set!", scope.Variable(output.Value!.Start), at.Call("interpolate", at.Name("text"))),
            at.Constant(true));
    }
}
