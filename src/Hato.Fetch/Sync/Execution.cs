using Hato.Delivery;
using Hato.Fetch.Sync.Model;
using Hato.Fetch.Sync.Replicas;
using Hato.Fetch.Sync.State;
using Hato.Fetch.Transfers;
using Hato.Mail;
using Hato.Mail.Network;

namespace Hato.Fetch.Sync;

/// <summary>
/// Takes a plan's steps, kind by kind, and several folders at once. What a crash could leave half done is committed
/// before it is begun. What has been done is committed later, since the next look can find that out.
/// </summary>
internal sealed class Execution(
    SyncState state, Workers<ReplicaPair> workers, Trash trash, SyncSummary summary, StopTokens stopping)
{
    private readonly StepRecord record = new(state, summary);

    /// <summary>Whether the sides may still differ in a way that another look would mend.</summary>
    public bool NeedsAnotherLook => record.NeedsAnotherLook;

    /// <summary>Whether the steps are for --undo to take back.</summary>
    public bool IsJournaled { get; init; } = true;

    public void Run(List<Step> steps, ProgressDisplay display)
    {
        if (steps is [])
            return;
        state.Commit(() =>
        {
            state.BeginRun();
            foreach (var step in steps.Where(step => IsJournaled && step.Kind
                is StepKind.Move or StepKind.Flag or StepKind.RenameFolder or StepKind.RemoveFolder))
            {
                state.Journal.Begin(step);
            }
        });
        try
        {
            foreach (var phase in steps.GroupBy(step => step.Kind, (_, same) => same.ToList()))
                Take(phase, display);
        }
        finally
        {
            state.Commit();
        }
    }

    private void Take(List<Step> steps, ProgressDisplay display)
    {
        var (folders, messages) =
            (new FolderSteps(state, record, stopping.Immediate), new MessageSteps(state, record, trash, stopping)
            {
                IsJournaled = IsJournaled,
            });
        switch (steps[0].Kind)
        {
            case StepKind.RenameFolder:
                InGroups(steps, _ => 0, (replicas, group) => group.ForEach(step => folders.Rename(replicas, step)));
                break;
            case StepKind.CreateFolder:
                // Those with one parent are made by one worker, or each would make the parent.
                InGroups(steps, step => (step.Side, step.Folder[step.Side].Path[0]), (replicas, group) =>
                    group.ForEach(step => Attempt(() => folders.Create(replicas, step))));
                break;
            case StepKind.RemoveFolder:
                InGroups(steps, _ => 0, (replicas, group) =>
                    group.ForEach(step => Attempt(() => folders.Remove(replicas, step))));
                break;
            case StepKind.Copy:
                var done = 0;
                display(workers.First[Side.Far].Name, report => ByFolder(steps, (replicas, group) => messages.Copy(
                    replicas, group, count => report(new((double)(done += count) / steps.Count, done)))));
                break;
            case StepKind.Restore:
                ByFolder(steps, messages.Restore);
                break;
            case StepKind.Clone:
                ByFolder(steps, messages.Clone);
                break;
            case StepKind.Move:
                ByFolder(steps, messages.Move);
                break;
            case StepKind.Flag:
                ByFolder(steps, messages.Flag);
                break;
            case StepKind.Delete:
                // The near side first: a message that both give up goes to the trash from there.
                ByFolder(steps.FindAll(step => step.Side == Side.Near), messages.Delete);
                ByFolder(steps.FindAll(step => step.Side == Side.Far), messages.Delete);
                break;
        }
    }

    /// <summary>Leaves out the steps that an earlier failure has taken the ground from.</summary>
    private void ByFolder(List<Step> steps, Action<ReplicaPair, List<Step>> take)
    {
        var ready = steps.FindAll(
            step => step.Folder[step.Side].Exists && SourceOf(step) is not { Entry.Id: 0 } and not null
            || (step.Kind == StepKind.Restore && step.Folder[step.Side].Exists));
        record.NeedsAnotherLook |= steps.Except(ready).Any(step => step.Folder[step.Side].Exists);
        InGroups(ready, step => (step.Side, step.Folder, SourceOf(step)?.Folder), take);

        static Instance? SourceOf(Step step) =>
            (step.Twin ?? step.Pair!).HereOn(step.Kind == StepKind.Copy ? step.Side.Other : step.Side);
    }

    private void InGroups<T>(List<Step> steps, Func<Step, T> keyOf, Action<ReplicaPair, List<Step>> take) => workers.Run(
        [.. steps.GroupBy(keyOf, (_, group) => group.ToList()).OrderByDescending(group => group[0].Folder.IsInbox)],
        (replicas, group) => Attempt(() => take(replicas, group)));

    /// <summary>A folder that fails holds up no other, but a server that is lost ends the round.</summary>
    private void Attempt(Action work)
    {
        stopping.Graceful.ThrowIfCancellationRequested();
        try
        {
            work();
        }
        catch (Exception failure) when (MailException.IsExpected(failure)
            && failure is not (ConnectionLostException or ServerUnavailableException))
        {
            state.Update(() => summary.AddError(failure));
        }
    }
}
