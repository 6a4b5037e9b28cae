using Hato.Fetch.Endpoints;
using Hato.Fetch.Sync.Model;

namespace Hato.Fetch.Sync.Merging;

/// <summary>Finds the folders whose losses look like an accident: a disk that is not mounted, or a slip of rm.</summary>
internal sealed class DeletionGuard(IReadOnlyList<Pair> pairs, SyncOptions options)
{
    public List<Hold> FindHolds(List<Step> steps)
    {
        // The filter's deletions and a move's leftovers are Hato's own doing.
        var deleted = steps.Where(step => step.Pair!.Mark == PairMark.None
                && (step.Kind == StepKind.Delete
                    || (step.Kind == StepKind.Flag && step.Pair.HereOn(step.Side.Other) is null)))
            .DistinctBy(step => step.Pair)
            .GroupBy(step => (step.Folder, Side: CauseOf(step)), (place, group) =>
                Judge(place.Folder, place.Side, [.. group]));
        return
        [
            .. FindMissing().Concat(deleted.OfType<Hold>())
                .Where(hold => !options.Confirmed.Concat(options.Restored).Any(hold.Folder.Fits))
                .DistinctBy(hold => hold.Folder),
        ];
    }

    private static Side CauseOf(Step step) =>
        step.Pair![step.Side.Other] is null or { Presence: Presence.Here, Flags.IsDeleted: false }
            ? step.Side
            : step.Side.Other;

    private IEnumerable<Hold> FindMissing() =>
        from side in Sides.Both
        where options.FolderRemovals.Reaches(side.Other)
        from pair in pairs
        where pair is { IsParked: false, Mark: not PairMark.Leftover }
            && pair[side] is { Presence: Presence.Gone, Folder: { IsActive: true } folder } && folder[side].IsMissing
        group pair by (pair[side]!.Folder, Side: side) into lost
        select new Hold(lost.Key.Folder, lost.Key.Side, HoldReason.Missing, lost.Count());

    // Deleting a folder's last message is everyday use, and so is clearing it by filing some and deleting the rest.
    private Hold? Judge(SyncFolder folder, Side side, List<Step> deletions)
    {
        var isEmptied = deletions.Count(step => step.Pair![side]?.Presence == Presence.Gone) > 1
            && !pairs.Any(
                pair => pair.Folder == folder && pair.HereOn(side) is not null && pair[side.Other] is not null);
        return isEmptied ? new Hold(folder, side, HoldReason.Emptied, deletions.Count)
            : deletions.Count > (options.MostDeletions ?? SyncOptions.UsualMostDeletions)
                ? new Hold(folder, side, HoldReason.TooManyDeletions, deletions.Count)
            : null;
    }
}
