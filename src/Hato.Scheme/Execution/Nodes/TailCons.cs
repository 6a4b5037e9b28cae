using System.Runtime.CompilerServices;
using Hato.Scheme.Sandbox;

namespace Hato.Scheme.Execution.Nodes;

/// <summary>
/// <c>(cons first (recurse ...))</c> in tail position. The pair is made first and the recursion is a tail call, whose
/// result goes into the last pair. So building a list takes no stack.
/// </summary>
/// <remarks>
/// The first of these in a frame owns the list, and later ones add to it. Once it has unwound, the list so far is never
/// changed but copied, so a continuation can return to it any number of times.
/// </remarks>
internal sealed class TailCons(Node item, Node rest, SourceLocation? location) : Node
{
    private readonly Operand first = new(item);

    /// <summary>That of the procedure that it is in, which is known only once all of that is compiled.</summary>
    public int SlotCount { get; set; }

    public override Value Eval(ref Frame frame)
    {
        var value = first.Eval(ref frame);
        return value.IsSignal ? frame.Machine.Unwinder.Save(this) : Add(ref frame, value);
    }

    public override Value Resume(ref Frame frame, Value value, in Progress progress) => Add(ref frame, value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Value Add(ref Frame frame, Value value)
    {
        var (pair, growing) = (new Pair(value, default), frame.Growing);
        Frame.Store(ref frame.Growing, new(pair, growing.Bits + 1));
        if (growing.Object is null)
            return Own(ref frame, pair);
        Unsafe.As<Pair>(growing.Object).Cdr = pair;

        // A built-in procedure such as map is bounded by its arguments, and has no place.
        return growing.Bits < Limits.CallDepth || location is null ? rest.Eval(ref frame) : TooDeep(frame.Machine);
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private Value Own(ref Frame frame, Pair head)
    {
        var (result, machine) = (rest.Eval(ref frame), frame.Machine);
        if (result == Signal.Unwind)
            machine.Unwinder.SaveFrame(ref frame, SlotCount);
        else if (result.IsSignal)
            result = Machine.Complete(ref frame, result);
        if (result.IsSignal)
            return machine.Unwinder.Save(new Prepend(head, (int)frame.Growing.Bits, location));
        Value.Store(ref Unsafe.As<Pair>(frame.Growing.Object!).Cdr, result);
        return head;
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static Value TooDeep(Machine machine) => machine.Raise(Unwinder.TooDeep());

    /// <summary>Stands for the calls that would have waited, one for each pair.</summary>
    private sealed class Prepend(Pair head, int count, SourceLocation? location) : SavedFrame
    {
        public override int FrameCount => location is null ? 1 : count;

        public override IEnumerable<SourceLocation> CallSites =>
            base.CallSites.Concat(location is null ? [] : Enumerable.Repeat(location, count));

        public override Value Resume(Machine machine, Value value) => Lists.CopyOnto(head, value);

        protected override void MeasureContents(HeapMeter meter) => meter.Visit(head);
    }
}
