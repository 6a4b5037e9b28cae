using Hato.Scheme.Compilation;
using Hato.Scheme.Core;
using Hato.Scheme.Execution;
using Hato.Scheme.Expansion;
using Hato.Scheme.Libraries;
using Hato.Scheme.Text;

namespace Hato.Scheme.Programs;

/// <summary>A program that is compiled once and run many times, each time as if it had never run.</summary>
internal sealed class RepeatableProgram
{
    private readonly Machine machine;
    private readonly TopLevel top = new(TopLevelKind.Program);
    private readonly Closure code;
    private readonly List<Action> resets = [];

    public RepeatableProgram(SourceFile source, Library environment, Machine machine)
    {
        this.machine = machine;
        top.Import(environment);
        code = machine.WithinLimits(() => Compile(source));
        RememberInitialState();
    }

    /// <summary>Every string that stands in the program's text as a constant or a part of one.</summary>
    public HashSet<string> StringConstants { get; } = [];

    public Value Run(CancellationToken cancel)
    {
        // What eval defines goes into a layer that is thrown away.
        machine.Interaction = new TopLevel(TopLevelKind.Program, parent: top);
        machine.Ports.Reset();
        try
        {
            return machine.WithinLimits(() => machine.Run(code), cancel);
        }
        finally
        {
            resets.ForEach(reset => reset());
        }
    }

    private Closure Compile(SourceFile source)
    {
        var start = new SourceLocation(source, 1, 1);
        try
        {
            var forms = source.ReadForms(machine.Options.FoldCase);
            return Compiler.Prepare(Body.ExpandTopLevel(forms, top, new Expander(machine)), start);
        }
        catch (SchemeException error) when (error.Location is null)
        {
            error.Location = start;
            throw;
        }
    }

    // All that one run could leave for the next is in its variables, and in constants that it changed.
    private void RememberInitialState()
    {
        var seen = new HashSet<HeapObject>();
        var pending = new Stack<HeapObject?>([.. code.Code.Unit.References, .. top.Variables]);
        while (pending.TryPop(out var next))
        {
            if (next is null || !seen.Add(next))
                continue;
            foreach (var part in Remember(next))
                pending.Push(part.Object);
        }
    }

    /// <summary>Arranges for an object to be put back as it is now, and returns its parts.</summary>
    private Value[] Remember(HeapObject state)
    {
        switch (state)
        {
            case Global { Value: var value } variable:
                variable.IsReset = true;
                resets.Add(() => variable.Value = value);
                return [];
            case Pair { Car: var car, Cdr: var cdr } pair:
                resets.Add(() => (pair.Car, pair.Cdr) = (car, cdr));
                return [car, cdr];
            case Vector vector:
                Value[] items = [.. vector.Items];
                resets.Add(() => items.CopyTo(vector.Items));
                return items;
            case Bytevector bytevector:
                byte[] bytes = [.. bytevector.Bytes];
                resets.Add(() => bytes.CopyTo(bytevector.Bytes));
                return [];
            case SchemeString text:
                StringConstants.Add(text.ToString());
                return [];
            default:
                return [];
        }
    }
}
