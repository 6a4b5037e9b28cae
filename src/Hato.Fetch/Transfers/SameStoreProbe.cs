using Hato.Delivery;
using Hato.Delivery.Destinations;
using Hato.Mail;
using Hato.Mail.Stores;
using Hato.Mail.Stores.Maildir;

namespace Hato.Fetch.Transfers;

/// <summary>
/// A mailbox can go by names that look nothing alike: two hosts, POP and IMAP, or a server and its files. Each message
/// would then be its own copy. So the first that is deleted for a copy that Hato did not make is deleted alone, with a
/// spare in the trash, to see if that copy goes with it.
/// </summary>
internal sealed class SameStoreProbe(Destination destination, MessageSource store, TrashEntry spare, int copiesBefore)
{
    /// <exception cref="MailException">The spare cannot be stored.</exception>
    public static SameStoreProbe Begin(
        Destination destination, MessageSource store, Message message, Trash trash, CancellationToken cancel)
    {
        var copy = trash.Add([message], cancel)[0];
        if (copy.Failure is not null)
            throw new MailException(copy.Failure);

        var spare = new TrashEntry(MaildirName.Parse(copy.PublishedPath!, MaildirKeywords.None));
        return new(destination, store, spare, destination.Holdings!.IndexOf(store, cancel).Find(message).Count());
    }

    /// <summary>For after the deletion. If the copy is gone, it is put back.</summary>
    /// <exception cref="MailException">It was.</exception>
    public void Check(string sourceName, Trash trash, CancellationToken cancel)
    {
        using var message = spare.Load() ?? throw new MailException($"{spare.File.Path}: another program took it away");
        var isSame = store.Index(cancel).Find(message).Count() < copiesBefore;
        var isSafe = !isSame || PutBack(message, cancel) is null;
        if (isSafe)
            trash.Remove([spare]);
        if (isSame)
        {
            throw new MailException(
                $"{store.Name}: it is {sourceName} under another name, so nothing was deleted but the one message that "
                + $"showed this, which is {(isSafe ? "back" : "in the trash")}");
        }
    }

    private string? PutBack(Message message, CancellationToken cancel)
    {
        if (store is not LocalFolder folder)
            return destination.Deliver([message], DeliveryJournal.None, cancel)[0].Failure;

        var copy = new FolderCopy(message, folder);
        LocalDelivery.Deliver([copy], cancel);
        return copy.Failure;
    }
}
