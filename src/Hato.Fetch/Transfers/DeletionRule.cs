using Hato.Fetch.Endpoints;

namespace Hato.Fetch.Transfers;

/// <summary>Why one destination needs nothing more of a message.</summary>
internal enum Evidence
{
    /// <summary>It does need it, and does not have it.</summary>
    None,

    /// <summary>This run stored it there, or handed it over.</summary>
    Stored,

    /// <summary>This run has read its copy there.</summary>
    Seen,

    /// <summary>The filter, as it is now, has just discarded it.</summary>
    Discarded,

    /// <summary>The destination is <c>null:</c>.</summary>
    Dropped,

    /// <summary>The filter wants it where it is.</summary>
    Stays,

    /// <summary>Its server has moved it there, which leaves nothing to delete.</summary>
    Moved,

    /// <summary>A command or server took it from a run that was moving it, and that was cut short.</summary>
    MoveBegun,

    /// <summary>The history says so, and nothing else does.</summary>
    Hearsay,

    /// <summary>It was copied once, and the user has deleted that copy.</summary>
    CopyGone,
}

internal enum Ruling
{
    Keep,
    Delete,
    DeleteAfterTrashing,

    /// <summary>The user asked for a deletion that cannot be shown to be safe.</summary>
    Refuse,
}

/// <summary>
/// The one place that decides whether a source gives up a message that is due. Nothing is deleted on history's word.
/// </summary>
internal static class DeletionRule
{
    public const string Unproven = "an earlier run gave it to a command or an address, which cannot be asked if it "
        + "still has it; --all gives it again and deletes it, and a fetch to null: only deletes it";

    /// <param name="evidence">What each destination has to show.</param>
    /// <param name="retention">What the user asked for.</param>
    /// <param name="hasTrash">Whether the trash is on.</param>
    public static Ruling Judge(IReadOnlyList<Evidence> evidence, Retention retention, bool hasTrash)
    {
        if (evidence.Any(each => each is Evidence.None or Evidence.Stays or Evidence.Moved or Evidence.CopyGone))
            return Ruling.Keep;

        // Deleting by age always comes later than handing over. The copy that this run can vouch for is in the trash.
        if (evidence.Contains(Evidence.Hearsay))
            return hasTrash && !retention.Moves ? Ruling.DeleteAfterTrashing : Ruling.Refuse;

        var isNowhere = evidence.All(each => each is Evidence.Discarded or Evidence.Dropped);
        return hasTrash && isNowhere && evidence.Contains(Evidence.Discarded)
            ? Ruling.DeleteAfterTrashing
            : Ruling.Delete;
    }
}
