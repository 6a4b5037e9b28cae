using System.Globalization;
using System.Security.Cryptography;
using System.Text;
using Hato.Mail.Content;
using Hato.Mail.Network;

namespace Hato.Mail.Pop;

/// <summary>A message as a POP server lists it. Its number holds for one session only.</summary>
internal sealed record PopEntry(int Number, long Size, string? Id)
{
    /// <summary>As the server gave it, and so perhaps another message's too.</summary>
    public string? UniqueId => Id?.Split(' ')[0];
}

/// <summary>
/// One login to a POP3 server (RFC 1939). MailKit's client holds each message whole in memory, and hides the failure
/// of the QUIT that commits deletions.
/// </summary>
internal sealed class PopSession : IDisposable
{
    // Small enough for the commands to fit any socket's buffer while the server is busy answering.
    private const int PipelineDepth = 128;

    private readonly ServerAccount account;
    private readonly LineConnection connection;
    private Dictionary<string, string[]> capabilities = [];
    private string greeting = "";

    public PopSession(ServerAccount account, bool hasAnswered, CancellationToken cancel, bool usesApop = false)
    {
        this.account = account;
        connection = new LineConnection(account, hasAnswered, cancel);
        Entries = connection.Talk(() =>
        {
            Greet();
            account.Credential!.LogIn(account, usesApop ? LogInByDigest : LogIn, cancel);
            return List();
        }, cancel);
    }

    public IReadOnlyList<PopEntry> Entries { get; }

    public bool IsOpen => connection.IsOpen;

    /// <summary>The messages that have been asked for whole.</summary>
    public HashSet<PopEntry> Retrieved { get; } = [];

    public bool HidesRetrievedMail => Quirks.HidesRetrievedMail(
        account, greeting, capabilities.GetValueOrDefault("EXPIRE")?.FirstOrDefault(), Entries.FirstOrDefault()?.Id);

    /// <summary>Hands over each message that the server sends. Returns its last refusal, if there was one.</summary>
    public string? Retrieve(
        IReadOnlyList<PopEntry> entries, Action<PopEntry, MessageContent> receive, CancellationToken cancel) =>
        connection.Talk(() =>
        {
            string? refusal = null;
            Retrieved.UnionWith(entries);
            foreach (var (entry, reply) in Pipeline("RETR", entries))
            {
                if (!IsPositive(reply))
                {
                    refusal = reply;
                    continue;
                }

                using var content = new ContentBuilder(entry.Size, convertsCrLf: true);
                connection.ReadData(content);
                receive(entry, content.Finish());
            }

            return refusal;
        }, cancel);

    /// <summary>Hands over the header of each message, where the server will send one alone.</summary>
    public void RetrieveHeaders(
        IReadOnlyList<PopEntry> entries, Action<PopEntry, MessageContent> receive, CancellationToken cancel) =>
        connection.Talk(() =>
        {
            foreach (var (entry, _) in Pipeline("TOP", entries, " 0").Where(each => IsPositive(each.Reply)))
            {
                using var content = new ContentBuilder(0, convertsCrLf: true);
                connection.ReadData(content);
                receive(entry, content.Finish());
            }

            return true;
        }, cancel);

    /// <summary>A message, or its header and the first lines of its body.</summary>
    public MessageContent Read(PopEntry entry, int? bodyLines, CancellationToken cancel)
    {
        using var content = new ContentBuilder(bodyLines is null ? entry.Size : 0, convertsCrLf: true);
        var reply = connection.Talk(() =>
        {
            var answer = Ask(bodyLines is null ? $"RETR {entry.Number}" : $"TOP {entry.Number} {bodyLines}");
            if (IsPositive(answer))
                connection.ReadData(content);
            return answer;
        }, cancel);
        Require(reply, $"the server refused message {entry.Number}");
        return content.Finish();
    }

    public void KeepAlive(CancellationToken cancel) =>
        Require(connection.Talk(() => Ask("NOOP"), cancel), "the server refused NOOP");

    /// <summary>Deletes messages, which ends the session. Returns the refusals.</summary>
    public Dictionary<PopEntry, string> DeleteAndQuit(IReadOnlyList<PopEntry> entries, CancellationToken cancel) =>
        connection.Talk(() =>
        {
            var refusals = Pipeline("DELE", entries).Where(each => !IsPositive(each.Reply)).ToDictionary();
            Require(Ask("QUIT"), "the server did not carry out the deletions");
            connection.Dispose();
            return refusals;
        }, cancel);

    /// <summary>Has the server forget what this session has done so far.</summary>
    public void Reset(CancellationToken cancel) => connection.Talk(() => Ask("RSET"), cancel);

    /// <summary>Ends the session without QUIT, so that the server changes nothing (RFC 1939 6).</summary>
    public void HangUp() => connection.Dispose();

    public void Dispose() => connection.Quit();

