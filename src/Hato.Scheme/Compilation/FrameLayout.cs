using Hato.Scheme.Core;
using Hato.Scheme.Execution;
using Hato.Scheme.Execution.Nodes;
using Hato.Scheme.Sandbox;

namespace Hato.Scheme.Compilation;

/// <summary>Where the procedure that is being compiled finds each variable: in a slot, or in its closure.</summary>
internal sealed class FrameLayout
{
    private readonly Dictionary<Variable, Node> places = [];
    private readonly SourceLocation? location;
    private int nextSlot;

    public FrameLayout(Code code)
    {
        location = code.Location;
        for (var i = 0; i < code.Captured.Length; i++)
            places[code.Captured[i]] = new CapturedReference(i);
        if (code.Self is not null)
            places[code.Self] = new SelfReference();
    }

    /// <summary>The most slots that were in use at once.</summary>
    public int SlotCount { get; private set; }

    /// <summary>How many more slots can be used without widening the frame.</summary>
    public int FreeSlots => Math.Max(SlotCount, Frame.Capacity) - nextSlot;

    /// <summary>The loops around the expression that is being compiled, outermost first.</summary>
    public List<Expression.Loop> Loops { get; } = [];

    /// <summary>Gives the variables consecutive slots, and returns the first.</summary>
    public int Reserve(Variable[] variables)
    {
        var first = nextSlot;
        foreach (var variable in variables)
            places[variable] = new LocalReference(nextSlot++);
        SlotCount = Math.Max(SlotCount, nextSlot);
        return nextSlot <= Limits.LocalVariables
            ? first
            : throw Errors.At(
                location, ErrorKind.Syntax, $"more than {Limits.LocalVariables:N0} local variables in scope");
    }

    /// <summary>Makes a variable stand for a constant, or for another that never changes.</summary>
    public void Alias(Variable variable, Node place) => places[variable] = place;

    public void Release(Variable[] variables) => nextSlot -= variables.Length;

    public int SlotOf(Variable variable) => ((LocalReference)places[variable]).Slot;

    /// <summary>A node that gives the variable's value, or its box if it is assigned.</summary>
    public Node Access(Variable variable) => places[variable];
}
