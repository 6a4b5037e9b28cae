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
