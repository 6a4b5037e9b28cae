using Hato.Mail.Network;
using Hato.Mail.Selection;
using MailKit;
using MailKit.Net.Imap;
using MimeKit;

namespace Hato.Mail.Imap;

/// <summary>Where a server says that it has put a message. The history keeps it as text.</summary>
internal sealed record ImapReceipt(uint Validity, uint Uid)
{
    public override string ToString() => $"uid:{Validity}:{Uid}";
}

/// <summary>Puts messages into a mailbox, each exactly once even if the connection breaks in mid-command.</summary>
internal sealed class ImapAppender(ImapMailbox mailbox)
{
    // One command is one transaction to the server. It must be short enough to end within the time below.
    private const int MostInACommand = 128;

    /// <summary>How long a server is given to finish a command whose connection is gone.</summary>
    public static readonly TimeSpan Lingering = TimeSpan.FromSeconds(3);

    private static readonly FormatOptions Format = new() { NewLineFormat = NewLineFormat.Dos };

    public ImapMailbox Mailbox => mailbox;

    private ImapConnection Connection => mailbox.Connection;

    /// <summary>Whether the server turned down some keywords, and got the messages without them.</summary>
    public bool HasDroppedKeywords { get; private set; }

    /// <summary>The UID that the server gave each message of the last append, if it said (RFC 4315).</summary>
    public Dictionary<Message, ImapReceipt> Receipts { get; } = [];

    /// <summary>The parent that a mailbox would have, which is made if need be, and its name there.</summary>
    public static (IMailFolder Parent, string Name) PlaceFor(ImapClient client, string path)
    {
        var cut = path.Replace(ImapMailbox.SeparatorOf(client), '/').LastIndexOf('/');
        var parent = cut < 0
            ? client.GetFolder(ImapTree.TopOf(client))
            : ImapMailbox.Find(client, path[..cut]) ?? CreateWithParents(client, path[..cut], holdsMessages: false);
        return (parent, path[(cut + 1)..]);
    }

    /// <summary>Its UIDVALIDITY, or null if there is no such mailbox.</summary>
    public string? FindGeneration(CancellationToken cancel) => Connection.Persist(
        mailbox.Name,
        client => FindSelectable(client) is { } folder ? $"{Status(folder).UidValidity}" : null,
        cancel);

    public void Create(CancellationToken cancel) => Connection.Persist(mailbox.Name, client =>
    {
        if (FindSelectable(client) is null)
            (TryCreateAlone(client) ?? CreateWithParents(client, mailbox.Path)).Subscribe();
        return true;
    }, cancel);

    /// <summary>Notes where the mailbox ends now, and when that was.</summary>
    public string Mark(CancellationToken cancel) => Connection.Persist(mailbox.Name, client =>
    {
        var folder = Status(mailbox.FolderIn(client));
        return $"{folder.UidValidity} {folder.UidNext?.Id ?? 1} {DateTimeOffset.UtcNow.ToUnixTimeSeconds()}";
    }, cancel);

    /// <summary>
    /// What has come since a mark, once the server has had time to finish what it may have been sent.
    /// </summary>
    /// <param name="mark">From <see cref="Mark"/>.</param>
    /// <param name="expected">How many messages there are if all has arrived, and so no need to wait.</param>
    /// <param name="lostAt">When the connection was lost at the latest.</param>
    /// <param name="cancel">Ends the wait.</param>
    public DigestCounts ArrivalsSince(string mark, int expected, DateTime lostAt, CancellationToken cancel)
    {
        var parts = mark.Split(' ');
        var age = DateTimeOffset.UtcNow - DateTimeOffset.FromUnixTimeSeconds(long.Parse(parts[2]));
        var deadline = lostAt + (age < TimeSpan.FromHours(1) ? Lingering : TimeSpan.Zero);
        var first = uint.Parse(parts[1]);
        var view = mailbox.OpenFrom(first, cancel);
        if (view.Generation != parts[0])
            return DigestCounts.Of(mailbox.Read(cancel), DigestsOf);

        while (view.Count < expected && DateTime.UtcNow < deadline && !cancel.WaitHandle.WaitOne(Lingering / 15))
            view = mailbox.OpenFrom(first, cancel);
        cancel.ThrowIfCancellationRequested();
        return DigestCounts.Of(view.Read(_ => true, Criterion.Everything, cancel), DigestsOf);
    }

