using Hato.Scheme.Execution.Nodes;
using Hato.Scheme.Sandbox;

namespace Hato.Scheme.Execution;

/// <summary>A node that was waiting for a child's value when the host stack was left.</summary>
internal sealed class PendingNode(Node node, int step, Value[] evaluated)
{
    public Node Node { get; } = node;

    /// <summary>How far the node had got, in its own terms.</summary>
    public int Step { get; } = step;

    /// <summary>The values of the children that had finished.</summary>
    public Value[] Evaluated { get; } = evaluated;

    /// <summary>The node of the same procedure that waits for this one.</summary>
    public PendingNode? Outer { get; set; }
}

/// <summary>
/// A <see cref="Frame"/> copied to the heap, with the nodes that were at work in it, innermost first.
/// </summary>
internal sealed class Activation(Closure self, Value[] slots, PendingNode innermost) : SavedFrame
{
    public override Value Resume(Machine machine, Value value)
    {
        var frame = new Frame { Self = self, Machine = machine };
        return slots.Length <= Frame.Capacity
            ? ResumeIn(ref frame, value)
            : WideFrame.Run(new WideResumption(this, value), ref frame, slots.Length);
    }

    protected override void MeasureContents(HeapMeter meter)
    {
        meter.Visit(self);
        meter.AddArray(0, slots);
        for (var pending = innermost; pending is not null; pending = pending.Outer)
            meter.AddArray(48, pending.Evaluated);
    }

    private Value ResumeIn(ref Frame frame, Value value)
    {
        for (var i = 0; i < slots.Length; i++)
            frame.Set(i, slots[i]);

        for (var pending = innermost; pending is not null; pending = pending.Outer)
        {
            value = pending.Node.Resume(ref frame, pending, value);
            if (value == Signal.Unwind)
            {
                frame.Machine.Unwinder.SaveActivation(ref frame, slots.Length, stillPending: pending.Outer);
                return value;
            }
        }

        return Machine.Complete(ref frame, value);
    }

    private readonly struct WideResumption(Activation activation, Value value) : IWideWork
    {
        public Value Run(ref Frame given, ref Frame wide) => activation.ResumeIn(ref wide, value);
    }
}
