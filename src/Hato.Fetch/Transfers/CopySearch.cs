using Hato.Delivery;
using Hato.Delivery.Destinations;
using Hato.Fetch.History;
using Hato.Mail;
using Hato.Mail.Imap;
using Hato.Mail.Stores;
using Hato.Mail.Stores.Trees;

namespace Hato.Fetch.Transfers;

/// <summary>Looks for the copies of one source's messages at a destination that can be looked into.</summary>
internal sealed class CopySearch(Destination destination, string? sourceKey)
{
    private readonly Dictionary<string, LocalFolder?> folders = [];
    private DigestCounts? spokenFor;

    public Claims Claims { get; } = new(destination.Holdings!, sourceKey);

    public bool IsEmpty(CancellationToken cancel) => Indexes(cancel).All(index => index.IsEmpty);

    /// <summary>Has a server send what may be the copies of a whole batch at once.</summary>
    public void Prepare(List<Message> messages, CancellationToken cancel)
    {
        foreach (var store in messages is [] ? [] : Claims.Stores(cancel))
        {
            if (destination.Store is not null || store is ImapMailbox)
                Claims.Holdings.IndexOf(store, cancel).Prepare(messages);
        }
    }

    /// <summary>Whether a server still has the copy that it gave a receipt for.</summary>
    public bool HasReceipt(Copy copy, CancellationToken cancel) => destination.Store is not null
        && Indexes(cancel).Any(index => copy.Places?.Any(place => index.Honours(place)) == true);

    /// <param name="message">The message.</param>
    /// <param name="copy">Its record, if it has been stored before.</param>
    /// <param name="ledger">The other records. A message that has none may not take one of their copies.</param>
    /// <param name="isProof">Whether it is to be deleted on the strength of what is found.</param>
    /// <param name="cancel">Ends the search.</param>
    public HeldCopy? Find(Message message, Copy? copy, Ledger ledger, bool isProof, CancellationToken cancel)
    {
        // Where it was put comes first, and may lie outside the mail directory.
        var stores = (copy?.Places ?? []).Where(place => place is ['/', ..] && place != sourceKey)
            .Select(FolderAt)
            .OfType<MessageSource>()
            .Concat(Lazily(() => Claims.Stores(cancel)))
            .DistinctBy(store => store.Key);

        // A spool holds all sorts of mail, and counts only for what the filter would put there.
        if (copy is null && destination is FilteredDelivery filter)
            stores = stores.Where(store => filter.Directory.IsUnderRoot(store.Key));

        spokenFor ??= ledger.CountCopies();
        var found = Claims.Claim(message, stores, isProof, cancel, copy is null ? spokenFor[message.Digest] : 0);
        if (found is not null && copy is not null)
            spokenFor.TryTake(message.Digest);
        return found;
    }

    private static IEnumerable<T> Lazily<T>(Func<IEnumerable<T>> list)
    {
        foreach (var item in list())
            yield return item;
    }

    private IEnumerable<StoreIndex> Indexes(CancellationToken cancel) =>
        Claims.Stores(cancel).Select(store => Claims.Holdings.IndexOf(store, cancel));

    private LocalFolder? FolderAt(string path) =>
        folders.TryGetValue(path, out var known) ? known : folders[path] = LocalStores.FindFolder(path);
}
