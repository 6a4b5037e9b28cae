using MailKit;
using MailKit.Net.Imap;
using MailKit.Search;
using ImapFlags = MailKit.MessageFlags;

namespace Hato.Mail.Imap;

/// <summary>Flags, copies, moves and removes messages in a mailbox that is being read.</summary>
internal sealed class ImapChanges(OpenMailbox open)
{
    private ImapMailbox Mailbox => open.Mailbox;

    public void MarkSeen(IEnumerable<uint> uids, CancellationToken cancel)
    {
        foreach (var page in open.Pages(uids))
            open.Persist(folder => open.TryMakeWritable(folder) && Flag(folder, page, ImapFlags.Seen), cancel);
    }

    /// <summary>Adds or removes flags and keywords, by their IMAP names. False if the mailbox is read-only.</summary>
    public bool ChangeFlags(IEnumerable<uint> uids, IReadOnlyList<string> names, bool adds, CancellationToken cancel)
    {
        var flags = ImapFlagNames.ToRemote(Message.FlagsNamed(names));
        var request = new StoreFlagsRequest(
            adds ? StoreAction.Add : StoreAction.Remove, flags, names.Where(Message.IsKeyword))
        {
            Silent = true,
        };
        return open.Pages(uids).All(page => open.Persist(
            folder =>
                open.TryMakeWritable(folder) && folder.Store(OpenMailbox.SetOf(page), request) is not null, cancel));
    }

    /// <summary>
    /// Copies or moves a page of messages to another mailbox of the account. It is tried only once: if the connection
    /// breaks, only a look at the other mailbox tells what was done.
    /// </summary>
    /// <returns>Those that were, each with its receipt if the server gave one (RFC 4315).</returns>
    public Dictionary<uint, ImapReceipt?> Transfer(uint[] page, ImapMailbox target, bool moves, CancellationToken cancel)
    {
        if (!open.Persist(open.TryMakeWritable, cancel) && moves)
            throw new MailException($"{Mailbox.Name}: nothing was moved, since the mailbox is read-only");
        return Mailbox.Connection.Use(target.Name, client =>
        {
            var (folder, uids, to) = (open.Selected(client), OpenMailbox.SetOf(page), target.FolderIn(client));
            var receipts = moves ? folder.MoveTo(uids, to) : folder.CopyTo(uids, to);

            // A server may agree and do nothing. One that gives no receipts has to be taken at its word.
            var done = receipts.Count == page.Length ? page
                : moves ? page.Except(StillThere(folder, page))
                : client.Capabilities.HasFlag(ImapCapabilities.UidPlus) ? receipts.Source.Select(uid => uid.Id)
                : page;
            var given = receipts.ToLookup(
                each => each.Key.Id, each => new ImapReceipt(each.Value.Validity, each.Value.Id));
            return done.ToDictionary(uid => uid, uid => given[uid].FirstOrDefault());
        }, cancel);
    }

    /// <summary>Expunges messages, or moves them to the server's trash. Returns those that are still there.</summary>
    public HashSet<uint> Remove(IEnumerable<uint> uids, bool toTrash, CancellationToken cancel) =>
    [
        .. open.Pages(uids).SelectMany(page => Mailbox.Connection.Persist(Mailbox.Name, client =>
        {
            var folder = open.Selected(client);
            if (!open.TryMakeWritable(folder))
                throw new MailException($"{Mailbox.Name}: nothing was deleted, since the mailbox is read-only");
            if (toTrash && TrashOf(client) is var trash && trash != folder)
                folder.MoveTo(OpenMailbox.SetOf(page), trash);
            else
                Expunge(folder, page);

            // A server may agree and do nothing.
            return StillThere(folder, page);
        }, cancel)),
    ];

    /// <summary>What expunging a message has done to it on Gmail, which depends on the account's settings.</summary>
    public string DescribeExpunging(ulong gmailId, CancellationToken cancel) =>
        Mailbox.Connection.Persist(Mailbox.Name, client =>
        {
            const string offer = "--server-trash moves them to the Trash instead, which deletes them";
            var own = Mailbox.FolderIn(client);
            if (ImapMailbox.Find(client, FolderAttributes.All) is not { } all)
                return $"on Gmail, deleting usually takes off only this label; {offer}";
            if (own != all)
                all.Open(FolderAccess.ReadOnly);
            return all.Search(SearchQuery.GMailMessageId(gmailId)).Count > 0
                ? $"Gmail only took this label off the deleted messages, and keeps them in {all.FullName}; {offer}"
                : $"Gmail has taken the deleted messages out of {all.FullName} too";
        }, cancel);

    private static bool Flag(IImapFolder folder, uint[] uids, ImapFlags flag)
    {
        folder.Store(OpenMailbox.SetOf(uids), new StoreFlagsRequest(StoreAction.Add, flag) { Silent = true });
        return true;
    }

    private static uint[] StillThere(IImapFolder folder, uint[] uids) =>
        [.. folder.Search(SearchQuery.Uids(OpenMailbox.SetOf(uids))).Select(uid => uid.Id).Intersect(uids)];

    // By UID, so that what other clients have flagged for deletion stays. DavMail has expunged them at the STORE.
    private static void Expunge(IImapFolder folder, uint[] uids)
    {
        Flag(folder, uids, ImapFlags.Deleted);
        if (StillThere(folder, uids) is [_, ..] flagged)
            folder.Expunge(OpenMailbox.SetOf(flagged));
    }

    private IImapFolder TrashOf(ImapClient client) =>
        ImapMailbox.Find(client, FolderAttributes.Trash) ?? ImapMailbox.Find(client, "Trash")
            ?? throw new MailException($"{Mailbox.Name}: nothing was deleted, since the server has no trash");
}
