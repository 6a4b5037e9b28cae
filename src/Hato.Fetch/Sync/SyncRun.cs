using System.Diagnostics;
using Hato.Configuration;
using Hato.Delivery;
using Hato.Fetch.Endpoints;
using Hato.Fetch.History;
using Hato.Fetch.Junk;
using Hato.Fetch.Sync.Merging;
using Hato.Fetch.Sync.Model;
using Hato.Fetch.Sync.Replicas;
using Hato.Fetch.Sync.State;
using Hato.Fetch.Transfers;
using Hato.Mail;
using Hato.Mail.Commands;
using Hato.Mail.Files;
using Hato.Mail.Imap;
using Hato.Mail.Network;

namespace Hato.Fetch.Sync;

internal enum SyncMode
{
    Sync,
    Undo,
}

/// <summary>One sync of one source: look at both sides, plan, take the steps, and look again if need be.</summary>
internal sealed class SyncRun : IDisposable
{
    // A second round finds the UIDs that a server did not tell, and a third mends what a lost connection left.
    private const int MostRounds = 4;

    private readonly FetchPlan plan;
    private readonly SourcePlan source;
    private readonly SyncOptions options;
    private readonly StopTokens stopping;
    private readonly Workers<ReplicaPair> workers;
    private readonly Trash trash;
    private readonly JunkRounds junk;
    private readonly InboxSorting? sorting;
    private readonly HashSet<Pair> sorted = [];
    private readonly HashSet<string> innerTrees = [];

    /// <summary>Finds what mistakes it can before any server is asked.</summary>
    public SyncRun(FetchPlan plan, SourcePlan source, StopTokens stopping, Log log)
    {
        (this.plan, this.source, options, this.stopping) = (plan, source, source.Sync!, stopping);
        var replicas = ReplicaPair.For(source, plan.Settings);
        (workers, trash) = (new(replicas, source.Connections, replicas.Fork), new Trash(plan.Settings));
        junk = new(plan, Summary.Notices, log, stopping.Graceful);

        // Moves are looked for on the near side alone, once it is up to date.
        if (options is { Filter: not null, Direction: null or Direction.Both })
            sorting = new InboxSorting(plan with { JunkWatch = null }, source, stopping, log);
    }

    public SyncSummary Summary { get; } = new();

    /// <summary>Whether the steps are only to be listed.</summary>
    public bool IsTrial { get; init; }

    public ProgressDisplay Display { get; init; } = TransferProgress.Hide;

    /// <summary>The folders that were synced.</summary>
    public List<SyncFolder> Folders { get; } = [];

    public ReplicaPair Replicas => workers.First;

    public string Name => source.Alias ?? Replicas[Side.Far].Name;

    public static string DirectoryOf(MailSettings settings) => Path.Join(settings.HatoDirectory, "sync");

    public SyncSummary Run(SyncMode mode)
    {
        var hasChanged = false;
        try
        {
            Summary.Attempt(() =>
            {
                RunCommand(options.BeforeSync, "before-sync");
                using var exclusive = Lock();
                using var state = OpenState();

                // A run that was cut short has not told anyone of its changes.
                hasChanged = state.IsUnfinished;
                if (mode == SyncMode.Undo)
                    Undo(state);
                else
                    Converge(state);
                Folders.AddRange(state.Folders.Where(folder => folder.IsActive));
                state.Commit(state.EndRun);
            });
            if (!IsTrial)
                junk.AfterSync(source.Destinations[0]);
            if (hasChanged || Summary.HasChanges || Summary.HasSortedAway)
                Summary.Attempt(() => RunCommand(options.AfterSync, "after-sync"));
        }
        catch (OperationCanceledException) when (stopping.Graceful.IsCancellationRequested)
        {
            Summary.IsInterrupted = true;
        }

        return Summary;
    }

    public void Dispose() => workers.Dispose();

    // The near side, since two accounts or two spellings of one may share a tree.
    private IDisposable? Lock()
    {
        if (IsTrial)
            return null;
        using var history = new HistoryFile(DirectoryOf(plan.Settings));
        return history.Lock(Replicas[Side.Near].Key, Replicas[Side.Near].Name, stopping.Graceful);
    }

    private SyncState OpenState()
    {
        var keys = new SyncKeys(Replicas[Side.Far].Key, Replicas[Side.Near].Key);
        var others = new OtherSyncs(DirectoryOf(plan.Settings), keys);
        if (!options.Merges)
            others.RefuseSharing(Replicas[Side.Near].Name);
        var trees = others.NearSides.Concat(options.OtherTrees.Select(FileSystem.RealPath));
        innerTrees.UnionWith(trees.Select(tree => OtherSyncs.PathWithin(keys.Near, tree)).OfType<string>());

        var state = new SyncState(DirectoryOf(plan.Settings), keys) { IsTrial = IsTrial };
        state.UseOptions(options.Signature, looksAgain: options.Restored is not []);
        return state;
    }

    private void RunCommand(string? text, string name)
    {
        if (text is null || IsTrial)
            return;

        // Standard output is the summary's.
        using var errors = Console.OpenStandardError();
        new ShellCommand(text, name, MailLimits.PipeCommand).Read(output => output.CopyTo(errors), stopping.Graceful);
    }

    private void Converge(SyncState state)
    {
        // Before this run adds to it, so that all of its deletions can be undone however large they are.
        if (!IsTrial)
            trash.Prune(hasGrown: false);
        var wasCutShort = state.IsUnfinished;
        for (var (round, isDue) = (1, true); isDue && round <= MostRounds; round++)
        {
            try
            {
                Observe(state, wasCutShort);
                SortInbox(state);
                (wasCutShort, isDue) = (false, TakeSteps(state));
            }
            catch (ConnectionLostException) when (round < MostRounds - 1 && state.IsUnfinished)
            {
                wasCutShort = true;
            }
        }
    }

