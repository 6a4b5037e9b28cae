using System.Buffers;
using System.Text;
using Hato.Mail;
using Hato.Mail.Headers;

namespace Hato.Spam.Tokens;

/// <summary>Finds the features of messages, for one thread. It does a bounded amount of work on each.</summary>
internal sealed class Tokenizer
{
    public const int MostBytes = 1 << 20;

    private const int MostParts = 20;
    private const int MostPartBytes = 96 << 10;
    private const int MostBodyWords = 600;
    private const int MostLinkWords = 60;
    private const int MostHeaderWords = 400;
    private const int MostFieldWords = 25;
    private const int MostFieldBytes = 2048;
    private const int MostFields = 100;
    private const int LongestName = 64;

    private readonly FeatureSet features = new();
    private readonly HtmlText html = new();
    private readonly ArrayBufferWriter<byte> unpacked = new();
    private readonly ArrayBufferWriter<char> decoded = new();
    private readonly ArrayBufferWriter<char> names = new();

    /// <summary>The features of the body, and then those of the header.</summary>
    /// <param name="message">The message.</param>
    /// <param name="labels">Is given the text that each feature came from.</param>
    public uint[] Find(Message message, Dictionary<uint, string>? labels = null) => [.. Glance(message, labels)];

    /// <summary>The same, lasting only until the next message.</summary>
    public ReadOnlySpan<uint> Glance(Message message, Dictionary<uint, string>? labels = null)
    {
        features.Start(labels);
        var charset = AddBody(message);
        AddHeader(message.Headers, charset);
        return features.Finish();
    }

    // These say when a message came, or what a filter or its reader made of it, and nothing of the message itself.
    private static bool IsLeftOut(ReadOnlySpan<char> field) => field
        is "date" or "delivery-date" or "resent-date" or "x-original-date" or "x-originalarrivaltime" or "x-bogosity"
        or "x-gmail-labels" || field.StartsWith("x-spam");

    /// <summary>
    /// Returns the charset of the body, if it is a legacy one. A header is often too short to show its own.
    /// </summary>
    private Encoding? AddBody(Message message)
    {
        var (words, linkWords) = (MostBodyWords, MostLinkWords);
        Encoding? legacy = null;
        var parts = MimePart.Of(message, MostBytes).Take(MostParts).ToList();
        var textsLeft = parts.Count(part => part.IsText);
        foreach (var part in parts)
        {
            Scan($"{part.MediaType} {Path.GetExtension(part.FileName)}", "part", MostFieldWords, Feature.InHeader);
            if (!part.IsText)
                continue;
            var bytes = part.Unpack(MostPartBytes, unpacked);
            var charset = CharsetDetection.Choose(bytes, part.Charset);
            legacy ??= charset is UTF8Encoding or UnicodeEncoding ? null : charset;
            var text = Decode(bytes, charset);
            if (part.MediaType is "text/html" || HtmlText.Resembles(text))
            {
                html.Read(text);
                linkWords -= Scan(html.Links, "", linkWords);
                text = html.Text;
            }

            // Each part has its share of the words, and leaves what it does not use to those after it.
            words -= Scan(text, "", words / textsLeft--);
        }

        return legacy;
    }

    private void AddHeader(HeaderBlock headers, Encoding? bodyCharset)
    {
        var words = MostHeaderWords;
        Span<char> buffer = stackalloc char[LongestName];
        names.ResetWrittenCount();

        // From the last field up: those that the sender wrote come after all that were added on the way.
        for (var (i, taken) = (headers.Fields.Count - 1, 0); i >= 0; i--)
        {
            var field = headers.Fields[i];
            Ascii.ToLower(headers.RawName(field), buffer, out var length);
            var name = buffer[..length];
            var hasRoom = (words > 0 && taken < MostFields) || (name is "subject" or "from" && taken < 2 * MostFields);
            if (!hasRoom || IsLeftOut(name) || MessageDigest.IsBookkeeping(headers, field))
                continue;

            var value = Decode(headers, field, bodyCharset);
            if (name is "received" && value.LastIndexOf(';') is >= 0 and var date)
                value = value[..date];
            words -= Scan(value, name, MostFieldWords, Feature.InHeader);
            if (name is "subject")
                Scan(value, "", MostFieldWords);

            // An apostrophe joins the parts of a name into one word.
            name.Replace('-', '\'');
            names.Write(name);
            names.Write(" ");
            taken++;
        }

        // Which fields there are, and in what order, tells of the sender's program.
        Scan(names.WrittenSpan, "fields", MostFields, Feature.InHeader);
    }

    private ReadOnlySpan<char> Decode(HeaderBlock headers, HeaderField field, Encoding? bodyCharset)
    {
        var raw = headers.RawValue(field);
        raw = raw[..Math.Min(raw.Length, MostFieldBytes)];
        if (raw.IndexOf("=?"u8) >= 0)
            return headers.Decode(field with { End = field.ValueStart + raw.Length });
        var charset = CharsetDetection.Choose(raw, label: null);
        return Decode(raw, charset is UTF8Encoding ? charset : bodyCharset ?? charset);
    }

    private ReadOnlySpan<char> Decode(ReadOnlySpan<byte> bytes, Encoding charset)
    {
        var room = decoded.GetSpan(charset.GetMaxCharCount(bytes.Length));
        return room[..charset.GetChars(bytes, room)];
    }

    private int Scan(scoped ReadOnlySpan<char> text, scoped ReadOnlySpan<char> place, int mostWords, uint flags = 0) =>
        new WordScanner(features, text, place, flags).Scan(mostWords);
}
