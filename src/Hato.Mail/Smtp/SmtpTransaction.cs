using System.Text;
using Hato.Mail.Network;

namespace Hato.Mail.Smtp;

/// <summary>MAIL, RCPT and DATA, once (RFC 5321 3.3), and in one write where the server allows (RFC 2920).</summary>
internal sealed class SmtpTransaction(
    LineConnection connection, ServerAccount server, Dictionary<string, string[]> extensions, SmtpOffer offer)
{
    // The replies to so many fit in any socket's buffer, so neither end waits for the other to read.
    private const int MostPipelined = 100;

    private readonly List<int> overflow = [];

    // Commands that are yet to be answered. Without pipelining they are yet to be sent, too.
    private readonly Queue<string> commands = [];
    private bool isPipelined;

    public static MailException NoAnswerToData(ServerAccount server, SmtpReply reply) =>
        new($"{server}: not an answer to DATA: {reply}");

    /// <summary>
    /// Offers the message to the recipients at some indices. Returns those, never all, for whom there was no room.
    /// </summary>
    public List<int> Run(List<int> wanted)
    {
        Begin([.. wanted.Select(index => offer.Recipients[index])]);
        var opening = Next(SmtpStage.Sender);
        var accepted = opening.IsPositive ? AddRecipients(wanted) : wanted;
        var go = opening.IsPositive && accepted is not [] ? Next(SmtpStage.Other) : null;
        if (go is { Code: SmtpReply.StartData })
        {
            SendData(accepted);
            return overflow;
        }

        if (go is { IsPositive: true })
            throw NoAnswerToData(server, go);
        accepted.ForEach(index => offer.Replies[index] = go ?? opening);
        StartOver();
        return overflow;
    }

    // RFC 821 gave this 552, and some servers still do (RFC 5321 4.5.3.1.10). A status of x.2.x is a full mailbox.
    private static bool MayMeanTooMany(SmtpReply reply) =>
        reply.Code is 452 or 552 && reply.Lines[0] is not [_, '.', '2', '.', ..];

    private void Begin(string[] recipients)
    {
        var isInternational = !Ascii.IsValid(offer.Sender + string.Concat(recipients));
        commands.Enqueue($"MAIL FROM:<{offer.Sender}>"
            + (extensions.ContainsKey("8BITMIME") ? " BODY=8BITMIME" : "")
            + (extensions.ContainsKey("SIZE") ? $" SIZE={offer.Content.Length}" : "")
            + (extensions.ContainsKey("SMTPUTF8") && isInternational ? " SMTPUTF8" : ""));
        foreach (var recipient in recipients)
            commands.Enqueue($"RCPT TO:<{recipient}>");
        commands.Enqueue("DATA");
        isPipelined = extensions.ContainsKey("PIPELINING") && recipients.Length <= MostPipelined;
        foreach (var command in isPipelined ? commands : [])
            connection.Send(command);
    }

    private List<int> AddRecipients(List<int> wanted)
    {
        var (accepted, hasHadRoom) = (new List<int>(), false);
        foreach (var index in wanted)
        {
            if (overflow is not [] && !isPipelined)
            {
                commands.Dequeue();
                overflow.Add(index);
                continue;
            }

            var reply = Next(SmtpStage.Recipient);
            if (reply.IsPositive)
                accepted.Add(index);
            else if (hasHadRoom && MayMeanTooMany(reply))
                overflow.Add(index);
            else
                offer.Replies[index] = reply;
            hasHadRoom |= !MayMeanTooMany(reply);
        }

        return accepted;
    }

    private void SendData(List<int> accepted)
    {
        try
        {
            connection.SendData(offer.Content);
            offer.IsInDoubt = true;

            // Giving up early here is how duplicates are made (RFC 5321 4.5.3.2.6).
            connection.Patience = MailLimits.Accepting;
            var forAll = server.Protocol == Protocol.Lmtp ? null : Read();
            accepted.ForEach(index => offer.Replies[index] = forAll ?? Read());
            (offer.IsInDoubt, connection.Patience) = (false, MailLimits.Silence);
        }
        catch (IOException failure) when (failure is not MailException)
        {
            if (ReadPartingWords() is not { IsPositive: false } refusal)
                throw;
            accepted.ForEach(index => offer.Replies[index] ??= refusal);
            connection.Dispose();
        }
    }

    // A server that finds a message too large may say so and hang up while it is still being written.
    private SmtpReply? ReadPartingWords()
    {
        connection.Patience = MailLimits.Farewell;

        // The connection would first try to write the rest, unless it has the words already.
        return TryRead(connection.ReadLine) ?? TryRead(new StreamReader(connection.Stream).ReadLine);
    }

    private SmtpReply? TryRead(Func<string?> readLine)
    {
        try
        {
            return SmtpReply.Read(() => readLine() ?? "", server);
        }
        catch (IOException)
        {
            return null;
        }
    }

    // Outlook.com hangs up as soon as it has refused a sender. Its refusal still counts.
    private void StartOver()
    {
        try
        {
            if (!connection.Talk(Reset, CancellationToken.None))
                connection.Quit();
        }
        catch (MailException)
        {
            // The connection is closed now, and the next message makes another.
        }
    }

    private bool Reset()
    {
        SmtpReply? last = null;
        while (isPipelined && commands.Count > 0)
            last = Next(SmtpStage.Other);

        // It may ask for the data though it has refused everyone (RFC 2920 3.1).
        connection.Send(last?.Code == SmtpReply.StartData ? "." : "RSET");
        return Read().IsPositive && last?.Code != SmtpReply.StartData;
    }

    private SmtpReply Next(SmtpStage stage)
    {
        if (commands.Dequeue() is var command && !isPipelined)
            connection.Send(command);
        return Read() with { Stage = stage };
    }

    private SmtpReply Read() => SmtpReply.Read(connection.ReadLine, server);
}
