using Hato.Scheme.Execution;
using Hato.Scheme.Expansion;
using Hato.Scheme.Expansion.Forms;
using Hato.Scheme.Libraries;
using Hato.Scheme.Sandbox;
using Hato.Scheme.Text;

namespace Hato.Scheme.Programs;

/// <summary>
/// Top-level forms, each expanded and run before the next is looked at, as <c>load</c> and <c>eval</c> do.
/// </summary>
/// <remarks>
/// A form that has a place waits for its value, so that a trace can show it. That of <c>eval</c> is a tail call.
/// </remarks>
internal sealed class Program(Syntax[] forms, TopLevel top) : Procedure
{
    /// <summary>Whether the forms start as an R7RS program does, and so see only what they import.</summary>
    public static bool StartsWithImport(Syntax[] forms) =>
        forms is [SyntaxList { Items: [Identifier { Text: "import" }, ..] }, ..];

    /// <summary>
    /// A procedure that first makes the one to run, so that reading and the like keep within the limits.
    /// </summary>
    public static Procedure From(Func<Procedure> make) => new Postponed(_ => make());

    /// <summary>Imports for the host, which needs no capability to do so.</summary>
    public static Procedure Importing(SourceFile importSets, TopLevel into) => new Postponed(machine =>
    {
        ImportSet.ImportAll(importSets.ReadForms(machine.Options.FoldCase), into, machine);
        return machine.Libraries.PrepareAfterBodies(Core.Expression.Unspecified, null);
    });

    public override Value Enter(ref Frame frame, params ReadOnlySpan<Value> arguments) =>
        RunFrom(0, Value.Unspecified, ref frame);

    public override void Measure(HeapMeter meter) => meter.Add(32 + (64L * forms.Length), top);

    private Value RunFrom(int index, Value result, ref Frame frame)
    {
        for (; index < forms.Length; index++)
        {
            var step = Prepare(index, frame.Machine);
            if (step.IsSignal)
                return step;
            if (forms is [{ Location: null }])
                return Enter(step, ref frame);
            if ((result = frame.Machine.Call(step)).IsSignal)
                return frame.Machine.Unwinder.Save(new NextForm(this, index + 1) { CallSite = forms[index].Location });
        }

        return result;
    }

    /// <summary>Compiles a form to a procedure, or raises what went wrong.</summary>
    private Value Prepare(int index, Machine machine)
    {
        var form = forms[index];
        try
        {
            var expander = new Expander(machine);
            var code = Body.ExpandTopLevel(RunDeclarations(index, form, expander), top, expander);
            return machine.Libraries.PrepareAfterBodies(code, form.Location);
        }
        catch (SchemeException error)
        {
            machine.Raise(error);
            return machine.Unwinder.NoteCallSite(error.Location ?? form.Location);
        }
    }

    /// <summary>
    /// Carries out imports and library definitions, which are not syntax, and returns what else is there.
    /// </summary>
    private Syntax[] RunDeclarations(int index, Syntax form, Expander expander)
    {
        if (top.Kind != TopLevelKind.Program || form is not SyntaxList { Items: [Identifier head, .. var operands] })
            return [form];

        switch (head.Text)
        {
            case "import" when IsUnbound(head):
                expander.Machine.Demand(Capabilities.Import, form.Location);
                ImportSet.ImportAll(operands, top, expander.Machine);
                DeclareRedefinitions(index);
                return [];
            case "require-extension" when index == 0 && ModuleForm.WithoutPreamble(forms) != forms:
                return [];
            case "define-library" or "common-module" when IsUnbound(head):
                expander.Machine.Libraries.Define(form);
                return [];
            case "cond-expand":
                return expander.Nested<Syntax[], Syntax[]>(form, Features.Choose(form, operands, expander), chosen =>
                    [.. chosen.SelectMany(inner => RunDeclarations(index, inner, expander))]);
            default:
                if (index == 0)
                    DeclareRedefinitions(index);
                return [form];
        }
    }

    private bool IsUnbound(Identifier word) =>
        top.Resolve(word.Name, out _) is null or Core.Global { IsDeclared: false };

    /// <summary>
    /// The compiler builds imported procedures into their callers. A name that the program will go on to redefine is
    /// made its own variable first, so that earlier forms see the change.
    /// </summary>
    private void DeclareRedefinitions(int from)
    {
        foreach (var form in forms.AsSpan(from))
        {
            if (form is SyntaxList { Items: [Identifier { Text: "define" or "set!" }, var target, ..] }
                && (target is SyntaxList { Items: [var first, ..] } ? first : target) is Identifier name
                && top.Resolve(name.Name, out _) is Core.Global { IsConstant: true })
            {
                top.DeclareVariable(name);
            }
        }
    }

    private sealed class Postponed(Func<Machine, Procedure> make) : Procedure
    {
        public override Value Enter(ref Frame frame, params ReadOnlySpan<Value> arguments) =>
            make(frame.Machine).Enter(ref frame);

        public override void Measure(HeapMeter meter) => meter.Add(24);
    }

    private sealed class NextForm(Program program, int index) : SavedFrame
    {
        public override Value Resume(Machine machine, Value value)
        {
            var frame = new Frame { Machine = machine };
            return Machine.Complete(ref frame, program.RunFrom(index, value, ref frame));
        }

        protected override void MeasureContents(HeapMeter meter) => meter.Visit(program);
    }
}
