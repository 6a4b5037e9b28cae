using Hato.Scheme.Execution.Nodes;
using Hato.Scheme.Sandbox;

namespace Hato.Scheme.Execution;

/// <summary>Some <see cref="Frame"/>s that were moved from the host stack to the heap, innermost first.</summary>
/// <remarks>
/// Each frame is a run of cells: its <see cref="Header"/>, a <see cref="Pending"/> for each node that was at work in
/// it, and its slots. One array for many frames keeps deep recursion cheap for the collector. Such a segment is used up
/// as it is resumed, so it falls apart into single frames before a continuation may share it.
/// </remarks>
internal sealed class StackSegment(Value[] cells, int frameCount) : SavedFrame
{
    private int start;

    public override int FrameCount => frameCount;

    public override IEnumerable<SourceLocation> CallSites
    {
        get
        {
            for (var at = start; at < cells.Length; at += new Header(cells[at]).Length)
            {
                if (new Pending(cells[at + 1]).Node is Call { Location: { } site })
                    yield return site;
            }
        }
    }

    public override Value Resume(Machine machine, Value value)
    {
        var header = new Header(cells[start]);
        var resumption = new Resumption(cells, start, isLastUse: !IsShared, value);
        if (frameCount > 1)
        {
            start += header.Length;
            frameCount--;
            Depth--;
            machine.Rest = this;
        }

        var frame = new Frame { Self = header.Self, Machine = machine };
        return header.SlotCount <= Frame.Capacity
            ? resumption.Run(ref frame, ref frame)
            : WideFrame.Run(resumption, ref frame, header.SlotCount);
    }

    protected override void PrepareToShare()
    {
        if (start == 0 && frameCount == 1)
            return;
        var (all, outer, end) = (cells, Next, start + new Header(cells[start]).Length);
        (cells, start, frameCount) = (all[start..end], 0, 1);
        for (SavedFrame last = this; end < all.Length; last = last.Next)
        {
            var single = all[end..(end += new Header(all[end]).Length)];
            last.Next = new StackSegment(single, 1) { Depth = last.Depth - 1, Next = outer };
        }
    }

    protected override void MeasureContents(HeapMeter meter) => meter.AddArray(16, cells);

    /// <summary>The first cell of a frame.</summary>
    public readonly struct Header(Value cell)
    {
        public Header(Closure self, int slotCount, int length)
            : this(new Value(self, ((long)length << 32) | (uint)slotCount))
        {
        }

        public Value Cell => cell;

        public Closure Self => (Closure)cell.Object!;

        public int SlotCount => (int)cell.Bits;

        /// <summary>How many cells the frame has, this one included.</summary>
        public int Length => (int)(cell.Bits >> 32);
    }

    /// <summary>A node that waits for a child. The values of the children that had finished follow this cell.</summary>
    public readonly struct Pending(Value cell)
    {
        public Pending(Node node, int step, int evaluatedCount)
            : this(new Value(node, ((long)evaluatedCount << 32) | (uint)step))
        {
        }

        public Value Cell => cell;

        public Node Node => System.Runtime.CompilerServices.Unsafe.As<Node>(cell.Object!);

        /// <summary>How far the node had got, in its own terms.</summary>
        public int Step => (int)cell.Bits;

        public int EvaluatedCount => (int)(cell.Bits >> 32);
    }

    private readonly struct Resumption(Value[] cells, int start, bool isLastUse, Value awaited) : IWideWork
    {
        public Value Run(ref Frame given, ref Frame frame)
        {
            var header = new Header(cells[start]);
            var saved = cells.AsSpan(start, header.Length);
            var slots = saved[^header.SlotCount..];
            for (var i = 0; i < slots.Length; i++)
                frame.Set(i, slots[i]);

            // The frame may run for long, and the frames after it wait longer: neither should keep old values alive.
            if (isLastUse)
                slots.Clear();
            var result = ResumeNodes(ref frame, saved[1..^header.SlotCount], header.SlotCount);
            if (isLastUse)
                saved.Clear();
            return result.IsSignal ? Machine.Complete(ref frame, result) : result;
        }

        private Value ResumeNodes(ref Frame frame, ReadOnlySpan<Value> nodes, int slotCount)
        {
            var value = awaited;
            while (!nodes.IsEmpty)
            {
                var pending = new Pending(nodes[0]);
                value =
                    pending.Node.Resume(ref frame, value, new(pending.Step, nodes.Slice(1, pending.EvaluatedCount)));
                nodes = nodes[(1 + pending.EvaluatedCount)..];
                if (value == Signal.Unwind)
                {
                    frame.Machine.Unwinder.SaveFrame(ref frame, slotCount, stillPending: nodes);
                    break;
                }
            }

            return value;
        }
    }
}
