using System.Globalization;
using System.Net.Security;
using System.Text;
using Hato.Mail.Content;
using Hato.Mail.Network;

namespace Hato.Mail.Smtp;

/// <summary>A server's answer: its code, and the text of each line.</summary>
internal sealed record SmtpReply(int Code, IReadOnlyList<string> Lines)
{
    public bool IsPositive => Code is >= 200 and < 400;

    public override string ToString() => $"{Code} {string.Join(' ', Lines)}";
}

/// <summary>
/// Sends messages as they are, by SMTP (RFC 5321) or LMTP (RFC 2033), over one connection that is made when it is
/// needed. MailKit has no LMTP, and re-encodes what it sends.
/// </summary>
internal sealed class SmtpSender(ServerAccount server) : IDisposable
{
    private const int MostReplyLines = 200;
    private const int StartData = 354;
    private const int Closing = 421;

    private LineConnection? connection;
    private Dictionary<string, string[]> extensions = [];

    /// <summary>The name that this end gives.</summary>
    public string OwnName { get; init; } = LocalUser.Host;

    /// <summary>Whether the last connection ended in its TLS handshake.</summary>
    public bool HasFailedAtTls { get; private set; }

    private LineConnection Connected =>
        connection is { IsOpen: true } ? connection : throw new MailException($"{server}: the connection is closed");

    /// <summary>Connects and logs in, unless that is done.</summary>
    public void Connect(CancellationToken cancel) => Dialling.Persist(() => Open(cancel), cancel);

    /// <summary>Returns why the server did not take the message, or null if it did.</summary>
    /// <exception cref="MailException">The server cannot be reached, or will not let us in.</exception>
    public string? Send(Message message, string sender, string recipient, CancellationToken cancel)
    {
        for (var attempt = 1; ; attempt++)
        {
            Connect(cancel);
            var isSent = false;
            try
            {
                var reply = connection!.Talk(
                    () => Transact(message.Content, sender, [recipient], () => isSent = true), cancel)[0];
                return reply.IsPositive ? null : $"{server} refused it: {reply}";
            }
            catch (ConnectionLostException lost)
            {
                // Once all of it is out, the server may have it. It stays at its source, but is not sent again now.
                if (isSent || attempt > 1)
                    return lost.Message;
            }
        }
    }

    /// <summary>Makes one attempt, and gives the server's last word on each recipient.</summary>
    /// <exception cref="MailException">The server cannot be reached, will not let us in, or hung up.</exception>
    public SmtpReply[] Offer(MessageContent content, string sender, string[] recipients, CancellationToken cancel) =>
        Open(cancel).Talk(
            () => Ascii.IsValid(sender + string.Concat(recipients)) || extensions.ContainsKey("SMTPUTF8")
                ? Transact(content, sender, recipients, () => { })
                : Array.ConvertAll(recipients, _ => new SmtpReply(553, ["5.6.7 the server takes only ASCII addresses"])),
            cancel);

    /// <summary>Sends one command of a dialogue that the caller conducts.</summary>
    public SmtpReply Say(string command, CancellationToken cancel) => Connected.Talk(() => Ask(command), cancel);

    /// <summary>Sends DATA and, if the server asks for it, a message. Returns the server's last word.</summary>
    public SmtpReply SayData(MessageContent content, CancellationToken cancel) => Connected.Talk(() =>
    {
        if (Ask("DATA") is { Code: not StartData } refusal)
            return refusal.IsPositive ? throw NoAnswerToData(refusal) : refusal;
        Connected.SendData(content);
        Connected.Patience = MailLimits.Accepting;
        var reply = ReadReply();
        Connected.Patience = MailLimits.Silence;
        return reply;
    }, cancel);

    /// <summary>Starts TLS, unless it is in use.</summary>
    public void Secure(CancellationToken cancel) => Connected.Talk(() =>
    {
        if (Connected.Stream is not SslStream)
            StartTls();
        return true;
    }, cancel);

    public void Dispose() => connection?.Quit();

    private LineConnection Open(CancellationToken cancel)
    {
        if (connection is { IsOpen: true })
            return connection;

        connection = new LineConnection(server, hasAnswered: connection is not null, cancel);
        return connection.Talk(() =>
        {
            if (server.UsesImplicitTls)
                connection.StartTls();
            Require(ReadReply(), "the server turned us away");
            Hello();
            var isTlsDemanded = server.Credential is not null && extensions.GetValueOrDefault("AUTH") is null or [];
            if (server.ShouldStartTls(extensions.ContainsKey("STARTTLS"), isTlsDemanded))
                StartTls();
            server.Credential?.LogIn(server, LogIn, cancel);
            return connection;
        }, cancel);
    }

