using Hato.Fetch.Endpoints;
using Hato.Fetch.Sync.Model;

namespace Hato.Fetch.Sync.Merging;

/// <summary>The three-way merge of one message: each side now, against what both had. It changes nothing.</summary>
/// <param name="options">The user's.</param>
/// <param name="isWithinLimits">Whether a message that is new on a side is to be copied.</param>
internal sealed class MessageMerge(SyncOptions options, Func<Pair, Side, bool> isWithinLimits)
{
    public IEnumerable<Step> StepsFor(Pair pair)
    {
        if (pair.HereOn(Side.Far) is not null && pair.HereOn(Side.Near) is not null)
            return Sides.Both.Reverse().SelectMany(side => Update(pair, side));
        var side = pair.HereOn(Side.Far) is null ? Side.Near : Side.Far;
        var (here, other) = (pair[side]!, pair[side.Other]);
        if (pair.Mark == PairMark.Leftover)
            return options.Direction.Reaches(side) ? [new Step(StepKind.Delete, side, here.Folder, pair)] : [];

        // When a deletion meets a change, the message stays.
        if (other?.Presence == Presence.Gone && !HasChanged(pair, here) && !options.Restored.Any(other.Folder.Fits))
            return other.Folder[side.Other].Exists || options.FolderRemovals.Reaches(side) ? Delete(pair, side) : [];
        if (other is null && IsExpunged(here.Flags, side))
            return Delete(pair, side);
        return MayFill(here.Folder, side.Other) && (other is not null || isWithinLimits(pair, side))
            ? [new Step(StepKind.Copy, side.Other, here.Folder, pair)]
            : [];
    }

    /// <summary>Whether a side may be given mail in a folder, which it may not have yet.</summary>
    public bool MayFill(SyncFolder folder, Side side) => options.Direction.Reaches(side)
        && (folder[side].Address is not null || folder.IsInbox || options.NewFolders.Reaches(side));

    private static bool HasChanged(Pair pair, Instance instance) => instance.Folder != pair.Folder
        || !instance.Change.Removed.IsEmpty || !(instance.Change.Added - FlagSet.Deleted).IsEmpty;

    private bool KeepsDeleted(Side side) => options.KeepsDeleted is not null && options.KeepsDeleted.Reaches(side);

    private bool MayDelete(Side side) => options.Direction.Reaches(side) && options.Deletions.Reaches(side);

    private bool IsExpunged(FlagSet flags, Side side) =>
        options.Expunges == true && flags.IsDeleted && MayDelete(side) && !KeepsDeleted(side);

    private Step[] Delete(Pair pair, Side side) => !MayDelete(side) ? []
        : !KeepsDeleted(side) ? [new Step(StepKind.Delete, side, pair[side]!.Folder, pair)]
        : pair[side]!.Flags.IsDeleted ? []
        : [new Step(StepKind.Flag, side, pair[side]!.Folder, pair) { Change = new(FlagSet.Deleted, default) }];

    /// <summary>Gives a side what has been done to the message on the other.</summary>
    private IEnumerable<Step> Update(Pair pair, Side side)
    {
        var (here, other) = (pair[side]!, pair[side.Other]!);
        if (!options.Direction.Reaches(side))
            yield break;
        if (IsExpunged(other.Change.ApplyTo(here.Flags), side))
        {
            yield return new Step(StepKind.Delete, side, here.Folder, pair);
            yield break;
        }

        var moves = pair.FindMover() == side.Other && MayFill(other.Folder, side);
        if (moves)
            yield return new Step(StepKind.Move, side, other.Folder, pair) { From = here.Folder };
        if (!other.Change.IsEmpty)
            yield return new Step(StepKind.Flag, side, moves ? other.Folder : here.Folder, pair) { Change = other.Change };
    }
}
