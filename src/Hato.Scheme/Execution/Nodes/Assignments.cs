using System.Runtime.CompilerServices;
using Hato.Scheme.Core;

namespace Hato.Scheme.Execution.Nodes;

internal sealed class BoxAssignment(Node holder, Node source) : Node
{
    private readonly Operand box = new(holder);

    public override Value Eval(ref Frame frame)
    {
        var value = source.Eval(ref frame);
        return value.IsSignal ? frame.Machine.Unwinder.Save(this) : Assign(ref frame, value);
    }

    public override Value Resume(ref Frame frame, Value value, in Progress progress) => Assign(ref frame, value);

    private Value Assign(ref Frame frame, Value value)
    {
        Value.Store(ref Unsafe.As<Box>(box.Eval(ref frame).Object!).Value, value);
        return Value.Unspecified;
    }
}

internal sealed class GlobalAssignment(Global global, Node source, bool isDefinition, SourceLocation? location) : Node
{
    public override Value Eval(ref Frame frame)
    {
        var value = source.Eval(ref frame);
        return value.IsSignal ? frame.Machine.Unwinder.Save(this) : Assign(ref frame, value);
    }

    public override Value Resume(ref Frame frame, Value value, in Progress progress) => Assign(ref frame, value);

    private Value Assign(ref Frame frame, Value value)
    {
        if (global.Value.IsUndefined && !isDefinition)
            return GlobalReference.Unbound(frame.Machine, global, location);
        Value.Store(ref global.Cell.Value, value);
        return Value.Unspecified;
    }
}

/// <summary>Gives a slot its value, and goes on with the body.</summary>
internal sealed class Bind(int slot, Node initial, Node body) : Node
{
    private readonly Operand source = new(initial);
    private readonly SlotOperand target = new(slot);

    public override Value Eval(ref Frame frame)
    {
        var value = source.Eval(ref frame);
        if (value.IsSignal)
            return frame.Machine.Unwinder.Save(this);
        target.Set(ref frame, value);
        return body.Eval(ref frame);
    }

    public override Value Resume(ref Frame frame, Value value, in Progress progress)
    {
        target.Set(ref frame, value);
        return body.Eval(ref frame);
    }
}

/// <summary>Gives consecutive slots their values, and goes on with the body.</summary>
internal sealed class BindAll(int firstSlot, Node[] sources, Node body) : Node
{
    private readonly Operand[] sources = Array.ConvertAll(sources, source => new Operand(source));

    public override Value Eval(ref Frame frame) => BindFrom(ref frame, 0);

    public override Value Resume(ref Frame frame, Value value, in Progress progress)
    {
        frame.Set(firstSlot + progress.Step, value);
        return BindFrom(ref frame, progress.Step + 1);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Value BindFrom(ref Frame frame, int start)
    {
        for (var i = start; i < sources.Length; i++)
        {
            var value = sources[i].Eval(ref frame);
            if (value.IsSignal)
                return frame.Machine.Unwinder.Save(this, i);
            frame.Set(firstSlot + i, value);
        }

        return body.Eval(ref frame);
    }
}

/// <summary>
/// Moves variables that will be assigned into fresh boxes, since closures and continuations copy slots.
/// </summary>
internal sealed class BoxSlots(int[] slots, Node body) : Node
{
    public override Value Eval(ref Frame frame)
    {
        foreach (var slot in slots)
            frame.Set(slot, new Box(frame.Get(slot)));
        return body.Eval(ref frame);
    }
}
