using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Hato.Scheme.Execution.Nodes;

/// <summary>A node that evaluates some operands from left to right and then does something with their values.</summary>
/// <remarks>
/// This class does it for any number of operands, and resumes. Subclasses for small fixed numbers override
/// <see cref="Eval"/> to do the same faster.
/// </remarks>
internal abstract class Application(Node[] operands, SourceLocation? location) : Node
{
    protected readonly Operand[] Operands = Array.ConvertAll(operands, operand => new Operand(operand));

    public SourceLocation? Location { get; } = location;

    public override Value Eval(ref Frame frame) => EvalRemaining(ref frame, [], null);

    public override Value Resume(ref Frame frame, Value value, in Progress progress) =>
        EvalRemaining(ref frame, progress.Evaluated, value);

    /// <summary>Saves this node, which was waiting for the operand after those given.</summary>
    public Value Suspend(ref Frame frame, params ReadOnlySpan<Value> evaluated) =>
        frame.Machine.Unwinder.Save(this, 0, evaluated);

    [MethodImpl(MethodImplOptions.NoInlining)]
    public Value SuspendAfter(ref Frame frame, Value first) => Suspend(ref frame, first);

    [MethodImpl(MethodImplOptions.NoInlining)]
    public Value SuspendAfter(ref Frame frame, Value first, Value second) => Suspend(ref frame, first, second);

    protected static ReadOnlySpan<Value> AsSpan<TValues>(ref TValues values)
        where TValues : struct, IValues =>
        MemoryMarshal.CreateReadOnlySpan(ref Unsafe.As<TValues, Value>(ref values), TValues.Count);

    protected abstract Value Apply(ref Frame frame, ReadOnlySpan<Value> values);

    /// <summary>
    /// Evaluates the first operands into a place on the host stack. If false, this node is suspended.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    protected bool TryEvalOperands<TCount, TStorage>(ref Frame frame, ref TStorage storage)
        where TCount : struct, IValues
        where TStorage : struct, IValues
    {
        ref var values = ref Unsafe.As<TStorage, Value>(ref storage);
        return (TCount.Count <= 0 || TryEvalOperand(ref frame, ref values, 0))
            && (TCount.Count <= 1 || TryEvalOperand(ref frame, ref values, 1))
            && (TCount.Count <= 2 || TryEvalOperand(ref frame, ref values, 2))
            && (TCount.Count <= 3 || TryEvalOperand(ref frame, ref values, 3))
            && (TCount.Count <= 4 || TryEvalOperand(ref frame, ref values, 4))
            && (TCount.Count <= 5 || TryEvalOperand(ref frame, ref values, 5))
            && (TCount.Count <= 6 || TryEvalOperand(ref frame, ref values, 6))
            && (TCount.Count <= 7 || TryEvalOperand(ref frame, ref values, 7));
    }

    /// <summary>Passes a result on. If it is a request to unwind, this is where the call was made.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    protected Value Returned(ref Frame frame, Value result) =>
        result == Signal.Unwind ? frame.Machine.Unwinder.NoteCallSite(Location) : result;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool TryEvalOperand(ref Frame frame, ref Value values, int index)
    {
        var value = Unsafe.Add(ref MemoryMarshal.GetArrayDataReference(Operands), index).Eval(ref frame);
        if (value.IsSignal)
        {
            SuspendAfter(ref frame, ref values, index);
            return false;
        }

        Frame.Store(ref Unsafe.Add(ref values, index), value);
        return true;
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void SuspendAfter(ref Frame frame, ref Value values, int count) =>
        Suspend(ref frame, MemoryMarshal.CreateReadOnlySpan(ref values, count));

    /// <summary>Goes on after the operands that have been evaluated, and the one that was awaited, if any.</summary>
    public Value EvalRemaining(ref Frame frame, ReadOnlySpan<Value> evaluated, Value? awaited)
    {
        InlineArray16<Value> few = default;
        Span<Value> room = few;
        var values = Operands.Length <= room.Length ? room[..Operands.Length] : new Value[Operands.Length];
        var count = 0;
        for (; count < evaluated.Length; count++)
            values[count] = evaluated[count];
        if (awaited is { } value)
            values[count++] = value;
        for (; count < values.Length; count++)
        {
            if ((values[count] = Operands[count].Eval(ref frame)).IsSignal)
                return Suspend(ref frame, values[..count]);
        }

        return Apply(ref frame, values);
    }
}
