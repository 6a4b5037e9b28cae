using System.Text;
using System.Text.RegularExpressions;
using Hato.Mail;
using Hato.Mail.Content;
using Hato.Mail.Headers;
using Hato.Mta.Configuration;
using MimeKit;
using MimeKit.Utils;

namespace Hato.Mta.Receiving;

/// <summary>Adds to a message what cron, printers and scripts leave out (RFC 6409 8). Every other byte stays.</summary>
internal static partial class Completion
{
    private const string Comment = @"\((?>[^()\\]|\\.|\([^()]*\))*\)?";
    private const string Word = """(?>"(?:[^"\\]|\\.)*"?|\[[^\]]*\]?|[^\s"(<,;:])+""";

    private static readonly string[] AddressFields =
        ["From", "Sender", "Reply-To", "To", "Cc", "Resent-From", "Resent-Sender", "Resent-To", "Resent-Cc"];

    /// <summary>A message from a client, completed if it is the site's own and no signature would break.</summary>
    public static Message Mend(ReceivedMessage received, Client client, MtaSettings settings)
    {
        var message = new Message(received.Content.Share()) { Envelope = received.Envelope };
        if (!received.IsOwn || client.Service == Service.Lmtp
            || (client.User is null && message.Headers.Contains("DKIM-Signature")))
        {
            return message;
        }

        using (message)
        {
            // The trace stays on top.
            var content = Complete(message, message.Headers.Fields[0].End, settings, received.Sender, fullName: null);
            return new Message(content) { Envelope = received.Envelope };
        }
    }

    /// <summary>The same text, with a blank line before its body if it has none there.</summary>
    /// <param name="content">The text.</param>
    /// <param name="start">Where it begins, after any fields that the server has put on top.</param>
    public static MessageContent Separate(MessageContent content, int start) =>
        FindBareBody(content, start) is { } body
            ? content.WithStart([.. content.Start(body).Span, (byte)'\n'], body)
            : content.Share();

    /// <summary>With From, Date and Message-Id at some place in its header if it lacks them, and no bare name.</summary>
    public static MessageContent Complete(Message message, int at, MtaSettings settings, string sender, string? fullName)
    {
        var headers = message.Headers;
        var header = Encoding.Latin1.GetString(message.Content.Start(headers.Length).Span);
        var (mended, copied) = (new StringBuilder(header[..at]).Append(Missing(headers, settings, sender, fullName)), at);
        foreach (var field in headers.Fields.Where(each => each.Start >= at && headers.HasAnyName(each, AddressFields)))
        {
            mended.Append(header, copied, field.ValueStart - copied);
            mended.Append(Qualify(header[field.ValueStart..field.End], settings.MailDomain));
            copied = field.End;
        }

        return message.Content.WithStart(Encoding.Latin1.GetBytes(mended.ToString()), copied);
    }

    /// <summary>Gives a domain to each address in a field that is only a name, alone or in brackets.</summary>
    public static string Qualify(string value, string domain) =>
        value.Length > MailLimits.ParsedFieldBytes ? value : Mailbox().Replace(value, mailbox =>
        {
            var words = mailbox.Groups["word"].Captures;
            var name = mailbox.Groups["inside"] is { Success: true } inside ? inside
                : words.Count == 1 && !mailbox.Groups["group"].Success && !IsSurname(mailbox) ? words[0]
                : null;
            return name is not null && BareName().IsMatch(name.Value)
                ? mailbox.Value.Insert(name.Index - mailbox.Index + name.Value.TrimEnd().Length, $"@{domain}")
                : mailbox.Value;
        });

    // As in Doe, John <j@example.org>, which should have had quotes.
    private static bool IsSurname(Match mailbox) => char.IsUpper(mailbox.Groups["word"].Value[0])
        && mailbox.NextMatch() is var next && next.Groups["inside"].Success && next.Groups["word"].Success;

    // Real mail has stray lines among its fields, so one counts as the body's first only if it comes before any field,
    // or no blank line follows it.
    private static int? FindBareBody(MessageContent content, int start)
    {
        var window = content.OpenWindow();
        var first = window.Peek(start, MtaLimits.CommandBytes).Span;
        var isFromLine = first.TrimStart((byte)'>').StartsWith("From "u8)
            && HeaderBlock.StartsWithField(first[(first.IndexOf((byte)'\n') + 1)..]);
        if (first is [] or [(byte)'\n', ..])
            return null;
        if (!isFromLine && !HeaderBlock.StartsWithField(first))
            return start;
        if (content.Length > MailLimits.HeaderBytes || window.Find("\n\n"u8, start, content.Length) >= 0)
            return null;

        var end = start + (isFromLine ? first.IndexOf((byte)'\n') + 1 : 0);
        var headers = new HeaderBlock(content.Start(MailLimits.HeaderBytes));
        foreach (var field in headers.Fields)
            end = field.Start == end ? field.End : end;
        return end < headers.Length && headers.Length == content.Length ? end : null;
    }

    private static string Missing(HeaderBlock headers, MtaSettings settings, string sender, string? fullName)
    {
        var author = sender == "" ? $"MAILER-DAEMON@{settings.MailDomain}" : sender;
        var fields = (headers.Contains("From") ? "" : $"From: {WithName(author, fullName)}\n")
            + (headers.Contains("Date") ? "" : $"Date: {DateUtils.FormatDate(DateTimeOffset.Now)}\n")
            + (headers.Contains("Message-Id") ? "" : $"Message-Id: <{Guid.NewGuid():N}@{settings.HostName}>\n");
        return Encoding.Latin1.GetString(Encoding.UTF8.GetBytes(fields));
    }

    private static string WithName(string address, string? fullName)
    {
        if (fullName is null)
            return address;
        Charsets.Register();
        var name = new MailboxAddress(Printable.Line(fullName), "a@b").ToString(encode: true)[..^"<a@b>".Length];
        return name.Trim() == "" ? address : $"{name}<{address}>";
    }

    // Up to a comma or semicolon, or through the colon after the name of a group.
    [GeneratedRegex($@"(?>\s+|{Comment}|<(?<inside>[^>]*)>?|(?<word>{Word}))+(?<group>:)?", RegexOptions.Singleline)]
    private static partial Regex Mailbox();

    [GeneratedRegex(@"\A\s*[a-zA-Z0-9_][-a-zA-Z0-9_.+]*\s*\z")]
    private static partial Regex BareName();
}
