using System.Runtime.CompilerServices;

namespace Hato.Scheme.Execution.Nodes;

/// <summary>Gives a <see cref="Loop"/>'s variables their next values, all at once, and asks it to repeat.</summary>
internal class Jump(Node[] operands, int[] slots, int loopDepth) : Application(operands, null)
{
    protected readonly int[] Slots = slots;
    protected readonly int LoopDepth = loopDepth;

    protected sealed override Value Apply(ref Frame frame, ReadOnlySpan<Value> values)
    {
        for (var i = 0; i < values.Length; i++)
            frame.Set(Slots[i], values[i]);
        return Signal.Repeat(LoopDepth);
    }
}

internal sealed class Jump<TValues>(Node[] operands, int[] slots, int loopDepth) : Jump(operands, slots, loopDepth)
    where TValues : struct, IValues
{
    public override Value Eval(ref Frame frame)
    {
        TValues values = default;
        if (!TryEvalOperands<TValues, TValues>(ref frame, ref values))
            return Signal.Unwind;

        for (var i = 0; i < TValues.Count; i++)
            frame.Set(Slots[i], Unsafe.Add(ref Unsafe.As<TValues, Value>(ref values), i));
        return Signal.Repeat(LoopDepth);
    }
}

/// <summary>Most loops change three variables at most, whose next values can wait in registers.</summary>
internal sealed class ShortJump<TValues>(Node[] operands, int[] slots, int loopDepth) : Jump(operands, slots, loopDepth)
    where TValues : struct, IValues
{
    private readonly Operand first = new(operands[0]);
    private readonly Operand middle = new(operands[operands.Length / 2]);
    private readonly Operand last = new(operands[^1]);
    private readonly SlotOperand firstSlot = new(slots[0]);
    private readonly SlotOperand middleSlot = new(slots[slots.Length / 2]);
    private readonly SlotOperand lastSlot = new(slots[^1]);

    public override Value Eval(ref Frame frame)
    {
        var value = first.Eval(ref frame);
        if (value.IsSignal)
            return Suspend(ref frame);
        if (TValues.Count >= 2)
        {
            var second = middle.Eval(ref frame);
            if (second.IsSignal)
                return SuspendAfter(ref frame, value);
            if (TValues.Count == 3)
            {
                var third = last.Eval(ref frame);
                if (third.IsSignal)
                    return SuspendAfter(ref frame, value, second);
                lastSlot.Set(ref frame, third);
            }

            middleSlot.Set(ref frame, second);
        }

        firstSlot.Set(ref frame, value);
        return Signal.Repeat(LoopDepth);
    }
}
