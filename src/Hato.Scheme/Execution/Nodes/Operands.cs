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

internal readonly struct ConstantOperand(Value value) : IOperand
{
    public static bool CanUnwind => false;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Value Eval(ref Frame frame) => value;
}

/// <summary>
/// Reads a global without checking that it is defined. Its user must do that if the value will not serve.
/// </summary>
internal readonly struct GlobalOperand(Global global) : IOperand
{
    public static bool CanUnwind => false;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Value Eval(ref Frame frame) => global.Value;
}

internal readonly struct NodeOperand(Node node) : IOperand
{
    public static bool CanUnwind => true;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Value Eval(ref Frame frame) => node.Eval(ref frame);
}

/// <summary>
/// Any child. A test for the commonest kind costs less than a virtual call, and needs no node of its own.
/// </summary>
internal readonly struct Operand(Node node) : IOperand
{
    public readonly Node Node = node;
    private readonly int slot = node is LocalReference local ? local.Slot : -1;

    public static bool CanUnwind => true;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Value Eval(ref Frame frame) => slot >= 0 ? frame.Get(slot) : Node.Eval(ref frame);
}
