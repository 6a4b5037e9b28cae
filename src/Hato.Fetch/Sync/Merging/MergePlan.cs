using Hato.Fetch.Sync.Model;

namespace Hato.Fetch.Sync.Merging;

internal enum HoldReason
{
    Missing,
    Emptied,
    TooManyDeletions,
}

/// <summary>A folder in which nothing is done until the user has said what is meant.</summary>
/// <param name="Folder">The folder.</param>
/// <param name="Side">The side that has lost the messages, or flagged them as deleted.</param>
/// <param name="Reason">What looks wrong.</param>
/// <param name="Messages">How many the other side would lose.</param>
internal sealed record Hold(SyncFolder Folder, Side Side, HoldReason Reason, int Messages);

/// <summary>What would make the sides alike.</summary>
internal sealed record MergePlan(List<Step> Steps)
{
    public List<Hold> Holds { get; init; } = [];

    /// <summary>The messages that differ, and that the options leave so.</summary>
    public List<Pair> Parked { get; init; } = [];

    /// <summary>Whether one of those is a new message that is outside a limit.</summary>
    public required Predicate<Pair> IsLeftOut { get; init; }
}
