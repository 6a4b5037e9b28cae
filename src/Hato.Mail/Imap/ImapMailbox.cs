using Hato.Mail.Headers;
using Hato.Mail.Network;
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

    internal override string Key => $"{connection.Account.Key}/{Path}";

    public static bool IsInbox(string path) => path.Equals("INBOX", StringComparison.OrdinalIgnoreCase);

    public static bool CanHoldMail(IMailFolder folder) =>
        (folder.Attributes & (FolderAttributes.NoSelect | FolderAttributes.NonExistent)) == 0;

    /// <summary>The mailbox of this name, or null.</summary>
    public static IImapFolder? Find(ImapClient client, string path)
    {
        if (IsInbox(path))
            return (IImapFolder)client.Inbox;
        var own = path.Replace('/', SeparatorOf(client));
        var top = client.PersonalNamespaces is [{ Path: [_, ..] prefix }, ..] ? $"{prefix}{SeparatorOf(client)}" : "";
        var full = own.StartsWith(top, StringComparison.Ordinal) ? own : top + own;
        string[] names = [.. new[] { path, own, full }.Distinct()];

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

    internal override SourceView Open(CancellationToken cancel) => OpenFrom(1, cancel);

    // An empty one is not opened, since a server appends more slowly to the mailbox that is open.
    internal override StoreIndex Index(CancellationToken cancel) => connection.Persist(Name, client =>
    {
        var folder = FolderIn(client);
        if (!folder.IsOpen)
            folder.Status(StatusItems.Count | StatusItems.UidNext);
        return !folder.IsOpen && folder is { Count: 0, UidNext.Id: 1 };
    }, cancel) ? StoreIndex.OfAll([]) : OpenFrom(1, cancel).Index(cancel);

    /// <summary>Lists the messages from a UID up.</summary>
    public ImapView OpenFrom(uint first, CancellationToken cancel)
    {
        var listing = ImapListing.Take(this, first, cancel);
        if (listing.IsCapped && connection.TryUidOnly())
            listing = ImapListing.Take(this, first, cancel);
        return new ImapView(new OpenMailbox(this, listing.Validity), listing, cancel);
    }

    /// <summary>Waits in IDLE (RFC 2177), calling back once it has begun and whenever mail comes.</summary>
    /// <returns>Only if the server has no IDLE.</returns>
    /// <exception cref="MailException">The connection was lost, or fell silent.</exception>
    public void Watch(Action changed, TimeSpan renewal, CancellationToken cancel) => connection.Use(Name, client =>
    {
        if (!client.Capabilities.HasFlag(ImapCapabilities.Idle))
            return false;

        var folder = FolderIn(client);
        folder.Open(FolderAccess.ReadOnly);
        var count = folder.Count;
        folder.CountChanged += (_, _) =>
        {
            if (folder.Count > count)
                changed();
            count = folder.Count;
        };
        changed();
        while (true)
            IdleOnce(client, renewal);
    }, cancel);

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

    // IDLE has no time limit of its own, and a connection that died while a laptop slept says nothing.
    private void IdleOnce(ImapClient client, TimeSpan renewal)
    {
        using var done = new CancellationTokenSource(renewal);
        using var deadline = new CancellationTokenSource(
            renewal + (renewal < MailLimits.Connecting ? renewal : MailLimits.Connecting));
        using var abort = deadline.Token.Register(connection.Abort);
        try
        {
            client.Idle(done.Token);
        }
        catch (Exception) when (deadline.IsCancellationRequested)
        {
            throw new ConnectionLostException($"{Name}: the server has fallen silent");
        }
    }
}
