using System.Diagnostics;

namespace Hato.Scheme.Execution.Nodes;

/// <summary>A compiled expression. Nodes are immutable, so engines on different threads can share them.</summary>
internal abstract class Node
{
    /// <summary>The expression's value, or a <see cref="Signal"/>.</summary>
    public abstract Value Eval(ref Frame frame);

    /// <summary>
    /// Goes on from where this node saved itself, with the value of the child that it was waiting for.
    /// </summary>
    public virtual Value Resume(ref Frame frame, PendingNode pending, Value value) =>
        throw new UnreachableException($"{GetType().Name} never saves itself");
}
