using Hato.Scheme.Sandbox;

namespace Hato.Scheme.Execution;

/// <summary>
/// Work that waits on the heap for a value. A chain of these is a continuation. None changes once it is shared, so
/// each can then be resumed any number of times.
/// </summary>
internal abstract class SavedFrame : HeapObject
{
    public SavedFrame? Next { get; set; }

    /// <summary>How many calls wait in the chain that starts here.</summary>
    public int Depth { get; set; }

    /// <summary>How many calls wait in this link of the chain.</summary>
    public virtual int FrameCount => 1;

    /// <summary>The call in the user's code that led to this frame.</summary>
    public SourceLocation? CallSite { get; set; }

    public virtual IEnumerable<SourceLocation> CallSites => CallSite is null ? [] : [CallSite];

    /// <summary>The places in the user's code that wait for a value, from here outwards.</summary>
    public IEnumerable<SourceLocation> Trace
    {
        get
        {
            for (var frame = this; frame is not null; frame = frame.Next)
            {
                foreach (var site in frame.CallSites.SelectMany(site => site.WithInlinedCalls()))
                    yield return site;
            }
        }
    }

    protected bool IsShared { get; private set; }

    /// <summary>Readies a chain to be resumed more than once.</summary>
    public static SavedFrame? Share(SavedFrame? chain)
    {
        for (var frame = chain; frame is { IsShared: false }; frame = frame.Next)
        {
            frame.PrepareToShare();
            frame.IsShared = true;
        }

        return chain;
    }

    /// <summary>Goes on with the value that was awaited. Returns a value for the next frame, or unwinds.</summary>
    public abstract Value Resume(Machine machine, Value value);

    public sealed override void Measure(HeapMeter meter)
    {
        meter.Add(48);
        meter.Visit(Next);
        MeasureContents(meter);
    }

    protected virtual void PrepareToShare()
    {
    }

    protected virtual void MeasureContents(HeapMeter meter)
    {
    }
}