    private void StartTls()
    {
        HasFailedAtTls = true;
        Require(Ask("STARTTLS"), "TLS failed");
        connection!.StartTls();
        HasFailedAtTls = false;
        Hello();
    }

    private void Hello()
    {
        var isLocal = server.Protocol == Protocol.Lmtp;
        var reply = Ask($"{(isLocal ? "LHLO" : "EHLO")} {OwnName}");
        Require(reply.IsPositive || isLocal ? reply : Ask($"HELO {OwnName}"), "the server refused our greeting");
        extensions = reply.Lines.Skip(1)
            .Select(line => line.ToUpperInvariant().Split([' ', '='], StringSplitOptions.RemoveEmptyEntries))
            .Where(words => reply.IsPositive && words is [_, ..])
            .DistinctBy(words => words[0])
            .ToDictionary(words => words[0], words => words[1..]);
    }

    private void LogIn(string secret)
    {
        const int challenge = 334;
        var sasl = Sasl.Choose(server, extensions.GetValueOrDefault("AUTH", []), secret)
            ?? throw Sasl.NoneOffered(server);
        var reply = Ask($"AUTH {sasl.Mechanism}");
        while (reply.Code == challenge)
            reply = Ask(sasl.Next());
        if (!reply.IsPositive)
            throw new LoginRefusedException($"{reply}");
    }

    private SmtpReply[] Transact(MessageContent content, string sender, string[] recipients, Action sent)
    {
        var isInternational = !Ascii.IsValid(sender + string.Concat(recipients));
        var parameters = (extensions.ContainsKey("8BITMIME") ? " BODY=8BITMIME" : "")
            + (extensions.ContainsKey("SIZE") ? $" SIZE={content.Length}" : "")
            + (extensions.ContainsKey("SMTPUTF8") && isInternational ? " SMTPUTF8" : "");
        var opening = Ask($"MAIL FROM:<{sender}>{parameters}");
        var replies = Array.ConvertAll(recipients, each => opening.IsPositive ? Ask($"RCPT TO:<{each}>") : opening);
        var go = replies.Any(reply => reply.IsPositive) ? Ask("DATA") : null;
        if (go is not { Code: StartData })
        {
            StartOver();
            return go is { IsPositive: true }
                ? throw NoAnswerToData(go)
                : Array.ConvertAll(replies, reply => reply.IsPositive ? go! : reply);
        }

        connection!.SendData(content);
        sent();

        // Giving up early here is how duplicates are made (RFC 5321 4.5.3.2.6).
        connection.Patience = MailLimits.Accepting;
        var forAll = server.Protocol == Protocol.Lmtp ? null : ReadReply();
        replies = Array.ConvertAll(replies, reply => reply.IsPositive ? forAll ?? ReadReply() : reply);
        connection.Patience = MailLimits.Silence;
        return replies;
    }

    // Outlook.com hangs up as soon as it has refused a sender. Its refusal still counts.
    private void StartOver()
    {
        try
        {
            connection!.Talk(() => Ask("RSET"), CancellationToken.None);
        }
        catch (ConnectionLostException)
        {
        }
    }

    private MailException NoAnswerToData(SmtpReply reply) => new($"{server}: not an answer to DATA: {reply}");

    private void Require(SmtpReply reply, string meaning)
    {
        if (!reply.IsPositive)
            throw new MailException($"{server}: {meaning}: {reply}");
    }

    private SmtpReply Ask(string command)
    {
        connection!.Send(command);
        return ReadReply();
    }

    private SmtpReply ReadReply()
    {
        var lines = new List<string>();
        while (true)
        {
            var line = connection!.ReadLine();
            if (line.Length < 3 || lines.Count == MostReplyLines
                || !int.TryParse(line.AsSpan(0, 3), NumberStyles.None, null, out var code))
            {
                throw new MailException(
                    $"{server}: not an answer of this protocol: {line[..Math.Min(line.Length, 80)]}");
            }

            lines.Add(line.Length > 4 ? line[4..] : "");
            if (line is [_, _, _, '-', ..])
                continue;
            var reply = new SmtpReply(code, lines);
            return code == Closing
                ? throw new ConnectionLostException($"{server}: the server hung up: {reply}")
                : reply;
        }
    }
}
