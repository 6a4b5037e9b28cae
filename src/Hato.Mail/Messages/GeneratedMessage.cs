using System.Text;
using System.Text.Unicode;
using Hato.Mail.Content;
using Hato.Mail.Headers;
using MimeKit;
using MimeKit.Utils;

namespace Hato.Mail;

/// <summary>A message from the user to themselves, made around some text.</summary>
internal static class GeneratedMessage
{
    public static Message Create(string origin, string subject, MessageContent body)
    {
        Charsets.Register();
        var now = DateTimeOffset.Now;
        var start = body.Start(MailLimits.InMemoryBytes).Span;
        var isWhole = start.Length == body.Length;
        var isPlain = isWhole && Ascii.IsValid(start);
        var charset = !isWhole || Utf8.IsValid(start) ? "utf-8" : "unknown-8bit";
        HeaderList fields =
        [
            new(HeaderId.MessageId, $"<{now.ToUnixTimeSeconds()}.{Guid.NewGuid():N}@{Environment.MachineName}>"),
            new(HeaderId.From, LocalUser.Address),
            new(HeaderId.To, LocalUser.Address),
            new(HeaderId.Subject, Printable.Line(subject)),
            new(HeaderId.Date, DateUtils.FormatDate(now)),
            new("Mime-Version", "1.0"),
            new(HeaderId.ContentType, isPlain ? "text/plain" : $"text/plain; charset={charset}"),
        ];
        if (!isPlain)
            fields.Add(HeaderId.ContentTransferEncoding, "8bit");

        using var content = new ContentBuilder(body.Length + 1024);
        using var header = new MemoryStream();
        fields.WriteTo(header);
        header.WriteTo(content);
        body.CopyTo(content);
        return new Message(content.Finish()) { Origin = origin, Arrived = now };
    }
}
