using System.Globalization;
using Hato.Filtering.Language;
using Hato.Mail;
using Hato.Mail.Content;
using Hato.Mail.Network;
using Hato.Mail.Nntp;
using Hato.Scheme;
using Hato.Scheme.Data;
using Hato.Scheme.Execution;
using Hato.Scheme.Ports;
using Hato.Scheme.Primitives;
using Hato.Scheme.Sandbox;

namespace Hato.Scripting;

/// <summary><c>(hato nntp)</c>. An article that is not there is <c>#f</c>, and any other refusal an error.</summary>
[PrimitiveGroup("mail/nntp")]
internal sealed class NewsConnection(NntpSession session) : HeapObject
{
    public const string Expected = "an NNTP connection";

    private const Capabilities Network = Capabilities.Network;

    public override string Description => $"connection to {session.Account}";

    private NntpSession Session => session.IsOpen ? session : throw Errors.General("the connection is closed");

    [Primitive("nntp-connect", Needs = Network)]
    public static NewsConnection Connect(Machine machine, string host, params ReadOnlySpan<Value> options) =>
        new(Open(machine, host, NamedArguments.OfKeywords(options, Keywords.Server, "debug?", "port")));

    [Primitive("nntp-quit", "nntp-disconnect", Needs = Network)]
    public static void Quit(NewsConnection connection) => connection.Close();

    [Primitive("nntp-group", Needs = Network)]
    public static Value Select(NewsConnection connection, Value name)
    {
        var group = HostCalls.Talk(cancel => connection.Session.Select(Word(name), cancel));
        return Value.List(group.Count, group.First, group.Last, group.Name);
    }

    [Primitive("nntp-article", Needs = Network)]
    public static TextInputPort? Article(NewsConnection connection, Value? id = null) => connection.Read("ARTICLE", id);

    [Primitive("nntp-head", Needs = Network)]
    public static TextInputPort? Head(NewsConnection connection, Value? id = null) => connection.Read("HEAD", id);

    [Primitive("nntp-body", Needs = Network)]
    public static TextInputPort? Body(NewsConnection connection, Value? id = null) => connection.Read("BODY", id);

    [Primitive("nntp-stat", Needs = Network)]
    public static Value Locate(NewsConnection connection, Value? id = null) =>
        connection.Move(id is { } given ? $"STAT {Word(given)}" : "STAT");

    [Primitive("nntp-next", Needs = Network)]
    public static Value Next(NewsConnection connection) => connection.Move("NEXT");

    [Primitive("nntp-last", Needs = Network)]
    public static Value Previous(NewsConnection connection) => connection.Move("LAST");

    [Primitive("nntp-list", Needs = Network)]
    public static TextInputPort ListAsText(NewsConnection connection) =>
        new(string.Concat(connection.Lines("LIST").Select(line => $"{line}\n")));

    [Primitive("nntp-list->list", Needs = Network)]
    public static Value List(NewsConnection connection) => Lists.Of(connection.Lines("LIST").Select(ToGroup));

    [Primitive("nntp-newgroups", Needs = Network)]
    public static Value NewGroups(NewsConnection connection, Value since, bool isGmt = true) =>
        Lists.Of(connection.Lines($"NEWGROUPS {Moment(since)}").Select(ToGroup));

    [Primitive("nntp-newnews", Needs = Network)]
    public static Value NewArticles(NewsConnection connection, Value groups, Value since, bool isGmt = true) =>
        Lists.OfStrings(connection.Lines($"NEWNEWS {Groups(groups)} {Moment(since)}"));

    [Primitive("nntp-post", Needs = Network)]
    public static void Post(NewsConnection connection, Value text) => Post(connection.Session, RawText.MessageOf(text));