    /// <param name="state">It is brought up to date.</param>
    /// <param name="wasCutShort">Whether a server may still be carrying out a command whose connection is gone.</param>
    private void Observe(SyncState state, bool wasCutShort = false)
    {
        var clock = Stopwatch.StartNew();
        var wasMoving = state.Journal.Pending.Any(step => step.Kind == StepKind.Move && Replicas.IsServer(step.Side));

        if (Look().FoundLosses && (!IsTrial || state.Folders.Any(folder => folder.IsSetAside)))
            Look(followsLosses: true);
        while (wasCutShort && !IsTrial && clock.Elapsed < ImapAppender.Lingering && MayStillArrive())
        {
            stopping.Graceful.WaitHandle.WaitOne(ImapAppender.Lingering / 6);
            Look();
        }

        Observation Look(bool followsLosses = false)
        {
            stopping.Graceful.ThrowIfCancellationRequested();
            Summary.StartOver();
            var observation = new Observation(source, state, Replicas, Summary, stopping.Graceful)
            {
                InnerTrees = innerTrees,
                FollowsLosses = followsLosses,
            };
            observation.Run();
            return observation;
        }

        bool MayStillArrive() => state.Pairs.Any(pair => Sides.Both.Any(side => Replicas.IsServer(side)
            && (pair[side]?.Presence == Presence.Expected || (wasMoving && pair.FindMover() == side.Other))));
    }

    private void SortInbox(SyncState state)
    {
        var limits = new Merge([.. state.Folders], [.. state.Pairs], options, DateTimeOffset.UtcNow);
        var marked = state.Pairs.Where(pair => pair is { Mark: PairMark.ToSort, Print: not null }
            && Sides.Both.All(side => !pair.IsNewOn(side) || limits.IsWithinLimits(pair, side)));
        if (sorting is not null && IsTrial)
            Summary.Sorted = marked.Count();
        if (sorting is null || IsTrial || marked.Where(IsDueForSorting).ToList() is not [_, ..] due)
            return;
        sorted.UnionWith(due);

        // It has logins of its own, and the server may allow few.
        workers.LogOut();
        var isDone = sorting.Sort(due, Summary);
        Observe(state);
        foreach (var pair in due.Where(pair => isDone && pair[Side.Far]?.Presence == Presence.Here))
            pair.Mark = PairMark.None;
    }

    private bool IsDueForSorting(Pair pair) => pair.Mark == PairMark.ToSort && !sorted.Contains(pair)
        && pair.HereOn(Side.Far)?.Folder is { IsInbox: true, IsActive: true } && !pair.IsDeletedOn(Side.Near);

    /// <summary>Whether another round is called for.</summary>
    private bool TakeSteps(SyncState state)
    {
        var execution = new Execution(state, workers, trash, Summary, stopping);
        Take(FolderRenames.Find([.. state.Folders], [.. state.Pairs], options), state, execution);
        var merged = new Merge([.. state.Folders], [.. state.Pairs], options, DateTimeOffset.UtcNow)
        {
            HasLabels = side => Replicas[side].Quirks?.HasLabels == true,
        }.Plan();
        foreach (var hold in merged.Holds)
        {
            Summary.AddHold(
                hold, Replicas[hold.Side].NameOf(hold.Folder), Replicas[hold.Side.Other].Name,
                options.MostDeletions ?? SyncOptions.UsualMostDeletions);
        }

        Summary.LeftOut += merged.Parked.Count(pair => !pair.IsParked && merged.IsLeftOut(pair));
        merged.Parked.ForEach(pair => pair.IsParked = true);
        Take(merged.Steps, state, execution);
        state.ForgetRemovedFolders();
        return !IsTrial && (execution.NeedsAnotherLook
            || (sorting is not null && state.Pairs.Any(pair => IsDueForSorting(pair) && pair[Side.Near] is not null)));
    }

    private void Undo(SyncState state)
    {
        Observe(state, state.IsUnfinished);
        if (state.Journal.LastRun() is not [_, ..] entries)
            throw new MailException($"{Name}: there is nothing to undo");
        var undoing = new Undoing(state, options);
        var execution = new Execution(state, workers, trash, Summary, stopping) { IsJournaled = false };
        Take(undoing.ForMessages(entries), state, execution);

        // A server that told no UIDs has to be asked for them before its messages' flags can be set.
        if (execution.NeedsAnotherLook && Summary.IsSuccess)
        {
            Observe(state);
            Take(new Undoing(state, options).ForMessages(entries), state, execution);
        }

        Take(undoing.ForFolders(entries), state, execution);
        if (Summary.Causes is [])
            state.Journal.Forget(entries);
    }

    private void Take(List<Step> steps, SyncState state, Execution execution)
    {
        if (!IsTrial)
        {
            execution.Run(steps, Display);
            return;
        }

        foreach (var step in steps)
        {
            var origin = Sides.Both.OrderBy(side => side != step.Side)
                .Select(side => step.Pair?.HereOn(side) is { } instance ? Replicas[side].NameOf(instance) : null)
                .FirstOrDefault(name => name is not null);
            var detail = step.Kind == StepKind.Flag ? $"{step.Change}" : step.From?.Name;
            Summary.Count(step);
            Summary.Plan.Add(new PlannedStep(
                SyncSummary.Plainly(step.Kind), step.Side, step.Folder.Name,
                step.Pair is null ? null : origin ?? "a message in the trash", detail));
            if (step.Kind == StepKind.RenameFolder)
                FolderSteps.NoteRename(state, step, step.From![step.Side].Address!);
        }
    }
}
