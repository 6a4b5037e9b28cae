using Hato.Delivery.Destinations;
using Hato.Fetch.History;
using Hato.Mail;

namespace Hato.Fetch.Transfers;

/// <summary>How far a transfer has got: a fraction of the whole, and a count of messages.</summary>
internal readonly record struct TransferProgress(double Fraction, long Messages)
{
    public static ProgressDisplay Hide { get; } = (_, work) => work(_ => { });
}

/// <summary>Shows the progress of some work, which is given the way to report it.</summary>
internal delegate void ProgressDisplay(string name, Action<Action<TransferProgress>> work);

/// <summary>
/// Copies what is new in one folder to its destinations, records that, and only then tells the source.
/// </summary>
internal sealed class Transfer(FolderJob job, HistoryFile history, FetchSummary summary, StopTokens stopping)
{
    // Ids that an earlier round has dealt with, for better or worse.
    private readonly HashSet<string> tried = [];

    /// <summary>Whether none of its routes had been taken before.</summary>
    public bool IsFirst { get; private set; } = true;

    public void Run(ProgressDisplay display)
    {
        using var exclusive = job.Source.Key is { } key && (job.IsRecorded || job.Plan.Retention.Deletes)
            ? history.Lock(key, job.Source.Name, stopping.Graceful)
            : null;

        // Under the lock, since another run may have got further meanwhile.
        job = job.Resume(history, stopping.Graceful);

        // A server that shows only so many messages shows the next once those are gone.
        for (var hasMore = true; hasMore;)
        {
            using var view = job.Since is { } since
                ? job.Source.OpenSince(since, stopping.Graceful)
                : job.Source.Open(stopping.Graceful);
            if (job.Plan.Retention.Deletes && view.WhyReadOnly is { } reason)
                throw new MailException($"{job.Source.Name}: {reason}");

            var isStale = tried.Count > 0 && view.Ids.All(tried.Contains);
            hasMore = !isStale && RunRound(view, display) > 0 && view.ShowsMoreOnceEmptied;
            if (hasMore)
                tried.UnionWith(view.Ids);
            else
                summary.RequireWhole(job.Source.Name, view);
            hasMore &= tried.Count > 0;
        }
    }

    /// <summary>Returns how many messages the source gave up.</summary>
    private long RunRound(SourceView view, ProgressDisplay display)
    {
        DestinationTransfer[] targets =
            [.. job.Destinations.Select(each => new DestinationTransfer(job, view, each, history, stopping.Graceful))];
        IsFirst &= targets.All(target => target.History?.IsNew != false);
        var retention = job.RetentionIn(view);
        var stamp = job.IsRecorded && !retention.Deletes && !retention.UsesUp && !job.Whole.IgnoresHistory
            && !targets.Any(target => target.Reconsiders)
            ? view.Stamp
            : null;
        if (stamp is not null && targets.All(target => target.History?.CountIfFinished(stamp) is not null))
        {
            summary.AlreadyThere += targets[0].History!.CountIfFinished(stamp)!.Value;
            return 0;
        }

        if (view.Omitted is not null && targets.Any(target => target.History?.CountIfFinished(job.Since!) is null))
            throw new MailException($"{job.Source.Name}: its destination was replaced in mid-run; run this again");

        var before = (summary.Safe, Failures: summary.Failures.Count, summary.Unselected);
        var acknowledgements = new Acknowledgements(job, view, targets, summary);
        try
        {
            CopyWhatIsNew(view, targets, acknowledgements, display);
            view.IsAllSafe = (summary.Failures.Count, summary.Unselected) == (before.Failures, before.Unselected)
                && job.Destinations.Any(each => each.Key is not null);
        }
        finally
        {
            acknowledgements.Send(isLast: true, stopping.Immediate);
            Report(view, targets);
        }

        if (summary.Failures.Count == before.Failures && view.Shortfall is null && tried.Count == 0)
        {
            var finished = stamp is null ? null : new Finished(stamp, summary.Safe - before.Safe);
            Array.ForEach(targets, target => target.History?.Finish(summary.Unselected == before.Unselected, finished));
        }

        return acknowledgements.Removed;
    }

    private void CopyWhatIsNew(
        SourceView view, DestinationTransfer[] targets, Acknowledgements acknowledgements, ProgressDisplay display)
    {
        foreach (var target in targets)
            target.History?.Load(job.Source.Name, view, summary.Notices, stopping.Graceful);

        var settled = targets.All(target => target.History is not null)
            ? view.Ids.Where(id => !tried.Contains(id) && targets.All(target => target.IsDoneWith(id))).ToHashSet()
            : [];
        if (job.Plan.AlreadyFetched is { } earlier && !job.Whole.IgnoresHistory)
            settled.UnionWith(earlier.Find(job.Source, view, job.Whole.Settings.Home).Except(tried));
        summary.AlreadyThere += settled.Count + (view.Omitted?.Count ?? 0);
        settled.UnionWith(tried);

        using var shared = new SharedMail(job, targets, history.OpenAgain());
        (view.SharedMail, view.RemovesToTrash) = (shared, job.Plan.UsesServerTrash);
        using var trial = targets is [{ SortsOnServer: true } only] ? only.LeaveBodies(view, stopping.Graceful) : null;
        var batches = ReadAhead.From(
            cancel =>
                Selecting.Read(view, id => !settled.Contains(id) && job.Plan.IsWanted(id), job.Plan.Selection, cancel),
            whenIdle: () => acknowledgements.Send(isLast: false, stopping.Immediate),
            stopping.Graceful);
        display(job.Source.Name, report => Copy(batches, targets, acknowledgements, report));
    }

    private void Copy(
        IEnumerable<MessageBatch> batches, DestinationTransfer[] targets, Acknowledgements acknowledgements,
        Action<TransferProgress> report)
    {
        var step = job.Destinations.Any(each => each.TakesOneAtATime) ? 1 : int.MaxValue;
        var count = 0L;
        foreach (var batch in batches)
        {
            summary.Record(batch);
            Array.ForEach(targets, target => target.History?.NoteRepeats(batch.Repeats));
            foreach (var output in job.Destinations.OfType<OutputDestination>())
                output.ExpectsOnlyOne = job.IsAlone && count == 0 && batch.Messages.Count == 1;

            foreach (var messages in batch.Messages.Chunk(step))
            {
                stopping.Graceful.ThrowIfCancellationRequested();
                var byTarget = Array.ConvertAll(targets, target => target.Carry(messages, stopping.Immediate));
                var carried = messages.Select((message, at) => (message, Array.ConvertAll(byTarget, each => each[at])))
                    .ToList();
                foreach (var (message, results) in carried)
                    summary.Record(message, Array.ConvertAll(results, each => each.Delivery));
                acknowledgements.Add(carried, stopping.Immediate);
                report(new TransferProgress(batch.Progress, count += messages.Length));
            }
        }
    }

    private void Report(SourceView view, DestinationTransfer[] targets)
    {
        summary.Notices.UnionWith(view.Notices);
        foreach (var target in targets.Where(target => target.Matched > 0))
            summary.AddMatches(target.Destination.Name, target.Matched);
    }
}
