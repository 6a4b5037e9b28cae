using Hato.Fetch.Endpoints;
using Hato.Fetch.Sync.Model;
using Hato.Mail;

namespace Hato.Fetch.Sync.Merging;

/// <summary>
/// Plans a sync from what the sides have and what they last agreed on. It reads and changes nothing else.
/// </summary>
/// <param name="folders">All of them.</param>
/// <param name="pairs">Those that may have work to be done, and those that bear on it.</param>
/// <param name="options">The user's.</param>
/// <param name="now">The time, for the limit by age.</param>
internal sealed class Merge(
    IReadOnlyList<SyncFolder> folders, IReadOnlyList<Pair> pairs, SyncOptions options, DateTimeOffset now)
{
    private readonly Dictionary<SyncFolder, long> oldestWanted = [];

    /// <summary>Whether a side is Gmail, which cannot hold a message twice under one label.</summary>
    public Predicate<Side> HasLabels { get; init; } = _ => false;

    private MessageMerge Messages => field ??= new(options, IsWithinLimits);

    public MergePlan Plan()
    {
        var due = pairs.Where(
            pair => pair is { IsSettled: false, Print: not null }
                && FoldersOf(pair).Any(each => each.IsActive) && FoldersOf(pair).All(each => each.IsInSight))
            .OrderBy(pair => pair.Serial)
            .ToDictionary(pair => pair, pair => Messages.StepsFor(pair).ToList());
        var holds = new DeletionGuard(pairs, options).FindHolds([.. due.Values.SelectMany(steps => steps)]);
        var held = holds.Select(hold => hold.Folder).ToHashSet();
        var free = due.Where(each => !FoldersOf(each.Key).Any(held.Contains)).ToList();
        List<Step> steps = [.. SpareTransfers(free.SelectMany(each => each.Value))];
        var active = folders.Where(folder => folder.IsActive && !held.Contains(folder)).ToList();
        steps.AddRange([.. Creations(active, steps), .. Removals(active, steps)]);
        return new MergePlan([.. steps.OrderBy(step => step.Kind)])
        {
            Holds = holds,
            IsLeftOut = pair => Sides.Both.Any(side => pair.IsNewOn(side) && !IsWithinLimits(pair, side)),
            Parked = [.. free.Where(each => each.Value is []).Select(each => each.Key)],
        };
    }

    private static IEnumerable<SyncFolder> FoldersOf(Pair pair) =>
        Sides.Both.Select(side => pair[side]?.Folder).OfType<SyncFolder>();

    /// <summary>Whether a message that is new on a side is one to copy.</summary>
    public bool IsWithinLimits(Pair pair, Side side)
    {
        var (print, here) = (pair.Print!, pair[side]!);
        var isOld = side == Side.Far && options.MostMessages is { } most
            && here.Entry.Id < OldestWanted(here.Folder, most)
            && (here.Flags.Flags & (MessageFlags.Seen | MessageFlags.Flagged)) == MessageFlags.Seen;
        return !(isOld || print.Size > options.MostBytes || (now - print.Arrived)?.TotalDays > options.MostDays);
    }

    private long OldestWanted(SyncFolder folder, int most) => oldestWanted.TryGetValue(folder, out var known)
        ? known
        : oldestWanted[folder] = pairs.Select(pair => pair.HereOn(Side.Far)).Where(each => each?.Folder == folder)
            .Select(each => each!.Entry.Id).OrderDescending().Take(most).Last();

    /// <summary>Has a side copy its own message where it has an equal one, or is about to be sent one.</summary>
    private IEnumerable<Step> SpareTransfers(IEnumerable<Step> steps)
    {
        var namesakes = pairs.Where(pair => pair.Print is { HasId: true } or { GmailId: not null })
            .ToLookup(pair => pair.Print!.Key);
        var sent = new HashSet<(Pair, Side)>();
        var (redundant, result) = (new HashSet<Pair>(), new List<Step>());
        foreach (var step in steps)
        {
            var (side, pair) = (step.Side, step.Pair!);
            var twins = step.Kind is not (StepKind.Copy or StepKind.Move) ? []
                : namesakes[pair.Print!.Key].Where(twin => twin != pair && twin.Print!.IsSameAs(pair.Print));
            if (HasLabels(side) && twins.Any(twin => twin.HereOn(side)?.Folder == step.Folder && twin.IsSettled))
                redundant.Add(pair);
            else if (step.Kind == StepKind.Copy && twins.FirstOrDefault(twin => IsAtHand(twin, side)) is { } twin)
                result.Add(step with { Kind = StepKind.Clone, Twin = twin });
            else
                result.Add(step);
            if (result is [.., { Kind: StepKind.Copy } last] && last == step)
                sent.Add((pair, side));
        }

        return result.Where(step => !redundant.Contains(step.Pair!)).Concat(
            from pair in redundant
            from side in Sides.Both.Reverse()
            where pair.HereOn(side) is not null && options.Direction.Reaches(side)
            select new Step(StepKind.Delete, side, pair[side]!.Folder, pair));

        bool IsAtHand(Pair twin, Side side) => twin.HereOn(side)?.Folder.IsActive == true || sent.Contains((twin, side));
    }

    private IEnumerable<Step> Creations(List<SyncFolder> active, List<Step> steps)
    {
        var filled = steps.Where(step => step.Kind is StepKind.Copy or StepKind.Clone or StepKind.Move)
            .Select(step => (step.Folder, step.Side))
            .ToHashSet();
        return
            from folder in active.OrderBy(folder => folder.Name, StringComparer.Ordinal)
            from side in Sides.Both
            where !folder[side].Exists && folder[side.Other].Exists && Messages.MayFill(folder, side)
                && (folder[side].Address is null || folder.IsInbox || filled.Contains((folder, side))
                    || options.Restored.Any(folder.Fits))
            select new Step(StepKind.CreateFolder, side, folder);
    }

    /// <summary>A folder that one side has removed goes from the other once no message is left in it there.</summary>
    private IEnumerable<Step> Removals(List<SyncFolder> active, List<Step> steps)
    {
        var leaving = steps.Where(step => step.Kind is StepKind.Move or StepKind.Delete)
            .Select(step => (step.Pair, step.Side))
            .ToHashSet();
        return
            from folder in active.OrderByDescending(folder => folder[Side.Far].Path.Count)
            from side in Sides.Both
            where folder[side].Exists && folder[side.Other].IsMissing && !folder.IsInbox
                && options.Direction.Reaches(side) && options.FolderRemovals.Reaches(side)
                && !options.Restored.Any(folder.Fits)
                && pairs.All(pair => pair.HereOn(side)?.Folder != folder || leaving.Contains((pair, side)))
            select new Step(StepKind.RemoveFolder, side, folder);
    }
}
