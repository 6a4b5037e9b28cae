using Hato.Fetch.Endpoints;
using Hato.Fetch.Sync.Model;
using Hato.Fetch.Sync.State;

namespace Hato.Fetch.Sync.Merging;

/// <summary>
/// Plans the steps that take back a run's deletions, moves and flags. They change both sides, or the next run would do
/// it all again. Whatever is already as it was needs none, so an undo that was cut short can be run again.
/// </summary>
internal sealed class Undoing(SyncState state, SyncOptions options)
{
    private readonly List<Step> steps = [];

    /// <param name="entries">The run's, newest first.</param>
    public List<Step> ForMessages(List<JournalEntry> entries)
    {
        foreach (var history in entries.Where(entry => entry.PairSerial is not null)
            .GroupBy(entry => entry.PairSerial!.Value))
        {
            var taken = history.Select(entry => entry.Step).ToList();
            var home = taken.FindLast(step => step.Kind == StepKind.Move)?.From;
            if (state.Find(history.Key) is { } pair)
                Reverse(pair, taken, home);
            else if (taken.Find(step => step is { Kind: StepKind.Delete, TrashName: not null }) is { } deletion)
                Restore(history.Key, deletion, home ?? deletion.Folder);
        }

        var needed = steps.Where(step => step.Kind != StepKind.Flag).Select(step => (step.Folder, step.Side))
            .Concat(entries.Where(entry => entry.Step.Kind == StepKind.RemoveFolder)
                .SelectMany(entry => SidesFor(entry.Step).Select(side => (entry.Step.Folder, Side: side))));
        steps.AddRange([.. needed.Distinct().Where(each => !each.Folder[each.Side].Exists)
            .Select(each => new Step(StepKind.CreateFolder, each.Side, each.Folder))]);
        return [.. steps.OrderBy(step => step.Kind)];
    }

    /// <summary>For once the messages are back.</summary>
    public List<Step> ForFolders(List<JournalEntry> entries) =>
    [
        .. from step in entries.Select(entry => entry.Step).Reverse()
        where step.Kind == StepKind.RenameFolder
        from side in SidesFor(step)
        where step.Folder[side].Exists && !step.From![side].Exists
        select new Step(StepKind.RenameFolder, side, step.From!) { From = step.Folder },
    ];

    private IEnumerable<Side> SidesFor(Step taken) =>
        Sides.Both.Where(side => side == taken.Side || options.Direction.Reaches(side));

    private void Reverse(Pair pair, List<Step> taken, SyncFolder? home)
    {
        var changes = taken.Where(step => step.Kind == StepKind.Flag).Select(step => step.Change.Reverse())
            .Concat(taken.Exists(step => step.Kind == StepKind.Delete) ? [new FlagChange(default, FlagSet.Deleted)] : [])
            .ToList();
        foreach (var side in SidesFor(taken[0]))
        {
            // Only one side may have given it up, while the other just flagged it as deleted.
            var wasDeleted = taken.Exists(step => step.Kind == StepKind.Delete || step.Change.Added.IsDeleted);
            if ((pair.HereOn(side) ?? (wasDeleted ? pair.HereOn(side.Other) : null)) is not { } here)
                continue;
            if (pair.HereOn(side) is null)
                steps.Add(new Step(StepKind.Copy, side, here.Folder, pair));
            if (home is not null && here.Folder != home)
                steps.Add(new Step(StepKind.Move, side, home, pair) { From = here.Folder });
            var change = FlagChange.Between(
                here.Flags, changes.Aggregate(here.Flags, (flags, each) => each.ApplyTo(flags)));
            if (!change.IsEmpty)
                steps.Add(new Step(StepKind.Flag, side, home ?? here.Folder, pair) { Change = change });
        }
    }

    // The near side has it first, and the far side gets it from there.
    private void Restore(long serial, Step deletion, SyncFolder folder)
    {
        var pair = state.Add(folder, serial);
        steps.Add(new Step(StepKind.Restore, Side.Near, folder, pair)
        {
            TrashName = deletion.TrashName,
            Change = new(deletion.Change.Added - FlagSet.Deleted, default),
        });
        if (SidesFor(deletion).Contains(Side.Far))
            steps.Add(new Step(StepKind.Copy, Side.Far, folder, pair));
    }
}
