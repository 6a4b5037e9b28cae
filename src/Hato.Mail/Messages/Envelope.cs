using System.Net;
using System.Text.RegularExpressions;
using Hato.Mail.Resolving;

namespace Hato.Mail;

/// <summary>How a message came by SMTP. What is not known is null.</summary>
internal sealed partial record Envelope
{
    /// <summary>MAIL FROM. It is empty for a bounce.</summary>
    public string? Sender { get; init; }

    /// <summary>The RCPT TO that led to this copy.</summary>
    public string? Recipient { get; init; }

    public IPAddress? Client { get; init; }

    public string? Helo { get; init; }

    /// <summary>What the servers that handled a stored message wrote down about it.</summary>
    public static Envelope Recorded(Message message)
    {
        var headers = message.Headers;
        var recipient = headers.Get("X-Original-To") ?? headers.Get("Envelope-To") ?? headers.Get("Delivered-To");
        var envelope = new Envelope
        {
            Sender = Unbracket(headers.Get("Return-Path")) ?? message.EnvelopeSender,
            Recipient = Unbracket(recipient),
        };

        // Hops inside the receiver's own network come first. All below the next one may be forged.
        foreach (var received in headers.GetAll("Received").Where(text => text.Length <= MailLimits.ParsedFieldBytes))
        {
            if (FromClause().Match(received) is not { Success: true } clause)
                continue;
            var (name, remarks) = (clause.Groups["name"].Value, clause.Groups["remarks"].Value);

            // What the client called itself can look like an address too, so the server's own remark comes first.
            var client = AddressIn(ClaimedName().Replace(remarks, "")) ?? AddressIn(name);
            if (client is not null && !IpAddresses.IsPrivate(client))
            {
                var claimed = ClaimedName().Match(remarks);
                return envelope with { Client = client, Helo = claimed.Success ? claimed.Groups[1].Value : name };
            }
        }

        return envelope;
    }

    /// <summary>Fills in what is not known.</summary>
    public Envelope Or(Envelope other) => new()
    {
        Sender = Sender ?? other.Sender,
        Recipient = Recipient ?? other.Recipient,
        Client = Client ?? other.Client,
        Helo = Helo ?? other.Helo,
    };

    private static string? Unbracket(string? path) =>
        path?.IndexOf('<') is >= 0 and var open && path.IndexOf('>', open) is >= 0 and var close
            ? WithoutRoute(path[(open + 1)..close].Trim())
            : path;

    // As in <@relay.example:ann@example.org> (RFC 5321 4.1.2).
    private static string WithoutRoute(string path) => path is ['@', ..] ? path[(path.IndexOf(':') + 1)..] : path;

    private static IPAddress? AddressIn(string text) =>
        Literal().Matches(text).Select(match => IpAddresses.Parse(match.Groups[1].Value)).OfType<IPAddress>()
            .Select(IpAddresses.Unmap).FirstOrDefault();

    [GeneratedRegex(@"\Afrom\s+(?<name>\S+)(?<remarks>.*?)(?:\sby\s|;|\z)", RegexOptions.IgnoreCase)]
    private static partial Regex FromClause();

    [GeneratedRegex(@"\b(?:helo|ehlo)[= ]([^\s)]+)", RegexOptions.IgnoreCase)]
    private static partial Regex ClaimedName();

    [GeneratedRegex(@"[\[(](?:IPv6:)?([0-9a-f.:]{3,45})[\])]", RegexOptions.IgnoreCase)]
    private static partial Regex Literal();
}
