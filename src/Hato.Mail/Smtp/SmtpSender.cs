using System.Net.Security;
using System.Text;
using Hato.Mail.Content;
using Hato.Mail.Network;

namespace Hato.Mail.Smtp;

/// <summary>
/// Sends messages as they are, by SMTP (RFC 5321) or LMTP (RFC 2033), over one connection that is made when it is
/// needed. MailKit has no LMTP, and re-encodes what it sends.
/// </summary>
internal sealed class SmtpSender(ServerAccount server) : IDisposable
{
    private static readonly SmtpReply NeedsUtf8 =
        new(553, ["5.6.7 the address is not ASCII, and the server does not offer SMTPUTF8"]) { Stage = SmtpStage.Unsent };

    private LineConnection? connection;
    private Dictionary<string, string[]> extensions = [];

    /// <summary>The name that this end gives.</summary>
    public string OwnName { get; init; } = LocalUser.Host;

    /// <summary>Whether a server that offers no TLS is given up, whatever its account would allow.</summary>
    public bool RequiresTls { get; init; }

    /// <summary>Whether the last connection ended for want of TLS, or in its handshake.</summary>
    public bool HasFailedAtTls { get; private set; }

    /// <summary>The name that the server gave when it was greeted.</summary>
    public string? ServerName { get; private set; }

    public bool IsOpen => connection is { IsOpen: true };

    private LineConnection Connected =>
        connection is { IsOpen: true } ? connection : throw new MailException($"{server}: the connection is closed");

    /// <summary>Connects and logs in, unless that is done.</summary>
    public void Connect(CancellationToken cancel) => Dialling.Persist(() => Open(cancel), cancel);

    /// <summary>The same, with no second try.</summary>
    public void ConnectOnce(CancellationToken cancel) => Open(cancel);

    /// <summary>Returns why the server did not take the message, or null if it did.</summary>
    /// <exception cref="MailException">The server cannot be reached, or will not let us in.</exception>
    public string? Send(Message message, string sender, string recipient, CancellationToken cancel)
    {
        for (var attempt = 1; ; attempt++)
        {
            Connect(cancel);
            var offer = new SmtpOffer(message.Content, sender, [recipient]);
            try
            {
                Transact(offer, [0], cancel);
                var reply = offer.Replies[0]!;
                return reply.IsPositive ? null : $"{server} refused it: {reply}";
            }
            catch (ConnectionLostException lost)
            {
                // Once all of it is out, the server may have it. It stays at its source, but is not sent again now.
                if (offer.IsInDoubt || attempt > 1)
                    return lost.Message;
            }
        }
    }

    /// <summary>Makes one attempt, and gives the server's last word on each recipient.</summary>
    /// <exception cref="MailException">The server cannot be reached, will not let us in, or hung up.</exception>
    public SmtpReply[] Offer(MessageContent content, string sender, string[] recipients, CancellationToken cancel)
    {
        var offer = new SmtpOffer(content, sender, recipients);
        Offer(offer, cancel);
        return Array.ConvertAll(offer.Replies, reply => reply!);
    }

    /// <summary>The same, where what the server said before it failed is wanted too.</summary>
    public void Offer(SmtpOffer offer, CancellationToken cancel)
    {
        Open(cancel);
        var left = new List<int>();
        foreach (var (index, recipient) in offer.Recipients.Index())
        {
            if (extensions.ContainsKey("SMTPUTF8") || Ascii.IsValid(offer.Sender + recipient))
                left.Add(index);
            else
                offer.Replies[index] = NeedsUtf8;
        }

        while (left is not [])
            left = Transact(offer, left, cancel);
    }

    /// <summary>Sends one command of a dialogue that the caller conducts.</summary>
    public SmtpReply Say(string command, CancellationToken cancel) => Connected.Talk(() => Ask(command), cancel);

    /// <summary>Sends DATA and, if the server asks for it, a message. Returns the server's last word.</summary>
    public SmtpReply SayData(MessageContent content, CancellationToken cancel) => Connected.Talk(() =>
    {
        if (Ask("DATA") is { Code: not SmtpReply.StartData } refusal)
            return refusal.IsPositive ? throw SmtpTransaction.NoAnswerToData(server, refusal) : refusal;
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
            if (ReadReply() is { IsPositive: false } refusal)
                throw new SmtpRefusalException($"{server}: the server turned us away: {refusal}", refusal);
            Hello();
            var isTlsDemanded = server.Credential is not null && extensions.GetValueOrDefault("AUTH") is null or [];
            if (server.ShouldStartTls(extensions.ContainsKey("STARTTLS"), isTlsDemanded))
                StartTls();
            HasFailedAtTls = RequiresTls && connection.Stream is not SslStream;
            if (HasFailedAtTls)
                throw new MailException($"{server}: the server does not offer STARTTLS");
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
        ServerName = reply.IsPositive ? reply.Lines[0].Split(' ')[0] : null;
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

    private List<int> Transact(SmtpOffer offer, List<int> recipients, CancellationToken cancel) =>
        Open(cancel).Talk(() => new SmtpTransaction(Connected, server, extensions, offer).Run(recipients), cancel);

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

    private SmtpReply ReadReply() => SmtpReply.Read(connection!.ReadLine, server);
}
