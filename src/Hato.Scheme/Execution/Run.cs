using Hato.Scheme.Sandbox;

namespace Hato.Scheme.Execution;

/// <summary>One call from the host into Scheme. Its continuation ends where that call returns.</summary>
/// <remarks>
/// The machine holds the frames and dynamic state of the run that is at work. Any other holds its own.
/// </remarks>
internal sealed class Run : HeapObject
{
    /// <summary>The run that waits for the host function which began this one.</summary>
    public Run? Outer { get; set; }

    /// <summary>How many runs wait for this one.</summary>
    public int Depth { get; set; }

    /// <summary>Whether the host can wait for a task on its behalf.</summary>
    public bool CanAwait { get; init; }

    public SavedFrame? Rest { get; set; }

    public DynamicState? Dynamic { get; set; }

    /// <summary>Why it has come back to the host before its end, if it has.</summary>
    public Suspension? Suspension { get; set; }

    public bool IsInside(Run? other)
    {
        var outer = Outer;
        while (outer is not null && outer != other)
            outer = outer.Outer;
        return outer is not null;
    }

    public override void Measure(HeapMeter meter)
    {
        meter.Visit(Outer);
        meter.Visit(Rest);
        meter.Visit(Dynamic);
    }
}

/// <summary>Hands control back to the host, which may later resume the run.</summary>
internal abstract class Suspension : SavedFrame
{
    public sealed override Value Resume(Machine machine, Value value) => machine.Suspend(this);
}

/// <summary>Carries a jump through the host function that stands between it and its continuation.</summary>
internal sealed class EscapeException(Continuation target, Value result)
    : OperationCanceledException("the Scheme program is leaving this call through a continuation")
{
    public Continuation Target { get; } = target;

    public Value Result { get; } = result;
}
