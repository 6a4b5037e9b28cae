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

    public override string Mark(CancellationToken cancel) => LocalDelivery.MarkOf(folder);

    public override void Put(IReadOnlyList<PendingCopy> copies, string mark, CancellationToken cancel) =>
        PutAll(copies, cancel);

    /// <summary>Stores copies in any number of local folders, with one sync for them all.</summary>
    public static void PutAll(IReadOnlyList<PendingCopy> copies, CancellationToken cancel)
    {
        FolderCopy[] written = [.. copies.Select(copy => new FolderCopy(copy.Message, (LocalFolder)copy.Folder.Store))];
        LocalDelivery.Deliver(written, cancel);
        foreach (var (copy, result) in copies.Zip(written))
        {
            (copy.Failure, copy.IsPublished) = (result.Failure, result.IsPublished);
            copy.File = result.Folder.Format == FolderFormat.Mbox ? null : result.PublishedPath;
        }
    }
}
