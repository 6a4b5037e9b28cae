using System.Runtime.CompilerServices;

namespace Hato.Scheme.Execution;

/// <summary>How much of the host stack a run may use before its frames move to the heap.</summary>
/// <remarks>
/// Calls are cheapest on the host stack, but each collection scans all of it, which takes some 25 times as long as
/// moving it once. So a stack may grow deep only while the program allocates little.
/// </remarks>
internal struct StackRoom
{
    private const int MostBytes = 16 << 20;
    private const int ShallowBytes = 96 << 10;
    private const int MostAllocationWhileDeep = 512 << 10;

    // A program that has recursed this deep will outgrow any stack again, and moving a large one brings on collections.
    private const int HopelessDepth = 20_000;

    // Well under the room that the runtime's own check guarantees, which must also hold the widest frame.
    private const int StepBytes = 24 << 10;

    private readonly nuint top;
    private nuint checkedDownTo;
    private nuint floor;
    private long allocatedWhenShallow;

    /// <summary>The room below the caller, who has checked that there is some.</summary>
    public StackRoom()
    {
        var here = 0;
        top = AddressOf(ref here);
        (checkedDownTo, floor) = (top - StepBytes, top - MostBytes);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly bool IsKnownToReach<T>(ref T onStack) => AddressOf(ref onStack) >= checkedDownTo;

    public bool Reaches<T>(ref T onStack)
    {
        var address = AddressOf(ref onStack);
        if (address >= checkedDownTo)
            return true;
        if (address < floor || !RuntimeHelpers.TryEnsureSufficientExecutionStack())
            return false;
        checkedDownTo = address - StepBytes;
        return true;
    }

    /// <summary>Asked at intervals.</summary>
    public bool IsBurdeningTheCollector<T>(ref T onStack)
    {
        var allocated = GC.GetAllocatedBytesForCurrentThread();
        if (AddressOf(ref onStack) > top - ShallowBytes)
            allocatedWhenShallow = allocated;
        return allocated - allocatedWhenShallow > MostAllocationWhileDeep;
    }

    public void NoteEmptied(int callsOnTheHeap)
    {
        allocatedWhenShallow = GC.GetAllocatedBytesForCurrentThread();
        if (callsOnTheHeap > HopelessDepth)
            (checkedDownTo, floor) = (top - StepBytes, top - ShallowBytes);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static unsafe nuint AddressOf<T>(ref T onStack) => (nuint)Unsafe.AsPointer(ref onStack);
}
