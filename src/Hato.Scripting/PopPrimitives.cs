using Hato.Filtering.Language;
using Hato.Mail;
using Hato.Mail.Content;
using Hato.Mail.Network;
using Hato.Mail.Pop;
using Hato.Scheme;
using Hato.Scheme.Data;
using Hato.Scheme.Execution;
using Hato.Scheme.Ports;
using Hato.Scheme.Primitives;
using Hato.Scheme.Sandbox;

namespace Hato.Scripting;

/// <summary>A script's POP connection. The server hears of deletions only when the script quits.</summary>
internal sealed class PopConnection(ServerAccount account) : HeapObject
{
    public const string Expected = "a POP connection";

    private PopSession? session;
    private Dictionary<int, PopEntry> numbered = [];

    public HashSet<PopEntry> Deleted { get; } = [];

    public PopSession Session =>
        session is { IsOpen: true } ? session : throw Errors.General("the connection is not logged in");

    public IEnumerable<PopEntry> Entries => Session.Entries.Where(entry => !Deleted.Contains(entry));

    public override string Description => $"connection to {account}";

    public PopEntry this[int number] => numbered.TryGetValue(number, out var entry) && !Deleted.Contains(entry)
        ? entry
        : throw Errors.General("there is no message", number);

    public PopConnection LogIn(string user, Value password, bool usesApop)
    {
        var login = account.WithLogin(user, password);
        Close();
        session = HostCalls.Talk(cancel =>
            Dialling.Persist(() => new PopSession(login, hasAnswered: false, cancel, usesApop), cancel));
        numbered = session.Entries.DistinctBy(entry => entry.Number).ToDictionary(entry => entry.Number);
        return this;
    }

    public void Close()
    {
        session?.Dispose();
        (session, numbered) = (null, []);
        Deleted.Clear();
    }

    public override void Measure(HeapMeter meter) =>
        meter.Add((2 * MailLimits.ReplyLineBytes) + (200L * numbered.Count));
}

/// <summary><c>(hato pop)</c>.</summary>
[PrimitiveGroup("mail/pop")]
internal static class PopPrimitives
{
    private const Capabilities Network = Capabilities.Network;

    [Primitive("pop3-open", Needs = Network)]
    public static PopConnection Open(Machine machine, string host, params ReadOnlySpan<Value> options) =>
        Prepare(machine, host, NamedArguments.OfKeywords(options, Keywords.Server, "port", "debug?"));

    [Primitive("pop3-open-ssl", Needs = Network)]
    public static PopConnection OpenSecurely(Machine machine, string host, params ReadOnlySpan<Value> options) =>
        Prepare(machine, host, NamedArguments.OfKeywords(options, Keywords.Server, "port", "debug?"), demandsTls: true);

    [Primitive("pop3-connect", Needs = Network)]
    public static PopConnection Connect(
        Machine machine, string host, string user, Value password, params ReadOnlySpan<Value> options) => LogIn(
        Prepare(machine, host, NamedArguments.OfKeywords(options, Keywords.Server, "debug?", "port")), user, password);

    [Primitive("pop3-auth", Needs = Network)]
    public static PopConnection LogIn(PopConnection connection, string user, Value password) =>
        connection.LogIn(user, password, usesApop: false);

    [Primitive("pop3-apop", Needs = Network)]
    public static PopConnection LogInByDigest(PopConnection connection, string user, Value password) =>
        connection.LogIn(user, password, usesApop: true);

    [Primitive("pop3-stat", Needs = Network)]
    public static Value Totals(PopConnection connection) =>
        Value.List(connection.Entries.Count(), connection.Entries.Sum(entry => entry.Size));

    [Primitive("pop3-list", Needs = Network)]
    public static Value Sizes(PopConnection connection, int? number = null) =>
        Listing(connection, number, entry => entry.Size);

    [Primitive("pop3-uidl", Needs = Network)]
    public static Value UniqueIds(PopConnection connection, int? number = null) =>
        Listing(connection, number, entry => Value.From(entry.UniqueId));

    [Primitive("pop3-retr->string", Needs = Network)]
    public static SchemeString Text(PopConnection connection, int number) =>
        RawText.Take(Read(connection, number, null));

    [Primitive("pop3-top->string", Needs = Network)]
    public static SchemeString Top(PopConnection connection, int number, int lines) =>
        RawText.Take(Read(connection, number, lines));

    [Primitive("pop3-retr", Needs = Network)]
    public static TextInputPort TextPort(PopConnection connection, int number) =>
        RawText.ToPort(Text(connection, number));

    [Primitive("pop3-top", Needs = Network)]
    public static TextInputPort TopPort(PopConnection connection, int number, int lines) =>
        RawText.ToPort(Top(connection, number, lines));

    [Primitive("pop3-headers", Needs = Network)]
    public static Value Headers(PopConnection connection, int number)
    {
        using var head = new Message(Read(connection, number, 0));
        return MimePrimitives.ToList(head.Headers);
    }

    [Primitive("pop3-dele", Needs = Network)]
    public static void Delete(PopConnection connection, int number) => connection.Deleted.Add(connection[number]);

    [Primitive("pop3-rset", Needs = Network)]
    public static void Undelete(PopConnection connection) => connection.Deleted.Clear();

    [Primitive("pop3-noop", Needs = Network)]
    public static void KeepAlive(PopConnection connection) => HostCalls.Talk(connection.Session.KeepAlive);

    [Primitive("pop3-quit", Needs = Network)]
    public static void Quit(PopConnection connection)
    {
        var refusals = HostCalls.Talk(cancel => connection.Session.DeleteAndQuit([.. connection.Deleted], cancel));
        connection.Close();
        Value[] kept = [.. refusals.Keys.Select(entry => (Value)entry.Number)];
        if (kept is not [])
            throw Errors.General("the server kept these messages:", kept);
    }

    [Primitive("pop3-disconnect", Needs = Network)]
    public static void Disconnect(PopConnection connection) => connection.Close();

    private static PopConnection Prepare(Machine machine, string host, NamedArguments given, bool demandsTls = false) =>
        new(ServerArguments.Read(machine, Protocol.Pop3, host, given, demandsTls));

    private static MessageContent Read(PopConnection connection, int number, int? bodyLines) =>
        HostCalls.Talk(cancel => connection.Session.Read(connection[number], bodyLines, cancel));

    private static Value Listing(PopConnection connection, int? number, Func<PopEntry, Value> fact) => number is { } one
        ? Value.List(one, fact(connection[one]))
        : Lists.Of(connection.Entries.Select(entry => Value.List(entry.Number, fact(entry))));
}
