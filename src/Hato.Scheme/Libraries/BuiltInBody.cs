using Hato.Scheme.Compilation;
using Hato.Scheme.Core;
using Hato.Scheme.Execution;
using Hato.Scheme.Expansion;
using Hato.Scheme.Expansion.Macros;
using Hato.Scheme.Precompilation;
using Hato.Scheme.Sandbox;

namespace Hato.Scheme.Libraries;

/// <summary>A definition or expression of a built-in library.</summary>
/// <param name="Variable">What it defines, if anything.</param>
/// <param name="Read">Gives its code, and adds to a list the variables in that which may have no value yet.</param>
internal sealed record BuiltInEntry(Binding? Variable, Func<List<Global>, Expression> Read);

/// <summary>
/// The body of a built-in library. A definition is read and run when its name is first looked up, together with
/// those that it refers to, so a program pays only for the part of a library that it uses.
/// </summary>
internal sealed class BuiltInBody
{
    private readonly Machine loader;
    private readonly ILookup<Binding?, int> entriesByVariable;

    // Each library has its own. Imports have no cycles, so neither has the order in which these are taken.
    private readonly Lock gate = new();
    private bool isBusy;

    private BuiltInBody(List<BuiltInEntry> entries, Machine loader)
    {
        (Entries, this.loader) = (entries, loader);
        entriesByVariable = entries.Index().ToLookup(each => each.Item.Variable, each => each.Index);
    }

    public List<BuiltInEntry> Entries { get; }

    /// <summary>Its source, or nothing if it was precompiled.</summary>
    public Syntax[] Forms { get; private init; } = [];

    /// <summary>Finds what the forms define, and runs only those that are not definitions.</summary>
    public static void Open(Syntax[] forms, TopLevel top, Machine loader)
    {
        var entries = Body.ScanTopLevel(forms, top, new Expander(loader)).ConvertAll(entry => new BuiltInEntry(
            entry.Variable,
            used =>
            {
                var code = entry.Expand();
                used.AddRange(code.Descendants().Select(part => part.Mentioned).OfType<Global>());
                return code;
            }));
        new BuiltInBody(entries, loader) { Forms = forms }.Start(top);
        foreach (var macro in top.Own.Values.OfType<ProceduralMacro>())
            macro.Prepare(new Expander(loader));
    }

    public static void Open(PrecompiledBody body, TopLevel top, Machine loader) =>
        new BuiltInBody(body.Entries, loader).Start(top);

    /// <summary>Gives one of its variables its value, if it has none yet.</summary>
    public void Complete(Global variable)
    {
        // By the budget and not the thread, since a deep expansion goes on in another.
        if (variable.IsConstant || (isBusy && Budget.Current == loader.Budget))
            return;
        lock (gate)
        {
            if (!variable.IsConstant)
                loader.WithinLimits(() => Run(variable));
        }
    }

    private void Start(TopLevel top)
    {
        if (entriesByVariable.Contains(null))
            Run(null);
        top.BuiltInBody = this;
    }

    private Value Run(Global? first)
    {
        isBusy = true;
        try
        {
            var (code, defined) = ReadReachable(first);
            if (Forms is not [])
                loader.Run(Compiler.Prepare(Expression.InOrder(code), null));
            else if (code.FindAll(step => !TryDefineProcedure(step)) is [_, ..] others)
                loader.Run(new Closure(Precompiled(new([], hasRest: false, Expression.InOrder(others), null)), 0));
            foreach (var variable in defined)
                (variable.ExpandValue, variable.IsConstant) = (null, true);
            return Value.Unspecified;
        }
        finally
        {
            isBusy = false;
        }
    }

    /// <summary>The entries that are needed and have not run, in the order in which they were written.</summary>
    private (List<Expression> Code, List<Global> Defined) ReadReachable(Global? first)
    {
        SortedList<int, Expression> code = [];
        List<Global?> needed = [first];
        List<Global> used = [];
        for (var next = 0; next < needed.Count; next++, used.Clear())
        {
            foreach (var index in entriesByVariable[needed[next]])
                code[index] = Entries[index].Read(used);
            foreach (var variable in used)
            {
                if (!variable.IsConstant && !needed.Contains(variable))
                    needed.Add(variable);
            }
        }

        return ([.. code.Values], [.. needed.OfType<Global>().Where(entriesByVariable.Contains)]);
    }

    // It belongs to the process, so its size counts against no engine.
    private static Code Precompiled(Expression.Lambda procedure) => new(procedure, self: null, CodeUnit.Empty);

    /// <summary>Most definitions are of procedures, and need no code run to make them.</summary>
    private static bool TryDefineProcedure(Expression step)
    {
        if (step is not Expression.Assign { Variable: Global variable, Source: Expression.Lambda procedure })
            return false;
        variable.Value = new Closure(Precompiled(procedure), 0);
        return true;
    }
}
