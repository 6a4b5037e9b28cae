using System.Runtime.CompilerServices;
using Hato.Scheme.Core;

namespace Hato.Scheme.Execution.Nodes;

/// <summary>A way to get a child's value. Nodes that are generic in it reach simple children without a call.</summary>
internal interface IOperand
{
    static abstract bool CanUnwind { get; }

    Value Eval(ref Frame frame);
}

internal readonly struct SlotOperand(int slot) : IOperand
{
    private readonly int offset = Frame.OffsetOf(slot);

    public static bool CanUnwind => false;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Value Eval(ref Frame frame) => Frame.At(ref frame, offset);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Set(ref Frame frame, Value value) => Frame.Store(ref Frame.At(ref frame, offset), value);
}

internal readonly struct FixnumOperand(long integer) : IOperand
{
    public static bool CanUnwind => false;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Value Eval(ref Frame frame) => Value.From(integer);
}

/// <summary>A constant, a captured variable, or a global that is known to be defined.</summary>
internal readonly struct PlaceOperand(Box? cell, int capturedIndex) : IOperand
{
    public static bool CanUnwind => false;

    public static PlaceOperand? For(Node node) => node switch
    {
        Constant constant => new(new Box(constant.Value), 0),
        CapturedReference captured => new(null, captured.Index),
        GlobalReference { Global: { Value.IsUndefined: false, IsReset: false } global } => new(global.Cell, 0),
        _ => null,
    };

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Value Eval(ref Frame frame) => cell is null ? frame.Self.Captured[capturedIndex] : cell.Value;
}

/// <summary>
/// Reads a global without checking that it is defined. Its user must do that if the value will not serve.
/// </summary>
internal readonly struct GlobalOperand(Global global) : IOperand
{
    private readonly Box cell = global.Cell;

    public static bool CanUnwind => false;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Value Eval(ref Frame frame) => cell.Value;
}

internal readonly struct NodeOperand(Node node) : IOperand
{
    public static bool CanUnwind => true;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Value Eval(ref Frame frame) => node.Eval(ref frame);
}

/// <summary>
/// The car or cdr of a slot, or its sum with a small constant: the commonest computed operands. Only what would be an
/// error or a large number is left to the node.
/// </summary>
internal readonly struct StepOperand(Node node, int slot, int step) : IOperand
{
    private const int Car = int.MinValue;
    private const int Cdr = int.MinValue + 1;

    private readonly SlotOperand source = new(slot);

    public static bool CanUnwind => true;

    public static StepOperand? For(Node node) => ((node as PrimitiveCall)?.Primitive.Name, node) switch
    {
        ("car", PrimitiveCall { Arguments: [LocalReference local] }) => new(node, local.Slot, Car),
        ("cdr", PrimitiveCall { Arguments: [LocalReference local] }) => new(node, local.Slot, Cdr),
        (("+" or "-") and var sign, PrimitiveCall { Arguments: [LocalReference local, Constant { Value: var by }] })
            when by is { IsFixnum: true, Bits: >= 0 and <= int.MaxValue / 2 } =>
            new(node, local.Slot, sign == "+" ? (int)by.Bits : -(int)by.Bits),
        _ => null,
    };

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Value Eval(ref Frame frame)
    {
        var value = source.Eval(ref frame);
        if (step > Cdr)
        {
            // Far enough from either end that no step can overflow.
            if (value.IsFixnum && value.Bits + (1L << 62) >= 0)
                return Value.From(value.Bits + step);
        }
        else if (value.Object is Pair pair)
        {
            return step == Car ? pair.Car : pair.Cdr;
        }

        return node.Eval(ref frame);
    }
}

/// <summary>
/// Any child. Tests for the simple kinds cost less than a virtual call, and need no nodes of their own.
/// </summary>
internal readonly struct Operand : IOperand
{
    private const int Computed = -1;
    private const int Stepped = -2;
    private const int Placed = -3;

    public readonly Node Node;

    // The offset of a slot, or one of the kinds above.
    private readonly int where;
    private readonly PlaceOperand place;
    private readonly StepOperand step;

    public Operand(Node node)
    {
        Node = node;
        var (placed, stepped) = (PlaceOperand.For(node), StepOperand.For(node));
        (place, step) = (placed.GetValueOrDefault(), stepped.GetValueOrDefault());
        where = node is LocalReference local ? Frame.OffsetOf(local.Slot)
            : placed is not null ? Placed
            : stepped is not null ? Stepped
            : Computed;
    }

    public static bool CanUnwind => true;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Value Eval(ref Frame frame) =>
        where >= 0 ? Frame.At(ref frame, where)
        : where == Computed ? Node.Eval(ref frame)
        : where == Stepped ? step.Eval(ref frame)
        : place.Eval(ref frame);
}
