using Hato.Scheme.Execution;
using Hato.Scheme.Posix;
using Hato.Scheme.Sandbox;

namespace Hato.Scheme.Threading;

internal enum GreenThreadState
{
    New,

    /// <summary>It is running, or waits only for its turn.</summary>
    Ready,
    Blocked,
    Ended,
}

/// <summary>A continuation that takes turns with others.</summary>
internal sealed class GreenThread : HeapObject
{
    public const string Expected = "a thread";

    public GreenThreadState State { get; set; }

    public SavedFrame? Rest { get; set; }

    public DynamicState Dynamic { get; set; } = DynamicState.Initial;

    /// <summary>The record by which programs know it.</summary>
    public Value Record { get; set; } = Value.False;

    /// <summary>Whether it is in a step that no other thread may come between.</summary>
    public bool HoldsTurn { get; set; }

    /// <summary>What it is blocked on.</summary>
    public Blockage? Blockage { get; set; }

    /// <summary>Whether its last wait ended for lack of time. A primitive that is called again takes this.</summary>
    public bool HasTimedOut { get; set; }

    /// <summary>The work that a blocked primitive has begun, for when it is called again.</summary>
    public object? Begun { get; set; }

    public override void Measure(HeapMeter meter)
    {
        meter.Add(200, Record, Dynamic);
        meter.Visit(Rest);
    }
}

/// <summary>What ends a wait, unless another thread does so first.</summary>
/// <param name="Timeout">How long it may last.</param>
/// <param name="Descriptor">What may become ready.</param>
/// <param name="Wanted">For what.</param>
internal sealed record Blockage(TimeSpan? Timeout, Descriptor? Descriptor = null, short Wanted = 0)
{
    public bool EndsAtSignal { get; init; }
}

/// <summary>
/// Leaves a primitive that would have to wait, and has changed nothing yet. It is called again when the wait is over.
/// </summary>
internal sealed class WouldBlockException(Blockage blockage) : Exception
{
    public Blockage Blockage => blockage;
}
