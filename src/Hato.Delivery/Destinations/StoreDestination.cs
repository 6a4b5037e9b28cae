using Hato.Mail;
using Hato.Mail.Stores.Trees;

namespace Hato.Delivery.Destinations;

/// <summary>One folder or mailbox, which can be asked after a crash what it got.</summary>
internal abstract class StoreDestination : Destination
{
    public abstract override string Key { get; }

    public abstract override MessageSource Store { get; }

    public sealed override Holdings Holdings =>
        field ??= new(cancel => FindGeneration(cancel) is null ? [] : [Store]);

    public override bool Overlaps(string key) => key == Key
        || (FilterKey.Parse(key) is var (_, directory) && $"{Key}/".StartsWith($"{directory}/", StringComparison.Ordinal));

    public sealed override IReadOnlyList<DeliveryResult> Deliver(
        IReadOnlyList<Message> messages, DeliveryJournal journal, CancellationToken cancel = default)
    {
        DeliveryResult[] deliveries =
            [.. messages.Select(each => new DeliveryResult(each) { WasThere = journal.Recall(each).IsComplete })];
        foreach (var recovered in deliveries.Where(delivery => delivery.WasThere))
            recovered.Places.Add(Place.Destination);
        if (Array.FindAll(deliveries, delivery => !delivery.WasThere) is not [_, ..] fresh)
            return deliveries;

        var mark = Mark(cancel);
        journal.Intend(fresh.Select(delivery => new Intent(delivery.Message, Key, mark)));
        Put(fresh, mark, cancel);
        return deliveries;
    }

    protected abstract string Mark(CancellationToken cancel);

    /// <summary>Stores messages durably, and tells each delivery where it is or why it is not.</summary>
    protected abstract void Put(DeliveryResult[] deliveries, string mark, CancellationToken cancel);
}