    /// <summary>Stores messages in order, and gives the reason for each that the server would not take.</summary>
    /// <exception cref="MailException">The server is lost. Some may be there, after the mark.</exception>
    public Dictionary<Message, string> Append(IReadOnlyList<Message> messages, string mark, CancellationToken cancel)
    {
        var (stored, failures) = (new List<Message>(), new Dictionary<Message, string>());
        var isAtomic = Connection.Persist(
            mailbox.Name, client => client.Capabilities.HasFlag(ImapCapabilities.MultiAppend), cancel);
        var hangUps = 0;
        Receipts.Clear();
        foreach (var group in messages.Chunk(isAtomic ? Math.Min(MostInACommand, Connection.Quirks.MessageLimit) : 1))
        {
            if (group.Length > 1 && Attempt(group) is null)
                continue;
            foreach (var message in group)
            {
                var failure = Attempt([message]);
                if (failure is ConnectionLostException)
                    failure = Attempt([message]);
                if (failure is CommandRefusedException && message.Keywords.Count > 0
                    && Attempt([message], keepsKeywords: false) is null)
                {
                    (failure, HasDroppedKeywords) = (null, true);
                }

                if (failure is not null)
                    failures[message] = failure.Message;
                if ((hangUps = failure is ConnectionLostException ? hangUps + 1 : 0) >= MailLimits.HangUpsInARow)
                    throw failure!;
            }
        }

        return failures;

        MailException? Attempt(Message[] group, bool keepsKeywords = true)
        {
            var failure = Send(group, keepsKeywords, out var isAllSent, cancel);
            if (failure is ConnectionLostException && isAllSent)
            {
                var arrived = ArrivalsSince(mark, stored.Count + group.Length, DateTime.UtcNow, cancel);
                stored.ForEach(earlier => arrived.TryTake(mailbox.DigestOf(earlier)));
                failure = group.All(message => arrived.TryTake(mailbox.DigestOf(message))) ? null : failure;
            }

            if (failure is null)
                stored.AddRange(group);
            return failure;
        }
    }

    private static IImapFolder Status(IImapFolder folder)
    {
        folder.Status(StatusItems.UidValidity | StatusItems.UidNext);
        return folder;
    }

    private static IMailFolder CreateWithParents(ImapClient client, string path, bool holdsMessages = true)
    {
        var (parent, name) = PlaceFor(client, path);

        // Courier agrees to a mailbox that is only to hold others, and makes none.
        return parent.Create(name, holdsMessages) ?? (holdsMessages ? null : parent.Create(name, true))
            ?? throw new FolderNotFoundException(path);
    }

    private MessageDigest[] DigestsOf(Message message) =>
    [
        .. (Connection.Quirks.RewritesMail ? [mailbox.DigestOf(message)] : message.Digests)
            .Union([MessageDigest.OfHeader(message)]),
    ];

    // The server then makes the levels above it mere names (RFC 9051 6.3.4). Asked for, they may become mailboxes.
    private IImapFolder? TryCreateAlone(ImapClient client)
    {
        if (!mailbox.Path.Contains('/'))
            return null;
        Connection.Ask(new ImapInquiry([$"CREATE {ListedNames.Spell(ImapMailbox.FullNameOf(client, mailbox.Path))}"]));
        return FindSelectable(client);
    }

    private IImapFolder? FindSelectable(ImapClient client) =>
        ImapMailbox.Find(client, mailbox.Path) is { } folder && ImapMailbox.CanHoldMail(folder) ? folder : null;

    // Courier appends nothing to a mailbox that is open read-only.
    private IImapFolder Prepare(ImapClient client)
    {
        var folder = mailbox.FolderIn(client);
        if (folder.Access == FolderAccess.ReadOnly && client.Capabilities.HasFlag(ImapCapabilities.Unselect))
            folder.Close();
        else if (folder.Access == FolderAccess.ReadOnly)
            folder.Open(FolderAccess.ReadWrite);
        return folder;
    }

    private MailException? Send(Message[] group, bool keepsKeywords, out bool isAllSent, CancellationToken cancel)
    {
        Connection.Persist(mailbox.Name, Prepare, cancel);
        var writes = 0;
        try
        {
            IAppendRequest[] requests =
            [
                .. group.Select(message => new AppendRequest(
                    RawMimeMessage.From(message.Content, () => writes++),
                    ImapFlagNames.ToRemote(message.Flags),
                    keepsKeywords ? ImapFlagNames.KeywordsOf(message) : [])
                {
                    InternalDate = message.Arrived,
                }),
            ];
            var uids = Connection.Use(mailbox.Name, client => mailbox.FolderIn(client).Append(Format, requests), cancel);
            foreach (var (message, uid) in group.Zip(uids.Count == group.Length ? uids : []))
                Receipts[message] = new(uid.Validity, uid.Id);
            return null;
        }
        catch (MailException failure) when (failure is not ServerUnavailableException)
        {
            return failure;
        }
        finally
        {
            isAllSent = writes >= 2 * group.Length;
        }
    }
}
