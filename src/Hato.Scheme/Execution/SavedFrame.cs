using Hato.Scheme.Sandbox;

namespace Hato.Scheme.Execution;

/// <summary>
/// Work that waits on the heap for a value. A chain of these is a continuation. None changes once the host stack
/// has been left, so each can be resumed any number of times.
/// </summary>
internal abstract class SavedFrame : HeapObject
{
    public SavedFrame? Next { get; set; }

    /// <summary>The length of the chain that starts here.</summary>
    public int Depth { get; set; }

    /// <summary>The call in the user's code that led to this frame.</summary>
    public SourceLocation? CallSite { get; set; }

    /// <summary>The innermost place in the user's code that is known, from here outwards.</summary>
    public SourceLocation? NearestCallSite
    {
        get
        {
            var frame = this;
            while (frame is { CallSite: null })
                frame = frame.Next;
            return frame?.CallSite;
        }
    }

    /// <summary>Goes on with the value that was awaited. Returns a value for the next frame, or unwinds.</summary>
    public abstract Value Resume(Machine machine, Value value);

    public sealed override void Measure(HeapMeter meter)
    {
        meter.Add(64);
        meter.Visit(Next);
        MeasureContents(meter);
    }

    protected virtual void MeasureContents(HeapMeter meter)
    {
    }
}
