using System.Net.Sockets;
using System.Text;
using Hato.Mail;
using Hato.Mail.Content;
using Hato.Mail.Resolving;
using Hato.Mta.Configuration;
using Hato.Mta.Routing;
using MimeKit.Utils;

namespace Hato.Mta.Receiving;

/// <summary>One message on its way in: MAIL, RCPT and DATA (RFC 5321 3.3).</summary>
internal sealed class Transaction(IMessageReceiver receiver, Client client)
{
    private static readonly SmtpAnswer NeedsUtf8 = new(553, "5.6.7", "An address that is not ASCII needs SMTPUTF8");

    // It hangs up, since what follows may be either commands or more of the message.
    private static readonly SmtpAnswer NeedsCrLf =
        new(554, "5.5.2", "Lines must end in CRLF, not in a bare LF; the message was not taken") { IsLast = true };

    private readonly List<string> recipients = [];
    private string sender = "";
    private bool isInternational;

    public bool HasRecipients => recipients is not [];

    private ReceivingSettings Limits => receiver.Settings.Receiving;

    private SmtpAnswer TooLarge => new(552, "5.3.4", $"A message may have {Limits.MessageBytes} bytes at most");

    /// <summary>Null if the transaction has begun.</summary>
    public async Task<SmtpAnswer?> Begin(string argument)
    {
        if (PathAfter("FROM", argument) is not var (address, parameters))
            return new(501, "5.1.7", "Expected MAIL FROM:<address>");
        foreach (var parameter in parameters)
        {
            switch (parameter.ToUpperInvariant().Split('=', 2))
            {
                case ["SIZE", [_, ..] digits] when digits.All(char.IsAsciiDigit):
                    if (!long.TryParse(digits, out var size) || size > Limits.MessageBytes)
                        return TooLarge;
                    break;
                case ["SMTPUTF8"]:
                    isInternational = true;
                    break;
                case not (["BODY", "7BIT" or "8BITMIME"] or ["AUTH" or "RET" or "ENVID", _]):
                    return new(555, "5.5.4", "That parameter is not known");
            }
        }

        sender = address == "" || MailPath.Split(address).Domain is not null
            ? address
            : $"{address}@{receiver.Settings.MailDomain}";
        return isInternational || Ascii.IsValid(sender) ? await receiver.CheckSender(client, sender) : NeedsUtf8;
    }

    public async Task<SmtpAnswer> AddRecipient(string argument)
    {
        if (PathAfter("TO", argument) is not ([_, ..] address, var parameters))
            return new(501, "5.1.3", "Expected RCPT TO:<address>");

        // A server knows itself by its address too (RFC 1123 5.2.17), so that it can be told when its DNS is broken.
        if (MailPath.Split(address) is (var local, { } domain) && MailPath.LiteralOf(domain) is { } literal
            && IpAddresses.Parse(literal)?.Equals(client.Reached) == true)
        {
            address = MailPath.Join(local, receiver.Settings.MailDomain);
        }

        var refusal = !parameters.All(AsksForReports) ? new(555, "5.5.4", "That parameter is not known")
            : !isInternational && !Ascii.IsValid(address) ? NeedsUtf8
            : recipients.Count >= Limits.Recipients
                ? new(452, "4.5.3", "Too many recipients; send it to the rest afterwards")
            : await receiver.CheckRecipient(client, sender, address);
        if (refusal is null)
            recipients.Add(address);
        return refusal ?? new(250, "2.1.5", "OK");
    }

    public async Task<SmtpAnswer[]> Receive(SmtpChannel channel, bool takesLf)
    {
        var id = ReceivedMessage.NewId();
        using var content = new ContentBuilder(1 << 13, mostInMemory: MtaLimits.InMemoryBytes);
        var trace = Encoding.UTF8.GetBytes(Trace(id));
        content.Write(trace);
        var decoder = new DataDecoder(content, Limits.MessageBytes, channel.HadBareLf);
        channel.Say(new(354, null, "Send the message, and end it with a dot on a line by itself"));
        await channel.ReadDataAsync(decoder, Limits.MessageBytes + (long)Math.Max(Limits.MessageBytes, 50 << 20));

        SmtpAnswer[] answers;
        try
        {
            if (decoder.Length > Limits.MessageBytes)
                return ForEach(TooLarge with { IsLast = !decoder.IsDone });
            if (decoder.EndsInBareDot && !(takesLf && decoder.IsDone))
                return ForEach(NeedsCrLf);
            var envelope = client.Service == Service.Lmtp
                ? new Envelope { Sender = sender }
                : new Envelope { Sender = sender, Client = client.Address, Helo = client.Helo };
            using var data = decoder.Failure is null ? content.Finish() : throw decoder.Failure;
            using var received = new ReceivedMessage(
                id, envelope, Completion.Separate(data, trace.Length), client.MayRelay(receiver.Settings));
            answers = await receiver.Take(client, received, recipients);
        }
        catch (Exception failure) when (MailException.IsExpected(failure))
        {
            answers = [SmtpAnswer.ForStorage(failure)];
        }

        return answers is [var only] ? ForEach(only) : answers;
    }

    private static (string Address, string[] Parameters)? PathAfter(string word, string argument) =>
        argument.Split(':', 2) is [var first, var rest] && first.TrimEnd().Equals(word, StringComparison.OrdinalIgnoreCase)
            ? MailPath.Parse(rest)
            : null;

    // DSN (RFC 3461) is not offered, but some clients use it without looking.
    private static bool AsksForReports(string parameter) =>
        parameter.ToUpperInvariant().Split('=') is ["NOTIFY" or "ORCPT", _, ..];

    private SmtpAnswer[] ForEach(SmtpAnswer answer) =>
        [.. Enumerable.Repeat(answer, client.Service == Service.Lmtp ? recipients.Count : 1)];

    /// <summary>RFC 5321 4.4 and RFC 3848. Naming several recipients would tell each of the others.</summary>
    private string Trace(string id)
    {
        var protocol = client.Service == Service.Lmtp ? "LMTP" : client.IsExtended && !isInternational
            ? "ESMTP"
            : "SMTP";
        var with =
            $"{(isInternational ? "UTF8" : "")}{protocol}{(client.UsesTls ? "S" : "")}{(client.User is null ? "" : "A")}";
        var address = client.Address switch
        {
            null => "",
            { AddressFamily: AddressFamily.InterNetworkV6 } => $" ([IPv6:{client.Address}])",
            _ => $" ([{client.Address}])",
        };
        return $"Received: from {client.Helo ?? "unknown"}{address}\n"
            + $"\tby {receiver.Settings.HostName} (Hato) with {with} id {id}"
            + $"{(recipients is [var only] ? $"\n\tfor <{only}>" : "")}; {DateUtils.FormatDate(DateTimeOffset.Now)}\n";
    }
}
