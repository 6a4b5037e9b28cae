using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Hato.Scheme.Execution;

/// <summary>One running procedure: its closure, then its arguments and local variables.</summary>
/// <remarks>
/// A frame always lies on the host stack. Every caller provides the same size, so it need know nothing of the callee
/// and a tail call can reuse the frame. A procedure that needs more slots moves into a <see cref="WideFrame"/>.
/// </remarks>
[StructLayout(LayoutKind.Explicit, Size = Size)]
internal struct Frame
{
    public const int Capacity = 8;
    public const int Size = 16 + (16 * Capacity);

    [FieldOffset(0)]
    public Closure Self;

    [FieldOffset(8)]
    public Machine Machine;

    [FieldOffset(16)]
    public Values8 Values;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Value Get(int slot) => Unsafe.Add(ref Values[0], (nint)(uint)slot);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Set(int slot, Value value) => Store(ref Unsafe.Add(ref Values[0], (nint)(uint)slot), value);

    public Span<Value> Slots(int count) => MemoryMarshal.CreateSpan(ref Values[0], count);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void SetSelf(Closure closure) => Unsafe.As<Closure, StackCell>(ref Self).Object = closure;

    /// <summary>Writes to a place that is on the host stack, without the garbage collector's write barrier.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Store(ref Value onStack, Value value)
    {
        ref var cell = ref Unsafe.As<Value, StackCell>(ref onStack);
        cell.Object = value.Object;
        cell.Bits = value.Bits;
    }

    // A ref struct cannot be on the heap, and the compiler leaves the barrier out for its fields.
    private ref struct StackCell
    {
        public HeapObject? Object;
        public long Bits;
    }
}
