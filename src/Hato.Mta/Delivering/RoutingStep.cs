using Hato.Mta.Routing;

namespace Hato.Mta.Delivering;

/// <summary>A step that was taken, or is left for the queue.</summary>
internal sealed record RoutingStep(Target Target, Disposition Disposition)
{
    /// <summary>The message that it is for, under an id of its own, if a filter on the way has edited it.</summary>
    public ReceivedMessage? Edited { get; init; }

    public bool IsPending => Disposition.Fate is Fate.Queued or Fate.Deferred;

    public bool IsRejection => Disposition.Fate is Fate.Refused or Fate.Failed;
}
