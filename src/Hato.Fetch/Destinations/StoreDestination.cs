using Hato.Filtering;
using Hato.Mail;

namespace Hato.Fetch.Destinations;

/// <summary>One folder or mailbox, which can be asked after a crash what it got.</summary>
internal abstract class StoreDestination : Destination
{
    public abstract override string Key { get; }

    public abstract override MessageSource Store { get; }

    public sealed override IReadOnlyList<Delivery> Deliver(
        IReadOnlyList<Message> messages, DeliveryJournal journal, CancellationToken cancel = default)
    {
        Delivery[] deliveries =
            [.. messages.Select(each => new Delivery(each) { WasThere = journal.Recall(each).IsComplete })];
        if (Array.FindAll(deliveries, delivery => !delivery.WasThere) is not [_, ..] fresh)
            return deliveries;

        var mark = Mark(cancel);
        journal.Intend(fresh.Select(delivery => new Intent(delivery.Message, Key, mark)));
        Put(fresh, mark, cancel);
        foreach (var delivery in fresh.Where(delivery => delivery.Failure is null))
            delivery.Folders.Add(Name);
        return deliveries;
    }

    protected abstract string Mark(CancellationToken cancel);

    /// <summary>Stores messages durably, and gives a failure to each that it could not.</summary>
    protected abstract void Put(Delivery[] deliveries, string mark, CancellationToken cancel);
}
