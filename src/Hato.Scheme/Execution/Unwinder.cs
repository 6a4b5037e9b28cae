using System.Runtime.CompilerServices;
using Hato.Scheme.Execution.Nodes;
using Hato.Scheme.Sandbox;

namespace Hato.Scheme.Execution;

/// <summary>
/// Moves the host stack to the heap, innermost frame first, as <see cref="Signal.Unwind"/> passes up it.
/// </summary>
/// <remarks>
/// This one mechanism serves <c>call/cc</c>, raising, recursion deeper than the host stack, and measuring memory.
/// Whoever starts it saves a frame that says what to do next, and the machine resumes that frame first.
/// </remarks>
internal sealed class Unwinder
{
    private SavedFrame? first;
    private SavedFrame? last;
    private int count;
    private PendingNode? firstPending;
    private PendingNode? lastPending;
    private bool isJumping;
    private SavedFrame? jumpTarget;

    /// <summary>Whether a node of the procedure that is now being left has work to do.</summary>
    public bool HasPendingNodes => firstPending is not null;

    public Value Save(SavedFrame frame)
    {
        if (isJumping)
            return Signal.Unwind;

        if (last is null)
            first = frame;
        else
            last.Next = frame;
        last = frame;
        count++;
        return Signal.Unwind;
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    public Value Save(Node node, int step = 0, params ReadOnlySpan<Value> evaluated)
    {
        if (!isJumping)
            Append(new PendingNode(node, step, evaluated.ToArray()));
        return Signal.Unwind;
    }

    /// <summary>Ends a procedure's part: copies its frame, unless nothing in it is left to do.</summary>
    public void SaveActivation(ref Frame frame, int slotCount, PendingNode? stillPending = null)
    {
        if (isJumping)
            return;

        // Loops only wait for a node inside them. With none there, this is a tail call, and must leave nothing behind.
        while (!HasPendingNodes && stillPending?.Node is Loop)
            stillPending = stillPending.Outer;
        if (stillPending is not null)
            Append(stillPending);
        if (firstPending is null)
            return;

        Save(new Activation(frame.Self, frame.Slots(slotCount).ToArray(), firstPending));
        firstPending = lastPending = null;
    }

    /// <summary>Drops the current continuation, and goes on with the frame and then the target.</summary>
    public Value Jump(SavedFrame frame, SavedFrame? target)
    {
        Save(frame);
        isJumping = true;
        jumpTarget = target;
        return Signal.Unwind;
    }

    /// <summary>Tells the frame that was saved last where it was called from, unless it knows.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public Value NoteCallSite(SourceLocation? location)
    {
        last!.CallSite ??= location;
        return Signal.Unwind;
    }

    /// <summary>Joins what was saved to the part of the continuation that was on the heap already.</summary>
    public SavedFrame Finish(SavedFrame? rest)
    {
        var top = first!;
        last!.Next = isJumping ? jumpTarget : rest;
        var depth = count + (last.Next?.Depth ?? 0);
        for (var (frame, i) = (top, 0); i < count; frame = frame.Next!, i++)
            frame.Depth = depth - i;

        Reset();
        return depth <= Limits.CallDepth
            ? top
            : throw new MemoryLimitException($"recursion deeper than {Limits.CallDepth:N0} calls")
            {
                Location = top.NearestCallSite,
            };
    }

    public void Reset()
    {
        first = last = jumpTarget = null;
        firstPending = lastPending = null;
        count = 0;
        isJumping = false;
    }

    private void Append(PendingNode pending)
    {
        if (lastPending is null)
            firstPending = pending;
        else
            lastPending.Outer = pending;
        lastPending = pending;
    }
}
