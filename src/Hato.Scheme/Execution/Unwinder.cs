using System.Runtime.CompilerServices;
using Hato.Scheme.Execution.Nodes;
using Hato.Scheme.Sandbox;

namespace Hato.Scheme.Execution;

/// <summary>
/// Moves the host stack to the heap, innermost frame first, as <see cref="Signal.Unwind"/> passes up it.
/// </summary>
/// <remarks>
/// This one mechanism serves <c>call/cc</c>, raising, awaiting, recursion deeper than the host stack, and measuring
/// memory. Whoever starts it saves a frame that says what to do next, and the machine resumes that frame first.
/// </remarks>
internal sealed class Unwinder
{
    // Well below the size at which the runtime puts an array on its large object heap.
    private const int CellsInASegment = 2048;

    private SavedFrame? first;
    private SavedFrame? last;
    private int depth;
    private bool isPlaced;
    private bool isJumping;
    private SavedFrame? jumpTarget;

    // The next segment: some whole frames, and then the part of one that is being saved.
    private Value[] cells = [];
    private int cellCount;
    private int frameCount;
    private int frameStart;

    /// <summary>Whether a node of the procedure that is now being left has work to do.</summary>
    public bool HasPendingNodes => cellCount > frameStart;

    public Value Save(SavedFrame frame)
    {
        if (!isJumping)
        {
            EndSegment();
            Link(frame);
        }

        return Signal.Unwind;
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    public Value Save(Node node, int step = 0, params ReadOnlySpan<Value> evaluated)
    {
        if (isJumping)
            return Signal.Unwind;
        var room = Extend(1 + evaluated.Length);
        room[0] = new StackSegment.Pending(node, step, evaluated.Length).Cell;
        for (var i = 0; i < evaluated.Length; i++)
            room[1 + i] = evaluated[i];
        return Signal.Unwind;
    }

    /// <summary>Ends a procedure's part: copies its frame, unless nothing in it is left to do.</summary>
    public void SaveFrame(ref Frame frame, int slotCount, ReadOnlySpan<Value> stillPending = default)
    {
        if (isJumping)
            return;

        // Loops only wait for a node inside them. With none there, this is a tail call, and must leave nothing behind.
        while (!HasPendingNodes && stillPending is [{ Object: Loop }, ..])
            stillPending = stillPending[1..];
        if (!stillPending.IsEmpty)
            stillPending.CopyTo(Extend(stillPending.Length));
        if (!HasPendingNodes)
            return;

        var slots = Extend(slotCount);
        for (var i = 0; i < slots.Length; i++)
            slots[i] = frame.Get(i);
        cells[frameStart] = new StackSegment.Header(frame.Self, slotCount, cellCount - frameStart).Cell;
        frameStart = cellCount;
        frameCount++;
        if (cellCount >= CellsInASegment)
            EndSegment();
    }

    /// <summary>Drops the current continuation, and goes on with the frame and then the target.</summary>
    public Value Jump(SavedFrame frame, SavedFrame? target)
    {
        Save(frame);
        isJumping = true;
        jumpTarget = target;
        return Signal.Unwind;
    }

    /// <summary>Saves a call that waits for its callee, so that a trace can show it.</summary>
    public Value SaveCall(Call call, int step)
    {
        isPlaced |= call.Location is not null;
        return Save(call, step);
    }

    /// <summary>Says where in the user's code unwinding began, unless a place further in is known.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public Value NoteCallSite(SourceLocation? location)
    {
        if (!isPlaced)
            isPlaced = (first!.CallSite ??= location) is not null;
        return Signal.Unwind;
    }

    /// <summary>Joins what was saved to the part of the continuation that was on the heap already.</summary>
    public SavedFrame Finish(SavedFrame? rest)
    {
        EndSegment();
        var (top, outer) = (first!, isJumping ? jumpTarget : rest);
        last!.Next = outer;
        var total = depth + (outer?.Depth ?? 0);
        for (var (frame, left) = (top, total); frame != outer; left -= frame.FrameCount, frame = frame.Next!)
            frame.Depth = left;
        Reset();
        return total <= Limits.CallDepth ? top : throw TooDeep().At(top.Trace);
    }

    public static MemoryLimitException TooDeep() => new($"recursion deeper than {Limits.CallDepth:N0} calls");

    public void Reset()
    {
        first = last = jumpTarget = null;
        depth = 0;
        isPlaced = isJumping = false;
        ClearCells();
    }

    /// <summary>Room for more cells of the frame that is being saved, after one for its header if it is new.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Span<Value> Extend(int count)
    {
        var at = HasPendingNodes ? cellCount : cellCount + 1;
        cellCount = at + count;
        if (cellCount > cells.Length)
            Array.Resize(ref cells, 2 * cellCount);
        return cells.AsSpan(at, count);
    }

    private void EndSegment()
    {
        if (frameCount == 0)
            return;
        Link(new StackSegment(cells[..cellCount], frameCount));
        ClearCells();
    }

    private void ClearCells()
    {
        cells.AsSpan(0, cellCount).Clear();
        cellCount = frameCount = frameStart = 0;
    }

    private void Link(SavedFrame frame)
    {
        if (last is null)
            first = frame;
        else
            last.Next = frame;
        last = frame;
        depth += frame.FrameCount;
    }
}
