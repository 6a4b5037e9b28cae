using MailKit;
using MailKit.Net.Imap;
using MailKit.Search;

namespace Hato.Mail.Imap;

/// <summary>The UIDs in a mailbox, checked against how many messages the server says that it has.</summary>
/// <param name="Validity">Its UIDVALIDITY, or 0 if it has none.</param>
/// <param name="Uids">In order.</param>
/// <param name="Shortfall">Why there may be more, or null.</param>
/// <param name="IsCapped">Whether that is because the server shows only so many.</param>
internal sealed record ImapListing(uint Validity, uint[] Uids, string? Shortfall, bool IsCapped)
{
    /// <summary>Lists from a UID up. Only a listing of the whole can be checked.</summary>
    public static ImapListing Take(ImapMailbox mailbox, uint first, CancellationToken cancel) =>
        mailbox.Connection.Persist(mailbox.Name, client =>
        {
            // Read-only until there is something to change: selecting takes \Recent from the user's mail reader.
            var folder = mailbox.FolderIn(client);
            if (folder.IsOpen)
                client.NoOp();
            else
                folder.Open(FolderAccess.ReadOnly);

            var listed = folder.Count == 0 ? [] : Search(folder, first, uint.MaxValue).ToHashSet();
            if (first == 1 && listed.Count < folder.Count)
                FindTheRest(client, folder, listed);

            var cap = mailbox.Connection.IsUidOnly ? null : mailbox.Connection.Quirks.FindCap(folder.Count);
            var shortfall = first == 1 && listed.Count < folder.Count
                ? $"the server has {folder.Count} messages there, but lists only {listed.Count}"
                : cap;
            return new ImapListing(folder.UidValidity, [.. listed.Order()], shortfall, cap is not null);
        }, cancel);

    // A range that ends in * always includes the last message (RFC 9051 6.4.9).
    private static IEnumerable<uint> Search(IImapFolder folder, uint first, uint last) => folder
        .Search((first, last) == (1, uint.MaxValue) ? SearchQuery.All : SearchQuery.Uids(Range(first, last)))
        .Select(uid => uid.Id)
        .Where(uid => uid >= first && uid <= last);

    private static UniqueIdRange Range(uint first, uint last) => new(new UniqueId(first), new UniqueId(last));

    /// <summary>A server that cuts an answer short keeps one end of it, so the search goes on from both.</summary>
    private static void FindTheRest(ImapClient client, IImapFolder folder, HashSet<uint> listed)
    {
        for (var before = -1; listed.Count > before && listed.Count > 0 && listed.Count < folder.Count;)
        {
            before = listed.Count;
            var (lowest, highest) = (listed.Min(), listed.Max());
            if (lowest > 1)
                listed.UnionWith(Search(folder, 1, lowest - 1));
            if (listed.Count < folder.Count && highest < uint.MaxValue)
                listed.UnionWith(Search(folder, highest + 1, uint.MaxValue));
        }

        // The count may only be out of date.
        if (listed.Count < folder.Count)
            client.NoOp();
        if (listed.Count >= folder.Count)
            return;

        try
        {
            var summaries = folder.Fetch(UniqueIdRange.All, MessageSummaryItems.UniqueId);
            listed.UnionWith(summaries.Where(each => each.UniqueId.IsValid).Select(each => each.UniqueId.Id));
        }
        catch (ImapCommandException refusal) when (Network.Quirks.FindBackOff(refusal.ResponseText) is null)
        {
            // The shortfall is reported, and what is listed can still be copied.
        }
    }
}
