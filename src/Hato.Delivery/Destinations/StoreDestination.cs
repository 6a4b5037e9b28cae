using Hato.Mail;
using Hato.Mail.Stores;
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
        || (FilterKey.Parse(key) is var (_, directory)
            && $"{Key}/".StartsWith($"{directory}/", StringComparison.Ordinal));

    public sealed override IReadOnlyList<DeliveryResult> Deliver(
        IReadOnlyList<Message> messages, DeliveryJournal journal, CancellationToken cancel = default)
    {
        DeliveryResult[] deliveries =
            [.. messages.Select(each => new DeliveryResult(each) { WasThere = journal.Recall(each).IsComplete })];
        foreach (var recovered in deliveries.Where(delivery => delivery.WasThere))
            recovered.Places.Add(Place.Destination);
        if (Array.FindAll(deliveries, delivery => !delivery.WasThere) is not [_, ..] fresh)
            return deliveries;

        var mark = journal == DeliveryJournal.None && Store is LocalFolder ? "" : Mark(cancel);
        journal.Intend(fresh.Select(delivery => new Intent(delivery.Message, Key, mark)));
        var copies = Array.ConvertAll(fresh, delivery => new PendingCopy(delivery.Message, this, []));
        Put(copies, mark, cancel);
        foreach (var (delivery, copy) in fresh.Zip(copies))
        {
            (delivery.Failure, delivery.IsPartial) = (copy.Failure, copy.IsPublished);
            if (copy.Failure is null)
                delivery.Add(copy, Name, copy.Receipt ?? Place.Destination);
        }

        return deliveries;
    }

    /// <summary>Stores messages of which no history is kept, and creates the folder if need be.</summary>
    public IReadOnlyList<DeliveryResult> Take(IReadOnlyList<Message> messages)
    {
        // A local folder is created with its first mail, under the same sync.
        if (Store is not LocalFolder)
            Create(CancellationToken.None);
        return Deliver(messages, DeliveryJournal.None);
    }

    /// <summary>Notes where it ends now, so that what is put next can be found after a crash.</summary>
    public abstract string Mark(CancellationToken cancel);

    /// <summary>Stores copies durably, and tells each where it is or why it is not.</summary>
    public abstract void Put(IReadOnlyList<PendingCopy> copies, string mark, CancellationToken cancel);
}
