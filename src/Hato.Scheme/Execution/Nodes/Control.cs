using System.Numerics;
using System.Runtime.CompilerServices;
using Hato.Scheme.Core;
using Hato.Scheme.Sandbox;

namespace Hato.Scheme.Execution.Nodes;

/// <summary>What every kind of <c>if</c> does once it has the value of its test.</summary>
internal abstract class Conditional(Node consequent, Node alternative) : Node
{
    protected readonly Node Consequent = consequent;
    protected readonly Node Alternative = alternative;

    public sealed override Value Resume(ref Frame frame, Value value, in Progress progress) => Choose(ref frame, value);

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

    public override Value Resume(ref Frame frame, Value value, in Progress progress) =>
        value.IsFalse ? second.Eval(ref frame) : value;
}

/// <summary>Picks a branch by comparing a variable with constants that <c>eq?</c> can tell apart.</summary>
internal sealed class Select(Node key, List<(Value[] Data, Node Body)> clauses, Node otherwise) : Node
{
    private readonly Operand key = new(key);

    private readonly (Node? Body, Value Datum)[] table = Tabulate(clauses);

    public override Value Eval(ref Frame frame)
    {
        var value = key.Eval(ref frame);
        for (var at = Hash(value); table[at & (table.Length - 1)] is ({ } body, var datum); at++)
        {
            if (datum == value)
                return body.Eval(ref frame);
        }

        return otherwise.Eval(ref frame);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int Hash(Value value) => value.Object is Symbol symbol ? symbol.Number : (int)value.Bits;

    /// <summary>An open table, a quarter full at most. The first clause with a datum comes first in it.</summary>
    private static (Node? Body, Value Datum)[] Tabulate(List<(Value[] Data, Node Body)> clauses)
    {
        var count = clauses.Sum(clause => clause.Data.Length);
        var table = new (Node? Body, Value Datum)[BitOperations.RoundUpToPowerOf2((uint)(4 * count) + 1)];
        foreach (var (data, body) in clauses)
        {
            foreach (var datum in data)
            {
                var at = Hash(datum);
                for (; table[at & (table.Length - 1)].Body is not null; at++)
                    Budget.Tick();
                table[at & (table.Length - 1)] = (body, datum);
            }
        }

        return table;
    }
}

/// <summary>Takes a faster way for as long as a global holds what it held when this was compiled.</summary>
internal sealed class Speculation(Global global, Node specific, Node general) : Node
{
    private readonly Box cell = global.Cell;
    private readonly HeapObject? expected = global.Value.Object;

    public override Value Eval(ref Frame frame) =>
        cell.Value.Object == expected ? specific.Eval(ref frame) : general.Eval(ref frame);
}

/// <summary>A sequence of two.</summary>
internal sealed class Then(Node effect, Node result) : Node
{
    public override Value Eval(ref Frame frame) =>
        effect.Eval(ref frame).IsSignal ? frame.Machine.Unwinder.Save(this) : result.Eval(ref frame);

    public override Value Resume(ref Frame frame, Value value, in Progress progress) => result.Eval(ref frame);
}

internal sealed class Sequence(Node[] effects, Node result) : Node
{
    public override Value Eval(ref Frame frame) => EvalFrom(ref frame, 0);

    public override Value Resume(ref Frame frame, Value value, in Progress progress) =>
        EvalFrom(ref frame, progress.Step + 1);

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

    public override Value Resume(ref Frame frame, Value value, in Progress progress) =>
        progress.Step == AtHead || value == Signal.Repeat(depth) ? Eval(ref frame) : value;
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

    public override Value Resume(ref Frame frame, Value value, in Progress progress) => body.Eval(ref frame);
}
