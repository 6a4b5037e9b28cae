using Hato.Scheme.Core;
using Hato.Scheme.Execution.Nodes;
using Hato.Scheme.Sandbox;

namespace Hato.Scheme.Compilation;

/// <summary>Where the procedure that is being compiled finds each variable: in a slot, or in its closure.</summary>
internal sealed class FrameLayout(Variable? self, SourceLocation? location)
{
    private readonly Dictionary<Variable, int> slots = [];
    private readonly OrderedDictionary<Variable, int> captured = [];
    private int nextSlot;

    /// <summary>The most slots that were in use at once.</summary>
    public int SlotCount { get; private set; }

    /// <summary>The variables of outer procedures that it uses, in the order of its closure.</summary>
    public IEnumerable<Variable> Captured => captured.Keys;

    /// <summary>The loops around the expression that is being compiled, outermost first.</summary>
    public List<Expression.Loop> Loops { get; } = [];

    /// <summary>Gives the variables consecutive slots, and returns the first.</summary>
    public int Reserve(Variable[] variables)
    {
        var first = nextSlot;
        foreach (var variable in variables)
            slots[variable] = nextSlot++;

        SlotCount = Math.Max(SlotCount, nextSlot);
        return nextSlot <= Limits.LocalVariables
            ? first
            : throw Errors.At(
                location, ErrorKind.Syntax, $"more than {Limits.LocalVariables:N0} local variables in scope");
    }

    public void Release(Variable[] variables) => nextSlot -= variables.Length;

    public int SlotOf(Variable variable) => slots[variable];

    /// <summary>A node that gives the variable's value, or its box if it is assigned.</summary>
    public Node Access(Variable variable)
    {
        if (slots.TryGetValue(variable, out var slot))
            return new LocalReference(slot);
        if (variable == self)
            return new SelfReference();

        captured.TryAdd(variable, captured.Count);
        return new CapturedReference(captured[variable]);
    }
}
