using System.Diagnostics;
using Hato.Scheme.Sandbox;

namespace Hato.Scheme.Execution.Nodes;

/// <summary>How far a node had got when it saved itself.</summary>
internal readonly ref struct Progress(int step, ReadOnlySpan<Value> evaluated)
{
    /// <summary>In the node's own terms.</summary>
    public int Step { get; } = step;

    /// <summary>The values of the children that had finished.</summary>
    public ReadOnlySpan<Value> Evaluated { get; } = evaluated;
}

/// <summary>
/// A compiled expression. Nodes are immutable, so engines on different threads can share them, as can two parents.
/// </summary>
internal abstract class Node : HeapObject
{
    /// <summary>The expression's value, or a <see cref="Signal"/>.</summary>
    public abstract Value Eval(ref Frame frame);

    /// <summary>
    /// Goes on from where this node saved itself, with the value of the child that it was waiting for.
    /// </summary>
    public virtual Value Resume(ref Frame frame, Value value, in Progress progress) =>
        throw new UnreachableException($"{GetType().Name} never saves itself");

    // Counted with its code unit.
    public sealed override void Measure(HeapMeter meter)
    {
    }
}
