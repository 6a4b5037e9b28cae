using Hato.Fetch.History;
using Hato.Mail;

namespace Hato.Fetch.Transfers;

/// <summary>What a source is told once every destination has a message: to delete it, or to flag it as seen.</summary>
internal sealed class Acknowledgements(Job job, SourceView view, IReadOnlyList<Leg> legs, FetchSummary summary)
{
    private readonly List<(Removal Removal, Copy?[] Copies)> removals = [];
    private readonly List<MessageLocation> seen = [];
    private bool hasFailed;

    public void Add(Message message, Outcome[] outcomes)
    {
        if (hasFailed || Array.Exists(outcomes, each => each.Delivery is { Failure: not null } or { Stays: true }))
            return;

        if (job.Plan.Retention.IsOver(message.Arrived ?? outcomes.Max(each => each.Copy?.Arrived)))
        {
            removals.Add((new Removal(message), Array.ConvertAll(outcomes, each => each.Copy)));
        }
        else if (job.Plan.FlagsSeen && view.KeepsSeenFlags && !message.Flags.HasFlag(MessageFlags.Seen)
            && !Array.TrueForAll(outcomes, each => each.Delivery.WasThere))
        {
            seen.Add(message.Location!);
        }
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
            if (removals is not [])
                Remove(cancel);
        }
        catch (Exception failure) when (MailException.IsExpected(failure))
        {
            hasFailed = true;
            summary.AddError(failure.Message);
        }
        finally
        {
            seen.Clear();
            removals.Clear();
        }
    }

    private void Remove(CancellationToken cancel)
    {
        if (view.Mark() is { } mark)
        {
            foreach (var (index, leg) in legs.Index())
                leg.NoteLeaving(removals.Select(each => each.Copies[index]), mark);
        }

        view.Remove(removals.ConvertAll(each => each.Removal), cancel);
        foreach (var (removal, _) in removals.Where(each => each.Removal.Failure is not null))
            summary.Undeleted.Add(new Omission(removal.Origin, removal.Failure!));
        summary.Deleted += removals.Count(each => each.Removal.IsDone);
        foreach (var (index, leg) in legs.Index())
            leg.Retire(removals.Select(each => (each.Copies[index], each.Removal.IsDone)));
    }
}
