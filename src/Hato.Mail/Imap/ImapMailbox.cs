using Hato.Mail.Network;
using MailKit;
using MailKit.Net.Imap;
using MailKit.Search;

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
        return new[] { path, path.Replace('/', SeparatorOf(client)) }.Distinct()
            .Select(name => FindExactly(client, name))
            .FirstOrDefault(folder => folder is not null);
    }

    public static char SeparatorOf(ImapClient client) =>
        client.Inbox.DirectorySeparator is not '\0' and var mark ? mark : '/';

    public IImapFolder FolderIn(ImapClient client)
    {
        if (found?.Client != client)
            found = (client, Find(client, Path) ?? throw new FolderNotFoundException(Path));
        return found.Value.Folder;
    }

    internal override SourceView Open(CancellationToken cancel) => OpenFrom(UniqueId.MinValue, cancel);

    /// <summary>Lists the messages from a UID up.</summary>
    public ImapView OpenFrom(UniqueId first, CancellationToken cancel) => connection.Persist(Name, client =>
    {
        // Read-only until there is something to change, since selecting takes \Recent from the user's mail reader.
        var folder = FolderIn(client);
        if (folder.IsOpen)
            client.NoOp();
        else
            folder.Open(FolderAccess.ReadOnly);

        var range = new UniqueIdRange(first, UniqueId.MaxValue);
        var listed = folder.Count == 0 ? [] : folder.Search(first.Id == 1 ? SearchQuery.All : SearchQuery.Uids(range));

        // A range that ends in * always includes the last message (RFC 9051 6.4.9).
        uint[] uids = [.. listed.Select(uid => uid.Id).Where(uid => uid >= first.Id).Order()];
        return new ImapView(this, folder.UidValidity, uids, client.Capabilities.HasFlag(ImapCapabilities.GMailExt1));
    }, cancel);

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
