using Hato.Scheme.Core;

namespace Hato.Scheme.Simplification;

/// <summary>What the simplifier knows at one place: what each variable has become, and whose code this is.</summary>
internal sealed class Surroundings(Surroundings? outer)
{
    private Dictionary<Variable, Meaning>? meanings;

    /// <summary>The nearest procedure around the code that has a name.</summary>
    public string? Procedure { get; init; } = outer?.Procedure;

    /// <summary>The call that this code has been put in the place of.</summary>
    public SourceLocation? InlinedAt { get; init; } = outer?.InlinedAt;

    public Meaning this[Variable variable]
    {
        get
        {
            var depth = 0;
            Meaning? meaning = null;
            for (var scope = this; scope.meanings?.TryGetValue(variable, out meaning) != true; scope = scope.Outer!)
                depth++;
            Sandbox.Budget.Work(depth);
            return meaning!;
        }

        set => (meanings ??= [])[variable] = value;
    }

    private Surroundings? Outer { get; } = outer;

    /// <summary>
    /// A location as a trace should show it. Built-in code is placed at the call that brought it in, if one did.
    /// </summary>
    public SourceLocation? Place(SourceLocation? written) =>
        written?.InUserCode is { } place ? place.Inside(Procedure, InlinedAt) : InlinedAt;
}

/// <summary>What a variable of the original code stands for in the simplified code.</summary>
internal abstract class Meaning;

/// <summary>A constant, or a variable.</summary>
internal sealed class Replacement(Expression expression) : Meaning
{
    public Expression Expression { get; } = expression;
}

/// <summary>
/// A procedure that has not been simplified yet. It is bound to a variable only if some use cannot inline it.
/// </summary>
internal sealed class KnownProcedure(Variable original, Expression.Lambda source, Surroundings surroundings) : Meaning
{
    public Variable Original { get; } = original;

    public Expression.Lambda Source { get; } = source;

    public Surroundings Surroundings { get; } = surroundings;

    public Variable Variable { get; } = new(original.Name);

    /// <summary>Whether the simplifier is now inside it, where inlining it would never end.</summary>
    public bool IsOpen { get; set; }
}
