using Hato.Fetch.History;
using Hato.Fetch.Planning;
using Hato.Filtering;
using Hato.Mail;
using Hato.Mail.Content;

namespace Hato.Fetch.Transfers;

/// <summary>
/// What one destination did with one message, and its record if it is safe there and history is kept.
/// </summary>
internal readonly record struct Outcome(Delivery Delivery, Copy? Copy);

/// <summary>
/// Carries one source's messages to one destination, leaving out those that it has been given before.
/// </summary>
internal sealed class Leg
{
    private readonly Job job;
    private readonly HistoryFile history;
    private readonly Generations generations;
    private readonly HistoryRoute? route;
    private Ledger? ledger;
    private IntentJournal? journal;
    private DigestCounts? holdings;

    /// <summary>Reaches the destination, and creates it if need be.</summary>
    public Leg(Job job, SourceView view, Destination destination, HistoryFile history, CancellationToken cancel)
    {
        (this.job, Destination, this.history) = (job, destination, history);
        generations = new Generations(view.Generation, destination.FindGeneration(cancel) ?? Create(cancel));
        if (job.IsRecorded && destination.Key is not null)
            route = history.Find(job.Source.Key!, destination.Key, generations);
    }

    public Destination Destination { get; }

    public bool KeepsHistory => route is not null;

    /// <summary>What the source looked like when this leg last had nothing left to do.</summary>
    public Finished? Finished => route?.Generations == generations ? route.Finished : null;

    private Retention Retention => job.Plan.Retention;

    private bool IgnoresHistory => job.Whole.IgnoresHistory;

    /// <summary>Reads the history, and finds out what a crash left half done.</summary>
    public void Begin(SourceView view, ISet<string> notices, CancellationToken cancel)
    {
        if (route is null)
            return;

        const string change = "its UIDVALIDITY has changed, so its messages are matched by content";
        if (route.Generations.Source != generations.Source)
            notices.Add($"{job.Source.Name}: {change}");
        if (route.Generations.Destination != generations.Destination)
            notices.Add($"{Destination.Name}: {change}");
        ledger = new Ledger(history.Database, route, generations, view, digest => IsHeld(digest, cancel), cancel);
        holdings = null;
        journal = new IntentJournal(history.Database, route, Destination, cancel);
    }

    /// <summary>
    /// Whether a message needs no reading for this leg's sake. One is always read before it is deleted.
    /// </summary>
    public bool IsDoneWith(string id) => !IgnoresHistory && ledger?.Find(id) is { } copy
        && (copy.State == CopyState.Stays || !Retention.IsOver(copy.Arrived));

    /// <summary>Delivers what is new, and records it.</summary>
    public Outcome[] Carry(IReadOnlyList<Message> messages, CancellationToken cancel)
    {
        Outcome[] outcomes = [.. messages.Select(message => Recall(message, cancel))];
        int[] fresh = [.. Enumerable.Range(0, outcomes.Length).Where(index => !outcomes[index].Delivery.WasThere)];
        var deliveries = fresh is []
            ? []
            : Destination.Deliver(
                Array.ConvertAll(fresh, index => messages[index]), journal ?? DeliveryJournal.None, cancel);
        foreach (var (index, delivery) in fresh.Zip(deliveries))
            outcomes[index] = new Outcome(delivery, Record(delivery, outcomes[index].Copy));
        ledger?.Commit(journal!.Finish(deliveries));
        return outcomes;
    }

    /// <summary>Records that messages without ids are about to be deleted from a source that has this mark.</summary>
    public void NoteLeaving(IEnumerable<Copy?> copies, string mark)
    {
        foreach (var copy in copies.Where(copy => copy is { Id: null }))
            ledger!.Update(copy!, mark, CopyState.Leaving);
        ledger?.Commit();
    }

    /// <summary>Forgets the messages that have been deleted from the source.</summary>
    public void Retire(IEnumerable<(Copy? Copy, bool IsDeleted)> removals)
    {
        foreach (var (copy, isDeleted) in removals)
        {
            if (copy is not null && isDeleted)
                ledger!.Retire(copy);
            else if (copy?.State == CopyState.Leaving)
                ledger!.Update(copy, id: null, CopyState.Moving);
        }

        ledger?.Commit();
    }

    /// <summary>For when every message of the source has been seen, and is safe.</summary>
    public void Conclude(Finished? finished)
    {
        if (ledger is null)
            return;

        ledger.MournUnclaimed();
        var changes = journal!.FinishUnclaimed();
        if (finished is not null && finished != Finished)
            changes += () => ledger.SetFinished(finished);
        ledger.Commit(changes);
    }

    // The history goes first: were it left over a new, empty destination, mail would be taken for copied.
    private string Create(CancellationToken cancel)
    {
        var key = Destination.Key!;
        using var creating = job.IsRecorded || history.Exists
            ? history.Lock($"creating {key}", Destination.Name, cancel)
            : null;
        if (Destination.FindGeneration(cancel) is { } madeMeanwhile)
            return madeMeanwhile;
        history.Forget(key);
        Destination.Create(cancel);
        return Destination.FindGeneration(cancel)
            ?? throw new MailException($"{Destination.Name}: it could not be created");
    }

    private Outcome Recall(Message message, CancellationToken cancel)
    {
        var copy = ledger?.Claim(message);
        var isThere = (message.SharedId is { } shared && job.Shown.Contains((Destination, shared)))
            || (copy is not null && !IgnoresHistory && (!NeedsProof(copy) || IsHeld(copy.Digest, cancel)));
        return new Outcome(new Delivery(message) { WasThere = isThere, Stays = copy?.State == CopyState.Stays }, copy);
    }

    /// <summary>The user may have deleted an earlier run's copy, and then the source's is the only one.</summary>
    private bool NeedsProof(Copy copy) =>
        Retention.Moves && copy.State == CopyState.Copied && Destination.Store is not null;

    private Copy? Record(Delivery delivery, Copy? old)
    {
        var message = delivery.Message;
        if (delivery.Failure is not null)
            return null;
        if (message.SharedId is { } shared)
            job.Shown.Add((Destination, shared));
        if (old is not null)
            ledger!.Drop(old);
        return ledger?.Add(
            message, delivery.Stays ? CopyState.Stays : Retention.Moves ? CopyState.Moving : CopyState.Copied);
    }

    private bool IsHeld(MessageDigest digest, CancellationToken cancel) =>
        (holdings ??= DigestCounts.Of(Destination.Store!.Read(cancel))).TryTake(digest);
}
