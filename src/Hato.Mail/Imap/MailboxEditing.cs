using MailKit;

namespace Hato.Mail.Imap;

/// <summary>Renames and removes a mailbox that is named as its server lists it, and its subscription with it.</summary>
internal sealed class MailboxEditing(ImapMailbox mailbox)
{
    private ImapConnection Connection => mailbox.Connection;

    // A refusal of this does no harm.
    private ImapInquiry Unsubscribing => new([$"UNSUBSCRIBE {ListedNames.Spell(mailbox.Path)}"]);

    /// <summary>
    /// The server renames those inside it too. Each of those then needs only its subscription changed.
    /// </summary>
    /// <returns>Its new name, as the server lists it.</returns>
    public string RenameTo(ImapMailbox target, CancellationToken cancel) => Connection.Persist(mailbox.Name, client =>
    {
        var name = ImapMailbox.FullNameOf(client, target.Path);
        var renaming = new ImapInquiry([$"RENAME {ListedNames.Spell(mailbox.Path)} {ListedNames.Spell(name)}"]);
        ((RawImapClient)client).CloseMailbox();
        Connection.Ask(renaming);
        var names = ((RawImapClient)client).ListAgain().Where(ImapMailbox.CanHoldMail).Select(
            each => each.FullName).ToList();
        if (!names.Contains(name) || names.Contains(mailbox.Path))
            throw new CommandRefusedException(mailbox.Name, renaming.Refusals[0] ?? "it did not rename it");
        Connection.Ask(Unsubscribing, new ImapInquiry([$"SUBSCRIBE {ListedNames.Spell(name)}"]));
        return name;
    }, cancel);

    /// <summary>False if it holds mail, or other mailboxes, which some servers would delete with it.</summary>
    public bool TryRemove(CancellationToken cancel) => Connection.Persist(mailbox.Name, client =>
    {
        ((RawImapClient)client).CloseMailbox();
        if (ImapMailbox.Find(client, mailbox.Path) is not { } folder)
            return true;
        if (folder.GetSubfolders().Count > 0)
            return false;
        folder.Status(StatusItems.Count);
        if (folder.Count > 0)
            return false;
        folder.Delete();
        Connection.Ask(Unsubscribing);
        return true;
    }, cancel);
}
