using Hato.Scheme.Execution;
using Hato.Scheme.Expansion;
using Hato.Scheme.Libraries;
using Hato.Scheme.Programs;
using Hato.Scheme.Text;

namespace Hato.Scheme.Primitives;

/// <summary>Environments and evaluation (R7RS 6.12), and <c>load</c>.</summary>
internal static class EvalPrimitives
{
    [Primitive("environment")]
    public static TopLevel Environment(Machine machine, params ReadOnlySpan<Value> importSets)
    {
        var top = new TopLevel(TopLevelKind.Immutable);
        ImportSet.ImportAll(importSets.ToArray().Select(set => Syntax.From(set, null)), top, machine);
        return top;
    }

    [Primitive("scheme-report-environment")]
    public static TopLevel ReportEnvironment(Machine machine, int version = 5) => FromR5rs(machine, version, _ => true);

    [Primitive("null-environment")]
    public static TopLevel NullEnvironment(Machine machine, int version = 5) =>
        FromR5rs(machine, version, binding => DeferredBinding.Force(binding) is Keyword);

    [Primitive("interaction-environment")]
    public static TopLevel? InteractionEnvironment(Machine machine) => machine.Interaction;

    [Primitive("eval")]
    public static Value Eval(ref Frame frame, Value datum, TopLevel? environment = null) =>
        Run(ref frame, [Syntax.From(datum, null)], environment);

    [Primitive("load", Needs = Capabilities.FileRead)]
    public static Value Load(ref Frame frame, string path, TopLevel? environment = null) =>
        Run(ref frame, SourceFile.Open(path).ReadForms(frame.Machine.Options.FoldCase), environment);

    private static Value Run(ref Frame frame, Syntax[] forms, TopLevel? environment) =>
        new Program(forms, environment ?? frame.Machine.Interaction!).Enter(ref frame);

    private static TopLevel FromR5rs(Machine machine, int version, Func<Core.Binding, bool> isWanted)
    {
        if (version != 5)
            throw Errors.WrongType("version 5", Value.From(version));

        var exports = machine.Libraries.Catalog.Find(new LibraryName("scheme/r5rs"))!.Exports;
        var top = new TopLevel(TopLevelKind.Program);
        top.Import(exports.Where(export => isWanted(export.Value)).ToDictionary());
        return top;
    }
}
