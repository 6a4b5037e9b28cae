using Hato.Mail.Headers;
using MailKit;
using MailKit.Net.Imap;

namespace Hato.Mail.Imap;

/// <summary>One mailbox on an IMAP server. Several may share a connection, taking turns.</summary>
/// <param name="connection">The server.</param>
/// <param name="path">The mailbox's name, with the server's own separator or with slashes.</param>
internal sealed class ImapMailbox(ImapConnection connection, string path) : MessageSource
{
    private (ImapClient Client, IImapFolder Folder)? found;

    public override string Name => $"{connection.Account}/{Path}";

    public ImapConnection Connection => connection;

    public string Path { get; } = IsInbox(path) ? "INBOX" : path;

    /// <summary>What the server has just said of it, which may spare opening it.</summary>
    public MailboxStatus? Status { get; set; }

    /// <summary>A listing that has just been made, for the next opening to use.</summary>
    public ImapListing? Surveyed { get; set; }

    /// <summary>
    /// The mailbox to use if the server will not have this name. Those that keep their mail in Maildir++ refuse a dot
    /// where it is not their separator.
    /// </summary>
    public ImapMailbox? Substitute { get; init; }

    internal override string Key => $"{connection.Account.Key}/{Path}";

    public static bool IsInbox(string path) => path.Equals("INBOX", StringComparison.OrdinalIgnoreCase);

    public static bool CanHoldMail(IMailFolder folder) =>
        (folder.Attributes & (FolderAttributes.NoSelect | FolderAttributes.NonExistent)) == 0;

    /// <summary>The mailbox of this name, or null.</summary>
    public static IImapFolder? Find(ImapClient client, string path)
    {
        if (IsInbox(path))
            return (IImapFolder)client.Inbox;
        string[] names =
            [.. new[] { path, path.Replace('/', SeparatorOf(client)), FullNameOf(client, path) }.Distinct()];

        // A server that spells a name in its own way knows it only as it lists it.
        return names.Select(name => FindExactly(client, name)).FirstOrDefault(folder => folder is not null)
            ?? (ModifiedUtf7.Encode(path) == path
                ? null
                : (IImapFolder?)((RawImapClient)client).Listed
                    .FirstOrDefault(each => each.Exists && names.Contains(each.FullName)));
    }

    /// <summary>The mailbox with a special use, such as the trash (RFC 6154), or null.</summary>
    public static IImapFolder? Find(ImapClient client, FolderAttributes use) =>
        (IImapFolder?)((RawImapClient)client).Listed.FirstOrDefault(folder => folder.Attributes.HasFlag(use));

    /// <summary>A name with the server's own separator, and the prefix that it has for the user's mailboxes.</summary>
    public static string FullNameOf(ImapClient client, string path)
    {
        var own = path.Replace('/', SeparatorOf(client));
        var top = client.PersonalNamespaces is [{ Path: [_, ..] prefix }, ..] ? $"{prefix}{SeparatorOf(client)}" : "";
        return own.StartsWith(top, StringComparison.Ordinal) ? own : top + own;
    }

    public static char SeparatorOf(ImapClient client) =>
        client.Inbox.DirectorySeparator is not '\0' and var mark ? mark : '/';

    public IImapFolder FolderIn(ImapClient client)
    {
        if (found?.Client != client)
            found = (client, Find(client, Path) ?? throw new FolderNotFoundException(Path));
        return found.Value.Folder;
    }

    /// <summary>What counts as the same message here, once the server has been reached.</summary>
    public MessageDigest DigestOf(Message message) =>
        connection.Quirks.RewritesMail ? MessageDigest.OfOutline(message) : MessageDigest.OverImap(message);

    /// <summary>The same mailbox, by way of another login to its account.</summary>
    public ImapMailbox On(ImapConnection other) =>
        new(other, Path) { Status = Status, Surveyed = Surveyed, Substitute = Substitute?.On(other) };

    internal override SourceView Open(CancellationToken cancel)
    {
        (var listing, Surveyed) = (Surveyed, null);
        return ViewOf(listing ?? List(1, cancel), cancel);
    }

    internal override SourceView OpenSince(string stamp, CancellationToken cancel)
    {
        var then = MailboxStatus.Parse(stamp);
        return ViewOf(
            Status is { } now
                && now == then ? new(now.Validity, []) { Omitted = now, Next = now.Next } : List(1, cancel, then),
            cancel);
    }

    // An empty one is not opened, since a server appends more slowly to the mailbox that is open.
    internal override StoreIndex Index(CancellationToken cancel) => connection.Persist(Name, client =>
    {
        var folder = FolderIn(client);
        if (!folder.IsOpen)
            folder.Status(StatusItems.Count | StatusItems.UidNext);
        return !folder.IsOpen && folder is { Count: 0, UidNext.Id: 1 };
    }, cancel) ? StoreIndex.OfAll([]) : OpenFrom(1, cancel).Index(cancel);

    /// <summary>Lists the messages from a UID up.</summary>
    public ImapView OpenFrom(uint first, CancellationToken cancel) => ViewOf(List(first, cancel), cancel);

    public ImapListing List(uint first, CancellationToken cancel, MailboxStatus? then = null) =>
        ImapListing.Take(this, first, cancel, then) is var listing && listing.IsCapped && connection.TryUidOnly()
            ? ImapListing.Take(this, first, cancel)
            : listing;

    public ImapView ViewOf(ImapListing listing, CancellationToken cancel) =>
        new(new OpenMailbox(this, listing.Validity), listing, cancel);

    private static IImapFolder? FindExactly(ImapClient client, string name)
    {
        try
        {
            return client.GetFolder(name) is { Exists: true } folder ? (IImapFolder)folder : null;
        }
        catch (FolderNotFoundException)
        {
            return null;
        }
    }

}
