using System.Runtime.CompilerServices;

namespace Hato.Scheme.Execution.Nodes;

/// <summary>What every kind of <c>if</c> does once it has the value of its test.</summary>
internal abstract class Conditional(Node consequent, Node alternative) : Node
{
    protected readonly Operand Consequent = new(consequent);
    protected readonly Operand Alternative = new(alternative);

    public sealed override Value Resume(ref Frame frame, PendingNode pending, Value value) => Choose(ref frame, value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    protected Value Choose(ref Frame frame, Value test)
    {
        if (test.IsFalse)
            return Alternative.Eval(ref frame);
        return test.IsSignal ? frame.Machine.Unwinder.Save(this) : Consequent.Eval(ref frame);
    }
}

internal sealed class If(Node test, Node consequent, Node alternative) : Conditional(consequent, alternative)
{
    private readonly Operand test = new(test);

    public override Value Eval(ref Frame frame) => Choose(ref frame, test.Eval(ref frame));
}

internal sealed class Or(Node first, Node second) : Node
{
    public override Value Eval(ref Frame frame)
    {
        var value = first.Eval(ref frame);
        if (value.IsFalse)
            return second.Eval(ref frame);
        return value.IsSignal ? frame.Machine.Unwinder.Save(this) : value;
    }

    public override Value Resume(ref Frame frame, PendingNode pending, Value value) =>
        value.IsFalse ? second.Eval(ref frame) : value;
}

internal sealed class Sequence(Node[] effects, Node result) : Node
{
    public override Value Eval(ref Frame frame) => EvalFrom(ref frame, 0);

    public override Value Resume(ref Frame frame, PendingNode pending, Value value) =>
        EvalFrom(ref frame, pending.Step + 1);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Value EvalFrom(ref Frame frame, int start)
    {
        for (var i = start; i < effects.Length; i++)
        {
            if (effects[i].Eval(ref frame).IsSignal)
                return frame.Machine.Unwinder.Save(this, i);
        }

        return result.Eval(ref frame);
    }
}

/// <summary>A local procedure that is only ever tail-called, run inside the frame of the procedure around it.</summary>
internal sealed class Loop(int depth, Node body, SourceLocation? location) : Node
{
    private const int InBody = 0;
    private const int AtHead = 1;

    public override Value Eval(ref Frame frame)
    {
        var machine = frame.Machine;
        var repeat = Signal.Repeat(depth);
        while (true)
        {
            var result = body.Eval(ref frame);
            if (result != repeat)
            {
                // With no node pending, the body was in a tail call, which cannot come back to repeat.
                return result == Signal.Unwind && machine.Unwinder.HasPendingNodes
                    ? machine.Unwinder.Save(this, InBody)
                    : result;
            }

            if (--machine.Fuel < 0 && !machine.TryContinue(ref frame, location))
                return machine.Unwinder.Save(this, AtHead);
        }
    }

    public override Value Resume(ref Frame frame, PendingNode pending, Value value) =>
        pending.Step == AtHead || value == Signal.Repeat(depth) ? Eval(ref frame) : value;
}

/// <summary>Set at intervals in deeply nested code, where the host stack could run out between two calls.</summary>
internal sealed class StackCheck(Node body) : Node
{
    public override Value Eval(ref Frame frame)
    {
        var here = 0;
        if (frame.Machine.HasStackRoom(ref here))
            return body.Eval(ref frame);
        frame.Machine.Unwinder.Save(new Pause());
        return frame.Machine.Unwinder.Save(this);
    }

    public override Value Resume(ref Frame frame, PendingNode pending, Value value) => body.Eval(ref frame);
}
