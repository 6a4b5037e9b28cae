using Hato.Filtering.Language;
using Hato.Mail;
using Hato.Mail.Content;
using Hato.Mail.Imap;
using Hato.Scheme;
using Hato.Scheme.Data;
using Hato.Scheme.Primitives;
using MailKit;
using MailKit.Net.Imap;
using MimeKit.Utils;
using MessageFlags = Hato.Mail.MessageFlags;

namespace Hato.Scripting;

/// <summary><c>(hato imap)</c>: the selected mailbox's messages. Each procedure has a twin that goes by UIDs.</summary>
[PrimitiveGroup("mail/imap")]
internal static class ImapMessagePrimitives
{
    private const Capabilities Network = Capabilities.Network;
    private const MessageSummaryItems Summary = MessageSummaryItems.UniqueId | MessageSummaryItems.Flags
        | MessageSummaryItems.InternalDate | MessageSummaryItems.Size;

    /// <summary>One or a list of some words, as symbols or strings in any case.</summary>
    public static string[] Words(Value given, params string[] known) => Array.ConvertAll(
        given.AsList ?? [given],
        word => Texts.Choice(Value.Symbol((word.AsSymbol ?? Argument.Text(word)).ToLowerInvariant()), known));

    /// <summary>A system flag is a symbol such as <c>seen</c>, or a string with its backslash.</summary>
    public static string[] FlagNames(Value given) => Array.ConvertAll(given.AsList ?? [given], flag =>
    {
        var name = flag.AsSymbol is { } word && Message.FlagNamed($@"\{word}") != 0 ? $@"\{word}"
            : flag.AsSymbol ?? Argument.Text(flag);
        return Message.FlagNamed(name) != 0 || Message.IsKeyword(name) ? name : throw Errors.WrongType("a flag", flag);
    });

    public static IImapFolder Writable(IImapFolder folder) => folder.Access == FolderAccess.ReadWrite
        ? folder
        : throw new MailException($"{folder.FullName} is open for reading only");

    [Primitive("imap-search", Needs = Network)]
    public static Value Search(ImapSession session, Value criteria, Value? charset = null) =>
        Lists.Of(session.Search(criteria).Select(entry => Value.From(entry.Number)));

    [Primitive("imap-search/uid", Needs = Network)]
    public static Value SearchByUid(ImapSession session, Value criteria, Value? charset = null) =>
        Lists.Of(session.Search(criteria).Select(entry => Value.From(entry.Uid)));

    [Primitive("imap-fetch", Needs = Network)]
    public static Value Fetch(ImapSession session, Value what, Value items) => Describe(session, what, items, false);

    [Primitive("imap-fetch/uid", Needs = Network)]
    public static Value FetchByUid(ImapSession session, Value what, Value items) =>
        Describe(session, what, items, true);

    [Primitive("imap-cursor", Needs = Network)]
    public static MessageCursor Read(ImapSession session, Value what, bool byUid)
    {
        var entries = session.Find(what, byUid);
        var ids = entries.ToDictionary(entry => $"{entry.Uid}", entry => entry.Id(byUid));
        return new MessageCursor(session.View(entries), message => ids[message.Id!], isLocal: false);
    }

    [Primitive("imap-store", Needs = Network)]
    public static void Store(ImapSession session, Value what, Value item, Value flags) =>
        Flag(session, what, item, flags, byUid: false);

    [Primitive("imap-store/uid", Needs = Network)]
    public static void StoreByUid(ImapSession session, Value what, Value item, Value flags) =>
        Flag(session, what, item, flags, byUid: true);

    [Primitive("imap-copy", Needs = Network)]
    public static void Copy(ImapSession session, Value what, string mailbox) => CopyTo(session, what, mailbox, false);

    [Primitive("imap-copy/uid", Needs = Network)]
    public static void CopyByUid(ImapSession session, Value what, string mailbox) =>
        CopyTo(session, what, mailbox, true);

    private static void CopyTo(ImapSession session, Value what, string mailbox, bool byUid)
    {
        var (target, set) = (session.Use(mailbox, folder => folder), ImapSession.SetOf(session.Find(what, byUid)));
        session.InMailbox(folder => folder.CopyTo(set, target));
    }

    private static void Flag(ImapSession session, Value what, Value item, Value flags, bool byUid)
    {
        var action = Words(item, "flags", "+flags", "-flags") switch
        {
            ["+flags"] => StoreAction.Add,
            ["-flags"] => StoreAction.Remove,
            ["flags"] => StoreAction.Set,
            _ => throw Errors.WrongType("one of 'flags '+flags '-flags", item),
        };
        var names = FlagNames(flags);
        var system = names.Aggregate(MessageFlags.None, (all, name) => all | Message.FlagNamed(name));
        var request = new StoreFlagsRequest(action, ImapFlagNames.ToRemote(system), names.Where(Message.IsKeyword))
        {
            Silent = true,
        };
        var set = ImapSession.SetOf(session.Find(what, byUid));
        session.InMailbox(folder => Writable(folder).Store(set, request));
    }

    private static Value Describe(ImapSession session, Value what, Value items, bool byUid)
    {
        var names = Words(items, "uid", "flags", "internaldate", "rfc822.size", "rfc822.header", "rfc822");
        var entries = session.Find(what, byUid);
        var summaries = session.InMailbox(folder => folder.Fetch(ImapSession.SetOf(entries), Summary))
            .Where(summary => summary.Size is not null)
            .DistinctBy(summary => summary.UniqueId)
            .ToDictionary(summary => summary.UniqueId.Id);
        var texts = !names.Contains("rfc822") ? [] : HostCalls.Talk(cancel => MessageCursor
            .Each(session.View(entries), cancel)
            .ToDictionary(message => message.Id!, message => RawText.Decode(message.Content)));
        return Lists.Of(entries.Where(entry => summaries.ContainsKey(entry.Uid)).Select(entry => Value.Cons(
            entry.Id(byUid),
            Lists.Of(names.Select(name => Value.Cons(Value.Symbol(name), Item(summaries[entry.Uid], name)))))));

        Value Item(IMessageSummary summary, string name) => name switch
        {
            "uid" => (long)summary.UniqueId.Id,
            "flags" => Lists.OfStrings([.. SystemFlags(summary), .. summary.Keywords.Order(StringComparer.Ordinal)]),
            "internaldate" => summary.InternalDate is { } date ? DateUtils.FormatDate(date) : Value.False,
            "rfc822.size" => (long)summary.Size!.Value,
            "rfc822" => Value.From(texts.GetValueOrDefault($"{summary.UniqueId.Id}")),
            _ => RawText.Take(session.InMailbox(folder =>
                ((ContentBuilder)folder.GetStream(summary.UniqueId, "HEADER")).Finish())),
        };
    }

    private static IEnumerable<string> SystemFlags(IMessageSummary summary) => Enum.GetValues<MessageFlags>()
        .Where(flag => (ImapFlagNames.ToLocal(summary.Flags) & flag) != 0)
        .Select(flag => $@"\{flag}");
}
