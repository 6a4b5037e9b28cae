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
    public const int Size = Head + (16 * Capacity);

    private const int Head = 32;

    [FieldOffset(0)]
    public Closure Self;

    [FieldOffset(8)]
    public Machine Machine;

    /// <summary>The last pair of a list that a <see cref="Nodes.TailCons"/> is building, and its length.</summary>
    [FieldOffset(16)]
    public Value Growing;

    [FieldOffset(Head)]
    public Values8 Values;

    /// <summary>A slot's distance in bytes from the start of the frame, for a node to keep.</summary>
    public static int OffsetOf(int slot) => Head + (16 * slot);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ref Value At(ref Frame frame, int offset) =>
        ref Unsafe.AddByteOffset(ref Unsafe.As<Frame, Value>(ref frame), (nuint)(uint)offset);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Value Get(int slot) => At(ref this, OffsetOf(slot));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Set(int slot, Value value) => Store(ref At(ref this, OffsetOf(slot)), value);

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
