using Hato.Filtering.Language;
using Hato.Mail;
using Hato.Mail.Imap;
using Hato.Mail.Network;
using Hato.Scheme;
using Hato.Scheme.Data;
using Hato.Scheme.Execution;
using Hato.Scheme.Primitives;
using MailKit;

namespace Hato.Scripting;

/// <summary><c>(hato imap)</c>: logging in, and mailboxes as a whole.</summary>
[PrimitiveGroup("mail/imap")]
internal static class ImapMailboxPrimitives
{
    private const Capabilities Network = Capabilities.Network;

    private static readonly string[] StatusNames = ["messages", "recent", "unseen", "uidnext", "uidvalidity"];

    [Primitive("imap-open", Needs = Network)]
    public static ImapSession Open(Machine machine, string host, params ReadOnlySpan<Value> options) => new(
        ServerArguments.Read(
            machine,
            Protocol.Imap,
            host,
            NamedArguments.OfKeywords(options, Keywords.Server, "port", "debug?", "reconnect?", "ssl?")));

    [Primitive("imap-login", Needs = Network)]
    public static ImapSession LogIn(ImapSession session, string user, Value password)
    {
        session.LogIn(session.Account.WithLogin(user, password));
        return session;
    }

    [Primitive("imap-connect", Needs = Network)]
    public static ImapSession Connect(
        Machine machine, string host, string user, Value password, params ReadOnlySpan<Value> options) =>
        LogIn(Prepare(machine, host, options, demandsTls: false), user, password);

    [Primitive("imap-connect-ssl", Needs = Network)]
    public static ImapSession ConnectSecurely(
        Machine machine, string host, string user, Value password, params ReadOnlySpan<Value> options) =>
        LogIn(Prepare(machine, host, options, demandsTls: true), user, password);

    [Primitive("imap-logout", "imap-disconnect", Needs = Network)]
    public static void LogOut(ImapSession session) => session.Close();

    [Primitive("imap-select", Needs = Network)]
    public static Value Select(ImapSession session, string mailbox = "INBOX") =>
        Describe(session.Select(mailbox, FolderAccess.ReadWrite));

    [Primitive("imap-examine", Needs = Network)]
    public static Value Examine(ImapSession session, string mailbox = "INBOX") =>
        Describe(session.Select(mailbox, FolderAccess.ReadOnly));

    [Primitive("imap-list", Needs = Network)]
    public static Value List(ImapSession session, string reference = "", string pattern = "*") =>
        ListMatches(session, reference + pattern, subscribedOnly: false);

    [Primitive("imap-lsub", Needs = Network)]
    public static Value ListSubscribed(ImapSession session, string reference = "", string pattern = "*") =>
        ListMatches(session, reference + pattern, subscribedOnly: true);

    [Primitive("imap-status", Needs = Network)]
    public static Value Status(ImapSession session, string mailbox, Value items) =>
        Lists.Of(Lists.ToArray(NamedStatus(session, mailbox, items)).Select(entry => entry.Cdr));

    [Primitive("imap-status->alist", Needs = Network)]
    public static Value NamedStatus(ImapSession session, string mailbox, Value? items = null)
    {
        var names = items is { } given ? ImapMessagePrimitives.Words(given, StatusNames) : StatusNames;
        return session.Use(mailbox, folder =>
        {
            folder.Status(StatusItems.Count | StatusItems.Recent | StatusItems.Unread | StatusItems.UidNext
                | StatusItems.UidValidity);
            return Describe(folder, names);
        });
    }

    [Primitive("imap-create", Needs = Network)]
    public static void Create(ImapSession session, string mailbox) =>
        HostCalls.Talk(new ImapAppender(session.Mailbox(mailbox)).Create);

    [Primitive("imap-delete", Needs = Network)]
    public static void Delete(ImapSession session, string mailbox) => Change(session, mailbox, each => each.Delete());

    [Primitive("imap-subscribe", Needs = Network)]
    public static void Subscribe(ImapSession session, string mailbox) =>
        Change(session, mailbox, folder => folder.Subscribe());

    [Primitive("imap-unsubscribe", Needs = Network)]
    public static void Unsubscribe(ImapSession session, string mailbox) =>
        Change(session, mailbox, folder => folder.Unsubscribe());

    [Primitive("imap-rename", Needs = Network)]
    public static void Rename(ImapSession session, string mailbox, string newName)
    {
        var (parent, name) = session.Use(client => ImapAppender.PlaceFor(client, newName));
        Change(session, mailbox, folder => folder.Rename(parent, name));
    }

    [Primitive("imap-append", Needs = Network)]
    public static void Append(ImapSession session, string mailbox, Value text, Value? flags = null)
    {
        var message = RawText.MessageOf(text).WithFlags(ImapMessagePrimitives.FlagNames(flags ?? Value.Null));
        var appender = new ImapAppender(session.Mailbox(mailbox));
        HostCalls.Talk(cancel =>
        {
            if (appender.Append([message], appender.Mark(cancel), cancel).TryGetValue(message, out var failure))
                throw new MailException(failure);
        });
    }

    [Primitive("imap-check", Needs = Network)]
    public static void Check(ImapSession session) => session.InMailbox(folder => folder.Check());

    [Primitive("imap-expunge", Needs = Network)]
    public static void Expunge(ImapSession session) =>
        session.InMailbox(folder => ImapMessagePrimitives.Writable(folder).Expunge());

    [Primitive("imap-close", Needs = Network)]
    public static void Close(ImapSession session) =>
        session.InMailbox(folder => folder.Close(expunge: folder.Access == FolderAccess.ReadWrite));

    private static ImapSession Prepare(Machine machine, string host, ReadOnlySpan<Value> options, bool demandsTls)
    {
        var given = NamedArguments.OfKeywords(options, Keywords.Server, "debug?", "port", "reconnect?", "ssl?");
        return new ImapSession(ServerArguments.Read(machine, Protocol.Imap, host, given, demandsTls));
    }

    private static void Change(ImapSession session, string mailbox, Action<IMailFolder> change) =>
        session.Use(mailbox, folder =>
        {
            change(folder);
            return true;
        });

    private static Value Describe(IMailFolder folder, string[]? names = null) =>
        Lists.Of((names ?? StatusNames.Except(["unseen"])).Select(name => Value.Cons(Value.Symbol(name), name switch
        {
            "messages" => folder.Count,
            "recent" => folder.Recent,
            "unseen" => folder.Unread,
            "uidnext" => folder.UidNext is { } next ? (long)next.Id : Value.False,
            _ => (long)folder.UidValidity,
        })));

    private static Value ListMatches(ImapSession session, string pattern, bool subscribedOnly) => session.Use(client =>
        Lists.Of(client.PersonalNamespaces.Concat(client.SharedNamespaces).Concat(client.OtherNamespaces)
            .SelectMany(space => client.GetFolders(space, StatusItems.None, subscribedOnly))
            .Concat(subscribedOnly ? [] : [client.Inbox])
            .DistinctBy(folder => folder.FullName)
            .Where(folder => MailboxPatterns.Matches(pattern, folder.FullName, ImapMailbox.SeparatorOf(client)))
            .OrderBy(folder => folder.FullName, StringComparer.Ordinal)
            .Select(ToListing)));

    private static Value ToListing(IMailFolder folder) => Lists.Of(
    [
        folder.FullName,
        $"{folder.DirectorySeparator}".Trim('\0'),
        .. Enum.GetValues<FolderAttributes>()
            .Where(mark => (folder.Attributes & mark) != 0)
            .Select(mark => Value.Symbol($"{mark}".ToLowerInvariant())),
    ]);
}
