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
    private readonly Expression expanded;
    private readonly Closure code;
    private readonly List<Action> resets = [];

    /// <param name="source">Its file.</param>
    /// <param name="read">
    /// Gives its forms. The libraries that they import are part of it, and run each time too.
    /// </param>
    /// <param name="environment">What it has without importing.</param>
    /// <param name="machine">Runs it.</param>
    /// <param name="report">Is told where it is as it runs; see <see cref="PlaceTracing"/>.</param>
    public RepeatableProgram(
        SourceFile source, Func<Syntax[]> read, Library environment, Machine machine, Action<SourceLocation?>? report)
    {
        this.machine = machine;
        top.Import(environment);
        var start = new SourceLocation(source, 1, 1);
        try
        {
            expanded = machine.WithinLimits(() => Expand(read()));
            var libraries = machine.Libraries.Waiting.ToArray();
            code = machine.WithinLimits(() => machine.Libraries.PrepareAfterBodies(
                report is null ? expanded : new PlaceTracing(report).Rewrite(expanded, isResult: true), start));
            RememberInitialState(libraries.Select(each => (each.Library.Top, each.Body)).Append((top, code)));
        }
        catch (SchemeException error) when (error.Location is null)
        {
            error.Location = start;
            throw;
        }

        // A library that a run loaded for itself would keep its state for the next.
        machine.Libraries.Path.Clear();
    }

    /// <summary>Its own code with the macros gone, for those who look for mistakes in it.</summary>
    public Expression Expanded => expanded;

    /// <summary>Every name that means something to it.</summary>
    public IEnumerable<string> Names => top.Names.Select(name => name.Text);

    /// <summary>Every string that stands in the program's text as a constant or a part of one.</summary>
    public HashSet<string> StringConstants { get; } = [];

    public Value Run(CancellationToken cancel)
    {
        // What eval defines goes into a layer that is thrown away.
        machine.Interaction = new TopLevel(TopLevelKind.Program, parent: top);
        machine.Ports.Reset();
        (machine.Settings, machine.Threads) = (null, null);
        try
        {
            return machine.WithinLimits(() => machine.Run(code), cancel);
        }
        finally
        {
            resets.ForEach(reset => reset());
        }
    }

    public Identifier[] TakeUnboundNames() => top.TakeUndefinedNames();

    /// <summary>The calls that give a built-in procedure too many arguments, or too few.</summary>
    public IEnumerable<SchemeException> FindWrongCalls() =>
        from call in expanded.Descendants().OfType<Expression.Call>()
        let primitive = call.Procedure.Known?.Object as Primitive
        where primitive?.Arity.Accepts(call.Arguments.Length) == false
        select Errors.At(
            call.Location, ErrorKind.Syntax,
            $"{primitive.Name}: expected {primitive.Arity}, got {call.Arguments.Length}");

    private static bool IsImport(Syntax form) =>
        form is SyntaxList { Items: [Identifier { Text: "import" }, SyntaxList, ..] };

    private Expression Expand(Syntax[] forms)
    {
        // A program with an import of its own making means that one.
        var declarations = forms.Any(DefinesImport) ? [] : Array.FindAll(forms, IsImport);
        foreach (var declaration in declarations)
            ImportSet.ImportAll(((SyntaxList)declaration).Items[1..], top, machine);
        return Body.ExpandTopLevel([.. forms.Except(declarations)], top, new Expander(machine));

        static bool DefinesImport(Syntax form) =>
            form is SyntaxList { Items: [Identifier { Text: "define" or "define-syntax" }, var target, ..] }
            && (target is SyntaxList { Items: [var first, ..] } ? first : target) is Identifier { Text: "import" };
    }

    // All that one run could leave for the next is in its variables, and in constants that it changed.
    private void RememberInitialState(IEnumerable<(TopLevel Top, Closure Body)> parts)
    {
        var seen = new HashSet<HeapObject>();
        var pending = new Stack<HeapObject?>(
            parts.SelectMany(part => part.Body.Code.Unit.References.Concat(part.Top.Variables)));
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
