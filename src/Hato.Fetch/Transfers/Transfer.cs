using Hato.Fetch.Destinations;
using Hato.Fetch.History;
using Hato.Filtering;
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
internal sealed class Transfer(Job job, HistoryFile history, FetchSummary summary, Stopping stopping)
{
    // Ids that an earlier round has dealt with, for better or worse.
    private readonly HashSet<string> tried = [];

    /// <summary>Whether none of its routes had been taken before.</summary>
    public bool IsFirst { get; private set; } = true;

    public void Run(ProgressDisplay display)
    {
        using var exclusive = job.Source.Key is { } key && (job.IsRecorded || job.Plan.Retention.Deletes)
            ? history.Lock(key, job.Source.Name, stopping.Soon)
            : null;

        // A server that shows only so many messages shows the next once those are gone.
        for (var hasMore = true; hasMore;)
        {
            using var view = job.Source.Open(stopping.Soon);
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
        Leg[] legs = [.. job.Destinations.Select(each => new Leg(job, view, each, history, stopping.Soon))];
        IsFirst &= legs.All(leg => leg.History?.IsNew != false);
        var retention = job.RetentionIn(view);
        var stamp = job.IsRecorded && !retention.Deletes && !retention.UsesUp && !job.Whole.IgnoresHistory
            ? view.Stamp
            : null;
        if (stamp is not null && legs.All(leg => leg.History?.CountIfFinished(stamp) is not null))
        {
            summary.AlreadyThere += legs[0].History!.CountIfFinished(stamp)!.Value;
            return 0;
        }

        var before = (summary.Safe, Failures: summary.Failures.Count, summary.Unselected);
        var acknowledgements = new Acknowledgements(job, view, legs, summary);
        try
        {
            CopyWhatIsNew(view, legs, acknowledgements, display);
            view.IsAllSafe = (summary.Failures.Count, summary.Unselected) == (before.Failures, before.Unselected)
                && job.Destinations.Any(each => each.Key is not null);
        }
        finally
        {
            acknowledgements.Send(isLast: true, stopping.Now);
            Report(view, legs);
        }

        if (summary.Failures.Count == before.Failures && view.Shortfall is null && tried.Count == 0)
        {
            var finished = stamp is null ? null : new Finished(stamp, summary.Safe - before.Safe);
            Array.ForEach(legs, leg => leg.History?.Finish(summary.Unselected == before.Unselected, finished));
        }

        return acknowledgements.Removed;
    }

    private void CopyWhatIsNew(SourceView view, Leg[] legs, Acknowledgements acknowledgements, ProgressDisplay display)
    {
        foreach (var leg in legs)
            leg.History?.Load(job.Source.Name, view, summary.Notices, stopping.Soon);

        var settled = legs.All(leg => leg.History is not null)
            ? view.Ids.Where(id => !tried.Contains(id) && legs.All(leg => leg.IsDoneWith(id))).ToHashSet()
            : [];
        summary.AlreadyThere += settled.Count;
        settled.UnionWith(tried);

        using var shared = new SharedMail(job, legs, history.OpenAgain());
        (view.SharedMail, view.RemovesToTrash) = (shared, job.Plan.UsesServerTrash);
        var batches = ReadAhead.From(
            cancel => Selecting.Read(view, id => !settled.Contains(id), job.Plan.Selection, cancel),
            whenIdle: () => acknowledgements.Send(isLast: false, stopping.Now),
            stopping.Soon);
        display(job.Source.Name, report => Copy(batches, legs, acknowledgements, report));
    }

    private void Copy(
        IEnumerable<MessageBatch> batches, Leg[] legs, Acknowledgements acknowledgements, Action<TransferProgress> report)
    {
        var step = job.Destinations.Any(each => each.TakesOneAtATime) ? 1 : int.MaxValue;
        var count = 0L;
        foreach (var batch in batches)
        {
            summary.Record(batch);
            Array.ForEach(legs, leg => leg.History?.NoteRepeats(batch.Repeats));
            foreach (var output in job.Destinations.OfType<OutputDestination>())
                output.ExpectsOnlyOne = job.IsAlone && count == 0 && batch.Messages.Count == 1;

            foreach (var messages in batch.Messages.Chunk(step))
            {
                stopping.Soon.ThrowIfCancellationRequested();
                var byLeg = Array.ConvertAll(legs, leg => leg.Carry(messages, stopping.Now));
                var carried = messages.Select((message, at) => (message, Array.ConvertAll(byLeg, each => each[at]))).ToList();
                foreach (var (message, outcomes) in carried)
                    summary.Record(message, Array.ConvertAll(outcomes, each => each.Delivery));
                acknowledgements.Add(carried, stopping.Now);
                report(new TransferProgress(batch.Progress, count += messages.Length));
            }
        }
    }

    private void Report(SourceView view, Leg[] legs)
    {
        summary.Notices.UnionWith(view.Notices);
        foreach (var leg in legs.Where(leg => leg.Matched > 0))
            summary.AddMatches(leg.Destination.Name, leg.Matched);
    }
}