    private static bool IsPositive(string reply) => reply.StartsWith("+OK", StringComparison.OrdinalIgnoreCase);

    private string Ask(string command)
    {
        connection.Send(command);
        return connection.ReadLine();
    }

    private void Require(string reply, string meaning)
    {
        if (!IsPositive(reply))
            throw new MailException($"{account}: {meaning}: {reply}");
    }

    /// <summary>The words of each line of a long answer, or null if the server refuses the command.</summary>
    private List<string[]>? AskForLines(string command)
    {
        if (!IsPositive(Ask(command)))
            return null;

        var lines = new List<string[]>();
        while (connection.ReadLine() is not "." and var line)
        {
            if (lines.Count == MailLimits.ListedMessages)
                throw new MailException($"{account}: it lists more than {MailLimits.ListedMessages:N0} messages");
            lines.Add(line.Split(' ', StringSplitOptions.RemoveEmptyEntries));
        }

        return lines;
    }

    private IEnumerable<(PopEntry Entry, string Reply)> Pipeline(
        string verb, IReadOnlyList<PopEntry> entries, string rest = "")
    {
        foreach (var group in entries.Chunk(capabilities.ContainsKey("PIPELINING") ? PipelineDepth : 1))
        {
            foreach (var entry in group)
                connection.Send($"{verb} {entry.Number}{rest}");
            foreach (var entry in group)
                yield return (entry, connection.ReadLine());
        }
    }

    private void Greet()
    {
        if (account.UsesImplicitTls)
            connection.StartTls();
        Require(greeting = connection.ReadLine(), "not a POP server's greeting");
        ReadCapabilities();
        var takesLogins = capabilities.ContainsKey("USER") || capabilities.GetValueOrDefault("SASL") is [_, ..];
        if (!account.ShouldStartTls(capabilities.ContainsKey("STLS"), isDemanded: !takesLogins))
            return;
        Require(Ask("STLS"), "TLS failed");
        connection.StartTls();
        ReadCapabilities();
    }

    private void ReadCapabilities() => capabilities = (AskForLines("CAPA") ?? [])
        .Where(words => words is [_, ..])
        .DistinctBy(words => words[0].ToUpperInvariant())
        .ToDictionary(words => words[0].ToUpperInvariant(), words => words[1..]);

    private void LogIn(string secret)
    {
        string reply;
        if (Sasl.Choose(account, capabilities.GetValueOrDefault("SASL", []), secret) is { } sasl)
        {
            for (reply = Ask($"AUTH {sasl.Mechanism}"); reply is "+" or ['+', ' ', ..];)
                reply = Ask(sasl.Next());
        }
        else if (account.Credential!.IsToken)
        {
            throw Sasl.NoneOffered(account);
        }
        else if (IsPositive(reply = Ask($"USER {account.User}")))
        {
            reply = Ask($"PASS {secret}");
        }

        RequireLogin(reply);
    }

    // APOP (RFC 1939 7).
    private void LogInByDigest(string secret)
    {
        if (greeting.Split('<', '>') is not [_, var stamp, _, ..])
            throw new MailException($"{account}: the server does not offer APOP");
        var digest = MD5.HashData(Encoding.UTF8.GetBytes($"<{stamp}>{secret}"));
        RequireLogin(Ask($"APOP {account.User} {Convert.ToHexStringLower(digest)}"));
    }

    private void RequireLogin(string reply)
    {
        // Often our own last session, which the server has not yet seen to be over (RFC 2449 8.1.2).
        if (reply.StartsWith("-ERR [IN-USE]", StringComparison.OrdinalIgnoreCase))
            throw new ConnectionLostException($"{account}: another session has the mailbox locked");
        if (!IsPositive(reply))
            throw new LoginRefusedException(reply);
    }

    private List<PopEntry> List()
    {
        var sizes = AskForLines("LIST") ?? throw new MailException($"{account}: the server will not list the messages");
        var uniqueIds = new Dictionary<string, string>();
        foreach (var words in AskForLines("UIDL")?.Where(words => words.Length > 1) ?? [])
            uniqueIds[words[0]] = words[1];

        // Identical messages may share a unique id (RFC 1939 7), and some servers use one again for another message.
        var uses = new Dictionary<string, int>();
        return sizes.ConvertAll(words =>
        {
            if (words is not [var first, var second, ..]
                || !int.TryParse(first, NumberStyles.None, null, out var number)
                || !long.TryParse(second, NumberStyles.None, null, out var size))
            {
                throw new MailException($"{account}: not a line of a message list: {string.Join(' ', words)}");
            }

            var id = uniqueIds.GetValueOrDefault(first);
            if (id is not null)
                id = $"{id} {size} {uses[id] = uses.GetValueOrDefault(id) + 1}";
            return new PopEntry(number, size, id);
        });
    }
}
