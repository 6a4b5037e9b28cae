using Hato.Fetch.Endpoints;
using Hato.Fetch.History;
using Hato.Mail;

namespace Hato.Fetch.Transfers;

/// <summary>What a source is told once every destination has a message: to give it up, or to flag it as seen.</summary>
internal sealed class Acknowledgements(
    FolderJob job, SourceView view, IReadOnlyList<DestinationTransfer> targets, FetchSummary summary)
{
    private readonly Retention retention = job.RetentionIn(view);
    private readonly List<Departure> departures = [];
    private readonly List<MessageLocation> seen = [];
    private readonly HashSet<string> probed = [];
    private Predicate<Message>? isInTrash;
    private bool hasFailed;
    private long orphans;

    /// <summary>How many messages the source has given up.</summary>
    public long Removed { get; private set; }

    /// <summary>Rules on some messages, given what each destination did with each.</summary>
    public void Add(IEnumerable<(Message Message, TransferResult[] Outcomes)> carried, CancellationToken cancel)
    {
        var toTrash = new List<(Message Message, TransferResult[] Outcomes)>();
        foreach (var (message, results) in hasFailed ? [] : carried)
        {
            var arrived = message.Arrived ?? results.Max(each => each.Copy?.Arrived);
            if (!retention.IsLeaving(arrived))
            {
                NoteSeen(message, results);
                continue;
            }

            var evidence = Array.ConvertAll(results, each => each.Evidence);
            if (evidence.Contains(Evidence.Moved))
                (Removed, summary.Deleted) = (Removed + 1, summary.Deleted + 1);
            orphans += evidence.Contains(Evidence.CopyGone) ? 1 : 0;
            switch (DeletionRule.Judge(evidence, retention, job.Trash.IsOn))
            {
                case Ruling.Refuse:
                    summary.Undeleted.Add(new Omission(message.Origin, DeletionRule.Unproven));
                    break;
                case Ruling.DeleteAfterTrashing
                    when !results.Any(each => each.IsRepeat) || !(isInTrash ??= job.Trash.Holding(cancel))(message):
                    toTrash.Add((message, results));
                    break;
                case Ruling.Delete or Ruling.DeleteAfterTrashing:
                    Depart(message, results, cancel);
                    break;
            }
        }

        KeepInTrash(toTrash, cancel);
    }

    /// <summary>Tells the source what has been added, which must not be reading. A failure stops no copying.</summary>
    public void Send(bool isLast, CancellationToken cancel)
    {
        if (view.RemovesLast && !isLast)
            return;

        try
        {
            if (seen is not [])
                view.MarkSeen(seen, cancel);
            if (!hasFailed)
                RemoveAll(cancel);
        }
        catch (Exception failure) when (MailException.IsExpected(failure))
        {
            hasFailed = true;
            summary.AddError(failure);
        }
        finally
        {
            seen.Clear();
            departures.Clear();
        }

        if (isLast && orphans > 0)
        {
            summary.Notices.Add(
                $"{job.Source.Name}: {FetchSummary.Messages(orphans)} old enough to delete stayed, having no copy any "
                + "more; --delete fetches such mail again, and a fetch to null: only deletes it");
        }
    }

    private void NoteSeen(Message message, TransferResult[] results)
    {
        if (job.Plan.FlagsSeen && view.KeepsSeenFlags && !message.Flags.HasFlag(MessageFlags.Seen)
            && results.All(each => each.Evidence is not (Evidence.None or Evidence.Stays))
            && !results.All(each => each.Delivery.WasThere))
        {
            seen.Add(message.Location!);
        }
    }

    private void KeepInTrash(List<(Message Message, TransferResult[] Outcomes)> discarded, CancellationToken cancel)
    {
        var copies = job.Trash.Add(discarded.Select(each => each.Message), cancel);
        foreach (var ((message, results), copy) in discarded.Zip(copies))
        {
            if (copy.Failure is null)
                Depart(message, results, cancel);
            else
                summary.Undeleted.Add(new Omission(message.Origin, $"it cannot be kept in the trash: {copy.Failure}"));
        }

        if (discarded is not [])
            summary.Attempt(() => job.Trash.Prune(hasGrown: true));
    }

    private void Depart(Message message, TransferResult[] results, CancellationToken cancel)
    {
        var arrived = message.Arrived ?? results.Max(each => each.Copy?.Arrived);
        var departure = new Departure(
            new Removal(message) { OnlyHides = !retention.IsOver(arrived) },
            Array.ConvertAll(results, each => each.Copy));

        // Two stores on this machine are told apart by their inodes.
        foreach (var (target, result) in targets.Zip(results))
        {
            if (result.Stranger?.Store is { } store && (job.Source.Key, store.Key) is not (['/', ..], ['/', ..])
                && probed.Add(store.Key!))
            {
                departure.Probes.Add(SameStoreProbe.Begin(target.Destination, store, message, job.Trash, cancel));
            }
        }

        departures.Add(departure);
    }

    private void RemoveAll(CancellationToken cancel)
    {
        var first = departures.FindAll(each => each.Probes is not [] || view.IsIndivisible);
        Remove(first, cancel);
        foreach (var probe in first.SelectMany(each => each.Probes))
            probe.Check(job.Source.Name, job.Trash, cancel);
        if (first.Count < departures.Count && first.Exists(each => each.Removal.Failure is not null))
            throw new MailException($"{job.Source.Name}: nothing more was deleted, since the first deletion failed");

        Remove(departures.FindAll(each => each.Probes is [] && !view.IsIndivisible), cancel);
    }

    private void Remove(List<Departure> leaving, CancellationToken cancel)
    {
        if (leaving is [])
            return;

        if (view.Mark() is { } mark)
        {
            foreach (var (index, target) in targets.Index())
                target.History?.NoteLeaving(leaving.Select(each => each.Copies[index]), mark);
        }

        var removals = leaving.ConvertAll(each => each.Removal);
        view.Remove(removals, cancel);
        foreach (var removal in removals.Where(each => each.Failure is not null))
            summary.Undeleted.Add(new Omission(removal.Origin, removal.Failure!));
        Removed += removals.Count(each => each.IsDone);
        summary.Deleted += removals.Count(each => each is { IsDone: true, OnlyHides: false });

        // A server does not say whether it has hidden a message, so the record stays until it is seen to be gone.
        foreach (var (index, target) in targets.Index())
            target.History?.Retire(leaving.Select(each => (each.Copies[index], each.Removal.IsDone && !retention.UsesUp)));
    }

    private sealed record Departure(Removal Removal, Copy?[] Copies)
    {
        public List<SameStoreProbe> Probes { get; } = [];
    }
}
