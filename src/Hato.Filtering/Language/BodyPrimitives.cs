using Hato.Mail;
using Hato.Mail.Headers;
using Hato.Scheme;
using Hato.Scheme.Data;
using Hato.Scheme.Primitives;
using Hato.Spam.Tokens;

namespace Hato.Filtering.Language;

/// <summary>The body, as lists of texts whose lines end in CRLF (RFC 5173). A header alone has none.</summary>
internal static class BodyPrimitives
{
    [Primitive("body-raw")]
    public static Value Raw(FilterRun run) => Remembered(run, "", static (run, _) =>
    {
        var rest = run.Message.Content.Start(MailLimits.ParsedBytes).Span[run.Headers.Length..];
        return WithCrLf([Charsets.Guess(rest[(rest.IndexOf((byte)'\n') + 1)..], null)]);
    });

    [Primitive("body-text")]
    public static Value Text(FilterRun run) => Remembered(run, "", static (run, _) =>
        WithCrLf(MimePart.Of(run.Message, MailLimits.ParsedBytes).Where(part => part.IsText).Select(Readable)));

    /// <summary>A type is such as "text/html", or "text" for all of those, or "" for every part.</summary>
    [Primitive("body-content")]
    public static Value Content(FilterRun run, Value types) =>
        Remembered(run, string.Concat(Texts.From(types).Select(type => $"<{type}>")), static (run, wanted) => WithCrLf(
            from part in MimePart.WithFrames(run.Message, MailLimits.ParsedBytes)
            where new[] { "", part.MediaType, part.MediaType.Split('/')[0] }
                .Any(type => IsType(type) && wanted.Contains($"<{type}>", StringComparison.OrdinalIgnoreCase))
            select part.IsText ? part.ReadText() : Charsets.Guess(part.Unpack(int.MaxValue, new()), null)));

    // RFC 5173 5.2.
    private static bool IsType(string text) => text.Count('/') <= 1 && text is not (['/', ..] or [.., '/']);

    private static Value Remembered(FilterRun run, string name, Func<FilterRun, string, string[]> read) =>
        run.Headers.Length == run.Message.Content.Length ? Value.Null : Lists.Of(run.Remembered(name, read).AsSpan());

    private static string[] WithCrLf(IEnumerable<string> texts) =>
        [.. texts.Select(text => text.Replace("\r\n", "\n").Replace("\n", "\r\n"))];

    public static string Readable(MimePart part)
    {
        if (part.MediaType != "text/html")
            return part.ReadText();
        var html = new HtmlText();
        html.Read(part.ReadText());
        return html.Text.ToString();
    }
}
