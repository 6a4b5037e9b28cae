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
    public void Run(ProgressDisplay display)
    {
        using var exclusive = job.Source.Key is { } key && (job.IsRecorded || job.Plan.Retention.Deletes)
            ? history.Lock(key, job.Source.Name, stopping.Soon)
            : null;
        using var view = job.Source.Open(stopping.Soon);
        foreach (var filter in job.Destinations.OfType<FilteredDelivery>())
            filter.Home = job.Source.Key;
        Leg[] legs = [.. job.Destinations.Select(each => new Leg(job, view, each, history, stopping.Soon))];

        var stamp = job.IsRecorded && !job.Plan.Retention.Deletes && !job.Whole.IgnoresHistory ? view.Stamp : null;
        if (stamp is not null && Array.TrueForAll(legs, leg => leg.Finished?.Stamp == stamp))
        {
            summary.AlreadyThere += legs[0].Finished!.Messages;
            return;
        }

        var (safe, unsettled) = (summary.Safe, summary.Failures.Count + summary.Unselected);
        CopyWhatIsNew(view, legs, display);
        if (summary.Failures.Count + summary.Unselected == unsettled)
            Array.ForEach(legs, leg => leg.Conclude(stamp is null ? null : new Finished(stamp, summary.Safe - safe)));
    }

    private void CopyWhatIsNew(SourceView view, Leg[] legs, ProgressDisplay display)
    {
        foreach (var leg in legs)
            leg.Begin(view, summary.Notices, stopping.Soon);
        var settled = Array.TrueForAll(legs, leg => leg.KeepsHistory)
            ? view.Ids.Where(id => Array.TrueForAll(legs, leg => leg.IsDoneWith(id))).ToHashSet()
            : [];
        summary.AlreadyThere += settled.Count;

        var acknowledgements = new Acknowledgements(job, view, legs, summary);
        try
        {
            display(job.Source.Name, report => Copy(view, settled, legs, acknowledgements, report));
        }
        finally
        {
            acknowledgements.Send(isLast: true, stopping.Now);
        }
    }

    private void Copy(
        SourceView view,
        HashSet<string> settled,
        Leg[] legs,
        Acknowledgements acknowledgements,
        Action<TransferProgress> report)
    {
        var step = job.Destinations.Any(each => each.TakesOneAtATime) ? 1 : int.MaxValue;
        var batches = ReadAhead.From(
            cancel => Selecting.Read(view, id => !settled.Contains(id), job.Plan.Selection, cancel),
            whenIdle: () => acknowledgements.Send(isLast: false, stopping.Now),
            stopping.Soon);
        var count = 0L;
        foreach (var batch in batches)
        {
            summary.Record(batch);
            foreach (var output in job.Destinations.OfType<OutputDestination>())
                output.ExpectsOnlyOne = job.IsAlone && count == 0 && batch.Messages.Count == 1;

            foreach (var messages in batch.Messages.Chunk(step))
            {
                stopping.Soon.ThrowIfCancellationRequested();
                var outcomesByLeg = Array.ConvertAll(legs, leg => leg.Carry(messages, stopping.Now));
                foreach (var (index, message) in messages.Index())
                {
                    var outcomes = Array.ConvertAll(outcomesByLeg, each => each[index]);
                    summary.Record(message, Array.ConvertAll(outcomes, each => each.Delivery));
                    acknowledgements.Add(message, outcomes);
                }

                report(new TransferProgress(batch.Progress, count += messages.Length));
            }
        }
    }
}
