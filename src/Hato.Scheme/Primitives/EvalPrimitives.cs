using Hato.Scheme.Execution;
using Hato.Scheme.Expansion;
using Hato.Scheme.Libraries;
using Hato.Scheme.Programs;
using Hato.Scheme.Text;

namespace Hato.Scheme.Primitives;

/// <summary>Environments and evaluation (R7RS 6.12), and <c>load</c>.</summary>
internal static class EvalPrimitives
{
    [Primitive("environment", Needs = Capabilities.Import)]
    public static Value Environment(ref Frame frame, params ReadOnlySpan<Value> importSets)
    {
        var top = new TopLevel(TopLevelKind.Immutable);
        ImportSet.ImportAll(importSets.ToArray().Select(set => Syntax.From(set, null)), top, frame.Machine);
        return frame.Machine.Libraries.PrepareAfterBodies(new Core.Expression.Quote(top), null).Enter(ref frame);
    }

    [Primitive("scheme-report-environment")]
    public static TopLevel ReportEnvironment(Machine machine, int version = 5) =>
        FromR5rs(machine, version, isSyntaxOnly: false);

    [Primitive("null-environment")]
    public static TopLevel NullEnvironment(Machine machine, int version = 5) =>
        FromR5rs(machine, version, isSyntaxOnly: true);

    [Primitive("interaction-environment")]
    public static TopLevel? InteractionEnvironment(Machine machine) => machine.Interaction;

    [Primitive("eval")]
    public static Value Eval(ref Frame frame, Value datum, TopLevel? environment = null) =>
        Run(ref frame, [Syntax.From(datum, null)], environment);

    [Primitive("load", Needs = Capabilities.FileRead)]
    public static Value Load(ref Frame frame, string path, TopLevel? environment = null)
    {
        var file = SourceFile.Open(frame.Machine.Libraries.Locate(path));
        return Run(ref frame, file.ReadForms(frame.Machine.Options.FoldCase), environment);
    }

    private static Value Run(ref Frame frame, Syntax[] forms, TopLevel? environment) =>
        new Program(forms, environment ?? frame.Machine.Interaction!).Enter(ref frame);

    private static TopLevel FromR5rs(Machine machine, int version, bool isSyntaxOnly)
    {
        if (version != 5)
            throw Errors.WrongType("version 5", Value.From(version));

        var r5rs = machine.Libraries.Catalog.Find(new LibraryName("scheme/r5rs"))!;
        var top = new TopLevel(TopLevelKind.Program);
        top.Import(isSyntaxOnly ? new(r5rs.Exports.Where(export => IsSyntax(export.Value)).ToDictionary()) : r5rs);
        return top;

        static bool IsSyntax(Core.Binding binding) => DeferredBinding.Force(binding) is Keyword;
    }
}
