using Hato.Mail;
using Hato.Mail.Stores;

namespace Hato.Delivery.Destinations;

internal sealed class FolderDestination(LocalFolder folder) : StoreDestination
{
    public override string Name => folder.Path;

    public override string Key => folder.Key;

    public override MessageSource Store => folder;

    public override string? FindGeneration(CancellationToken cancel) => folder.Exists ? "" : null;

    public override void Create(CancellationToken cancel) => folder.Create();

    public override DigestCounts FindArrivals(string place, string mark, int expected, CancellationToken cancel) =>
        LocalDelivery.FindArrivals([LocalStores.FindFolder(place)], mark, cancel);

    protected override string Mark(CancellationToken cancel) => LocalDelivery.MarkOf(folder);

    protected override void Put(DeliveryResult[] deliveries, string mark, CancellationToken cancel)
    {
        var copies = Array.ConvertAll(deliveries, delivery => new FolderCopy(delivery.Message, folder));
        LocalDelivery.Deliver(copies, cancel);
        foreach (var (delivery, copy) in deliveries.Zip(copies))
        {
            (delivery.Failure, delivery.IsPartial) = (copy.Failure, copy.IsPublished);
            if (copy.Failure is null)
                delivery.Add(copy, Name, Place.Destination);
        }
    }
}
