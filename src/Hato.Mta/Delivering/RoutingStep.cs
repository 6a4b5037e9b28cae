using Hato.Mta.Routing;

namespace Hato.Mta.Delivering;

/// <summary>A step that was taken, or is left for the queue.</summary>
internal sealed record RoutingStep(Target Target, Disposition Disposition)
{
    public bool IsPending => Disposition.Fate is Fate.Queued or Fate.Deferred;

    public bool IsRejection => Disposition.Fate is Fate.Refused or Fate.Failed;
}
