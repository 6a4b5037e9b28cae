using Hato.Configuration;
using Hato.Mail;
using Hato.Mail.Imap;
using Hato.Mail.Network;
using Hato.Scheme;
using Hato.Scheme.Data;
using Hato.Scheme.Sandbox;
using MailKit;
using MailKit.Net.Imap;
using MailKit.Search;

namespace Hato.Scripting;

/// <summary>A message of the selected mailbox, by both its names.</summary>
internal readonly record struct ImapEntry(uint Number, uint Uid)
{
    public long Id(bool byUid) => byUid ? Uid : Number;
}

/// <summary>A script's IMAP connection, and the mailbox that it has selected.</summary>
internal sealed class ImapSession(ServerAccount account) : HeapObject
{
    public const string Expected = "an IMAP connection";

    private ImapConnection? connection;
    private ImapMailbox? selected;
    private (IImapFolder Folder, uint Validity)? opened;

    public ServerAccount Account => account;

    public override string Description => $"connection to {account}";

    private ImapConnection Connection => connection ?? throw Errors.General("the connection is not logged in");

    private ImapMailbox Selected => selected ?? throw Errors.General("no mailbox is selected");

    public static UniqueIdSet SetOf(IEnumerable<ImapEntry> entries) =>
        new(entries.Select(entry => new UniqueId(entry.Uid)), SortOrder.Ascending);

    public void LogIn(ServerAccount login)
    {
        Close();
        var attempt = new ImapConnection(login);
        HostCalls.Talk(cancel => attempt.Use($"{login}", _ => true, cancel));
        connection = attempt;
    }

    public ImapMailbox Mailbox(string name) => new(Connection, name);

    public T Use<T>(Func<ImapClient, T> exchange) =>
        HostCalls.Talk(cancel => Connection.Use($"{Connection.Account}", exchange, cancel));

    public T Use<T>(string mailbox, Func<IImapFolder, T> exchange) => Use(Mailbox(mailbox), exchange);

    public IImapFolder Select(string name, FolderAccess access)
    {
        selected = null;
        var mailbox = Mailbox(name);
        var folder = Use(mailbox, found =>
        {
            found.Open(access);
            return found;
        });
        (selected, opened) = (mailbox, (folder, folder.UidValidity));
        return folder;
    }

    /// <summary>A new connection is not put back in the mailbox, where numbers may now mean other mail.</summary>
    public T InMailbox<T>(Func<IImapFolder, T> exchange) => Use(Selected, folder =>
        folder.IsOpen && (folder, folder.UidValidity) == opened
            ? exchange(folder)
            : throw new MailException($"{Selected.Name}: it is no longer selected"));

    public void InMailbox(Action<IImapFolder> exchange) => InMailbox(folder =>
    {
        exchange(folder);
        return true;
    });

    /// <summary>The messages that a number, a range, a list of those or a search stands for, in order.</summary>
    public ImapEntry[] Find(Value what, bool byUid)
    {
        if (RangesIn(what) is not { } ranges)
            return Search(what);
        if (ranges is [])
            return [];
        var (low, high) = (ranges.Min(range => range.First), ranges.Max(range => range.Last));
        var found = InMailbox(folder => Entries(
            byUid ? folder.Fetch(new UniqueIdRange(new UniqueId(low), new UniqueId(high)), MessageSummaryItems.UniqueId)
            : low > folder.Count ? []
            : folder.Fetch((int)low - 1, (int)Math.Min(high, folder.Count) - 1, MessageSummaryItems.UniqueId)));
        Budget.Work((long)found.Length * ranges.Length);
        return Array.FindAll(
            found, entry => ranges.Any(range => range.First <= entry.Id(byUid) && entry.Id(byUid) <= range.Last));
    }

    public ImapEntry[] Search(Value criteria)
    {
        var query = ImapSearch.For(CriterionEntries.Read(ConfigValue.Of(criteria)));
        return InMailbox(folder =>
        {
            // The answer can include news of other messages, which other clients changed meanwhile.
            var uids = folder.Search(query);
            var wanted = uids.Select(uid => uid.Id).ToHashSet();
            var found = uids is [] ? [] : Entries(folder.Fetch(uids, MessageSummaryItems.UniqueId));
            return Array.FindAll(found, entry => wanted.Contains(entry.Uid));
        });
    }

    /// <summary>Reads whole messages as hato-fetch does, leaving them unseen.</summary>
    public ImapView View(ImapEntry[] entries) => HostCalls.Talk(cancel => new ImapView(
        new OpenMailbox(Selected, opened!.Value.Validity),
        new ImapListing(opened.Value.Validity, [.. entries.Select(entry => entry.Uid)]),
        cancel));

    public void Close()
    {
        connection?.Dispose();
        (connection, selected) = (null, null);
    }

    public override void Measure(HeapMeter meter) => meter.Add(2 * MailLimits.ReplyLineBytes);

    private static ImapEntry[] Entries(IEnumerable<IMessageSummary> summaries) =>
    [
        .. summaries.Where(summary => summary.UniqueId.IsValid)
            .Select(summary => new ImapEntry((uint)summary.Index + 1, summary.UniqueId.Id))
            .DistinctBy(entry => entry.Uid)
            .OrderBy(entry => entry.Uid),
    ];

    /// <summary>Null for a search.</summary>
    private static (uint First, uint Last)[]? RangesIn(Value what) => what switch
    {
        { AsSymbol: not null } or { AsList: [{ AsSymbol: not null } or { AsString: not null }, ..] } => null,
        { AsList: { } items } => Array.ConvertAll(items, ToRange),
        _ => [ToRange(what)],
    };

    private static (uint First, uint Last) ToRange(Value item) => item.AsPair switch
    {
        (var first, { AsSymbol: "*" }) => (ToNumber(first), uint.MaxValue),
        var (first, last) => (Math.Min(ToNumber(first), ToNumber(last)), Math.Max(ToNumber(first), ToNumber(last))),
        null => (ToNumber(item), ToNumber(item)),
    };

    private static uint ToNumber(Value number) => number.AsInteger is >= 1 and <= uint.MaxValue and var valid
        ? (uint)valid
        : throw Errors.WrongType("a message's number, a range such as (1 . 9), a list of those, or a search", number);

    private static T Use<T>(ImapMailbox mailbox, Func<IImapFolder, T> exchange) => HostCalls.Talk(cancel =>
        mailbox.Connection.Use(mailbox.Name, client => exchange(mailbox.FolderIn(client)), cancel));
}
