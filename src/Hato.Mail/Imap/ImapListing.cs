using Hato.Mail.Network;
using MailKit;
using MailKit.Net.Imap;
using MailKit.Search;

namespace Hato.Mail.Imap;

/// <summary>The UIDs in a mailbox, checked against how many messages the server says that it has.</summary>
/// <param name="Validity">Its UIDVALIDITY, or 0 if it has none.</param>
/// <param name="Uids">In order.</param>
internal sealed record ImapListing(uint Validity, uint[] Uids)
{
    /// <summary>Why there may be more, or null.</summary>
    public string? Shortfall { get; init; }

    /// <summary>Whether that is because the server shows only so many.</summary>
    public bool IsCapped { get; init; }

    /// <summary>Its UIDNEXT, or 0 if that is not known.</summary>
    public uint Next { get; init; }

    /// <summary>The mailbox as it once was. All those messages are still there, and are not listed.</summary>
    public MailboxStatus? Omitted { get; init; }

    /// <summary>What the server has already said of every message listed.</summary>
    public Dictionary<uint, ImapSummary>? Summaries { get; init; }

    /// <summary>What STATUS will say for as long as nothing comes or goes.</summary>
    public MailboxStatus Status =>
        new(Validity, Uids.Length + (Omitted?.Count ?? 0), Math.Max(Next, Uids.LastOrDefault() + 1));

    /// <summary>From a report on all of a mailbox's messages; or null if it cannot be trusted to be whole.</summary>
    public static ImapListing? Of(MailboxReport report, Quirks quirks) =>
        report is { Refusal: null, IsUnsteady: false } && report.Summaries.Count == report.Status.Count
            && quirks.FindCap(report.Status.Count) is null
            ? new(report.Status.Validity, [.. report.Summaries.Keys.Order()])
            {
                Next = report.Status.Next,
                Summaries = report.Summaries,
            }
            : null;

    /// <summary>Lists from a UID up. Only a listing of the whole can be checked.</summary>
    /// <param name="mailbox">The mailbox.</param>
    /// <param name="first">The UID.</param>
    /// <param name="cancel">Ends the wait.</param>
    /// <param name="then">Its status at an earlier listing, whose messages may be left out if none has gone.</param>
    public static ImapListing Take(
        ImapMailbox mailbox, uint first, CancellationToken cancel, MailboxStatus? then = null) =>
        mailbox.Connection.Persist(mailbox.Name, client =>
        {
            // Read-only until there is something to change: selecting takes \Recent from the user's mail reader.
            var folder = mailbox.FolderIn(client);
            var wasOpen = folder.IsOpen;
            if (wasOpen)
                client.NoOp();
            else
                folder.Open(FolderAccess.ReadOnly);
            var cap = mailbox.Connection.IsUidOnly ? null : mailbox.Connection.Quirks.FindCap(folder.Count);
            if (then is { } earlier && cap is null && !wasOpen && Since(folder, earlier) is { } added)
                return added;

            var listed = folder.Count == 0 ? [] : Search(folder, first, uint.MaxValue).ToHashSet();
            if (first == 1 && listed.Count < folder.Count)
                FindTheRest(client, folder, listed);
            return new ImapListing(folder.UidValidity, [.. listed.Order()])
            {
                Shortfall = first == 1 && listed.Count < folder.Count
                    ? $"the server has {folder.Count} messages there, but lists only {listed.Count}"
                    : cap,
                IsCapped = cap is not null,
                Next = folder.UidNext?.Id ?? 0,
            };
        }, cancel);

    private static ImapListing? Since(IImapFolder folder, MailboxStatus then)
    {
        if (folder.UidValidity != then.Validity || folder.Count < then.Count
            || folder.UidNext is not { Id: var next } || next < then.Next)
        {
            return null;
        }

        uint[] added = next == then.Next ? [] : [.. Search(folder, then.Next, uint.MaxValue).Order()];
        return then.Count + added.Length == folder.Count
            ? new(then.Validity, added) { Omitted = then, Next = next }
            : null;
    }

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
        catch (ImapCommandException refusal) when (Quirks.FindBackOff(refusal.ResponseText) is null)
        {
            // The shortfall is reported, and what is listed can still be copied.
        }
    }
}
