using System.Text;
using Hato.Mail.Content;
using Hato.Mail.Headers;

namespace Hato.Spam.Tokens;

/// <summary>Finds the features of messages, for one thread. It does a bounded amount of work on each.</summary>
internal sealed class Tokenizer
{
    public const int MostBytes = 1 << 20;

    private const int MostParts = 20;
    private const int MostPartBytes = 96 << 10;
    private const int MostFields = 100;
    private const int MostFieldBytes = 2048;
    private const int MostBodyWords = 600;
    private const int MostLinkWords = 60;
    private const int MostHeaderWords = 400;
    private const int MostFieldWords = 25;

    private readonly FeatureSet features = new();

    /// <param name="message">The message.</param>
    /// <param name="labels">Is given the text that each feature came from.</param>
    public uint[] Find(Message message, Dictionary<uint, string>? labels = null)
    {
        features.Drain();
        features.Labels = labels;
        var charset = AddBody(message);
        AddHeader(message.Headers, charset);
        return features.Drain();
    }

    // These say when a message came, or what a filter or its reader made of it, and nothing of the message itself.
    private static bool IsLeftOut(string field) => field
        is "date" or "delivery-date" or "resent-date" or "x-original-date" or "x-originalarrivaltime" or "x-bogosity"
        or "x-gmail-labels" || field.StartsWith("x-spam", StringComparison.Ordinal);

    private static string Decode(HeaderBlock headers, HeaderField field, Encoding? bodyCharset)
    {
        var raw = headers.RawValue(field);
        raw = raw[..Math.Min(raw.Length, MostFieldBytes)];
        if (raw.IndexOf("=?"u8) >= 0)
            return headers.Decode(field with { End = field.ValueStart + raw.Length });
        var charset = CharsetDetection.Choose(raw, label: null);
        return (charset == Encoding.UTF8 ? charset : bodyCharset ?? charset).GetString(raw);
    }

    /// <summary>Returns the charset of the body, if it is a legacy one. A header is often too short to show its own.</summary>
    private Encoding? AddBody(Message message)
    {
        var (words, linkWords) = (MostBodyWords, MostLinkWords);
        Encoding? legacy = null;

        var parts = MimePart.Of(message, MostBytes).Take(MostParts).ToList();
        var textsLeft = parts.Count(part => part.IsText);
        foreach (var part in parts)
        {
            Scan($"{part.MediaType} {Path.GetExtension(part.FileName)}", "part", 8, Feature.InHeader);
            if (!part.IsText)
                continue;
            var (text, charset) = part.Decode(MostPartBytes);
            legacy ??= charset is UTF8Encoding or UnicodeEncoding ? null : charset;
            if (part.MediaType is "text/html" || HtmlText.Resembles(text))
            {
                var html = new HtmlText(text);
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
        var names = new StringBuilder();

        // From the last field up: those that the sender wrote come after all that were added on the way.
        foreach (var field in headers.Fields.Reverse().Where(field => !MessageDigest.IsBookkeeping(headers, field)))
        {
            var name = headers.NameOf(field).ToLowerInvariant();
            if (IsLeftOut(name) || (words <= 0 && name is not ("subject" or "from")))
                continue;
            var value = Decode(headers, field, bodyCharset).AsSpan();
            if (name is "received" && value.LastIndexOf(';') is >= 0 and var date)
                value = value[..date];
            words -= 1 + Scan(value, name, MostFieldWords, Feature.InHeader);
            if (name is "subject")
                Scan(value, "", MostFieldWords);
            names.Insert(0, $"{name.Replace('-', '\u200B')} ");
        }

        Scan(names.ToString(), "fields", MostFields, Feature.InHeader);
    }

    private int Scan(ReadOnlySpan<char> text, string place, int mostWords, uint flags = 0) =>
        new WordScanner(features, text, place, flags).Scan(mostWords);
}