    /// <summary>False if the server has the article, or does not want it.</summary>
    [Primitive("nntp-ihave", Needs = Network)]
    public static bool Offer(NewsConnection connection, Value id, Value text) => HostCalls.Talk(cancel =>
    {
        const int notWanted = 435;
        var reply = connection.Session.Offer($"IHAVE {Word(id)}", RawText.MessageOf(text).Content, cancel);
        return reply.Code != notWanted && connection.Session.Require(reply, "the server refused the article").IsDone;
    });

    [Primitive("nntp-slave", Needs = Network)]
    public static bool AnnounceRelay(NewsConnection connection) =>
        HostCalls.Talk(cancel => connection.Session.Ask("SLAVE", cancel)).IsDone;

    /// <summary>Returns the article's message id.</summary>
    [Primitive("post-article", Needs = Network)]
    public static string? Compose(Machine machine, Value server, Value groups, params ReadOnlySpan<Value> options)
    {
        var given = NamedArguments.OfKeywords(options, [.. Keywords.Message, .. Keywords.Server]);
        var article = new Composer(machine, given).Compose(new MimeKit.Header("Newsgroups", Groups(groups)));
        using var own = server.Object is NewsConnection ? null : Open(machine, Argument.Text(server), given);
        Post(own ?? ((NewsConnection)server.Object!).Session, article);
        return article.Headers.Get("Message-Id");
    }

    public override void Measure(HeapMeter meter) => meter.Add(2 * MailLimits.ReplyLineBytes);

    private static NntpSession Open(Machine machine, string host, NamedArguments given)
    {
        var account = ServerArguments.Read(machine, Protocol.Nntp, host, given);
        return HostCalls.Talk(cancel => new NntpSession(account, hasAnswered: false, cancel));
    }

    private static void Post(NntpSession session, Message article) => HostCalls.Talk(cancel =>
        session.Require(session.Offer("POST", article.Content, cancel), "the server refused the article"));

    private static string Word(Value word) =>
        (word.IsFixnum ? $"{word.Bits}" : word.AsSymbol ?? Argument.Text(word)) is var text && NntpSession.IsWord(text)
            ? text
            : throw Errors.WrongType("one word", word);

    private static string Groups(Value names) => string.Join(',', (names.AsList ?? [names]).Select(Word));

    // Older servers take only two digits of the year, and newer ones take those too (RFC 3977 7.3.2).
    private static string Moment(Value date) =>
        TimePrimitives.Read(date).UtcDateTime.ToString("yyMMdd HHmmss 'GMT'", CultureInfo.InvariantCulture);

    private static Value ToGroup(string line) => Lists.Of(line.Split(' ', StringSplitOptions.RemoveEmptyEntries)
        .Select((word, index) => index > 0 && long.TryParse(word, out var number) ? number : (Value)word));

    private void Close() => session.Dispose();

    private List<string> Lines(string command) => HostCalls.Talk(cancel => Session.AskForLines(command, cancel));

    private Value Move(string command) => HostCalls.Talk(cancel =>
    {
        const int noNextArticle = 421;
        const int noEarlierArticle = 422;
        var reply = Session.Ask(command, cancel);
        return reply.IsNoSuchArticle || reply.Code is noNextArticle or noEarlierArticle ? Value.False
            : Session.Require(reply, $"{command} failed").Words is [var first, var id, ..]
                && long.TryParse(first, out var number) ? Value.List(number, id)
            : throw new MailException($"{session.Account}: not an answer to {command}: {reply}");
    });

    private TextInputPort? Read(string verb, Value? id) => HostCalls.Talk(cancel =>
    {
        var answers = new List<(NntpReply Reply, MessageContent? Content)>();
        Session.Retrieve(
            verb, [id is { } given ? Word(given) : ""], (_, reply, content) => answers.Add((reply, content)), cancel);
        if (answers[0].Reply.IsNoSuchArticle)
            return null;
        Session.Require(answers[0].Reply, $"{verb} failed");
        return RawText.ToPort(RawText.Take(answers[0].Content!));
    });
}
