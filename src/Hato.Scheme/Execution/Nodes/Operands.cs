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
    public static bool CanUnwind => false;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Value Eval(ref Frame frame) => frame.Get(slot);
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
/// Any child. Tests for the simple kinds cost less than a virtual call, and need no nodes of their own.
/// </summary>
internal readonly struct Operand : IOperand
{
    private const int Computed = -1;
    private const int Placed = -2;

    public readonly Node Node;
    private readonly int slot;
    private readonly PlaceOperand place;

    public Operand(Node node)
    {
        Node = node;
        var found = PlaceOperand.For(node);
        place = found.GetValueOrDefault();
        slot = node is LocalReference local ? local.Slot : found is null ? Computed : Placed;
    }

    public static bool CanUnwind => true;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Value Eval(ref Frame frame) =>
        slot == Computed ? Node.Eval(ref frame) : slot >= 0 ? frame.Get(slot) : place.Eval(ref frame);
}
