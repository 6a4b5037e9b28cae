using System.Text;
using Hato.Mail.Headers;
using MimeKit;

namespace Hato.Mail.Content;

/// <summary>The text that a reader of a message would see.</summary>
internal static class MessageText
{
    /// <summary>
    /// Each text part, out of its transfer encoding and charset. Broken MIME gives the body as it stands.
    /// </summary>
    public static IReadOnlyList<string> Parts(Message message)
    {
        var bytes = FirstLines(message.Content.Start(MailLimits.ParsedBytes));
        try
        {
            using var parsed = MimeMessage.Load(
                Charsets.ParserOptions, new MemoryStream(bytes.ToArray()), persistent: true);
            var parts = new List<string>();
            for (var entities = new MimeIterator(parsed); entities.MoveNext();)
            {
                if (entities.Current is TextPart { Content: not null } text)
                    parts.Add(Decode(text));

                // Real mail declares a boundary and then never uses it, which leaves its text in the preamble.
                else if (entities.Current is Multipart { Count: 0, Preamble: { } preamble })
                    parts.Add(preamble);
            }

            return parts;
        }
        catch (FormatException)
        {
            return [Charsets.Guess(bytes.Span[Math.Min(message.Headers.Length, bytes.Length)..], null)];
        }
    }

    private static ReadOnlyMemory<byte> FirstLines(ReadOnlyMemory<byte> bytes)
    {
        var count = 0;
        foreach (var line in bytes.Span.Split((byte)'\n'))
        {
            if (++count > MailLimits.ParsedLines)
                return bytes[..line.Start];
        }

        return bytes;
    }

    private static string Decode(TextPart part)
    {
        using var decoded = new MemoryStream();
        part.Content!.DecodeTo(decoded);
        var bytes = decoded.GetBuffer().AsSpan(0, (int)decoded.Length);
        var declared = Charsets.Find(part.ContentType.Charset);
        return declared is null or ASCIIEncoding ? Charsets.Guess(bytes, null) : declared.GetString(bytes);
    }
}
