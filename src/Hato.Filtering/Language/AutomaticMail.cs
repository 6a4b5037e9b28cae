using System.Text;
using Hato.Mail;
using Hato.Mail.Content;
using Hato.Mail.Headers;
using MimeKit;
using MimeKit.Utils;

namespace Hato.Filtering.Language;

/// <summary>The mail that a filter itself sends, which is marked so that nothing answers it (RFC 3834).</summary>
internal static class AutomaticMail
{
    private const int LongestField = 900;

    public static bool IsMarked(HeaderBlock headers) => headers.GetAll("Auto-Submitted")
        .Any(value => !value.Split(';', ' ', '(')[0].Equals("no", StringComparison.OrdinalIgnoreCase));

    public static HeaderList HeaderFor(FilterRun run, string from, string to, string subject, string mark)
    {
        Charsets.Register();
        var domain = ActionPrimitives.ParseAddress(from).Split('@')[1];
        return
        [
            new(HeaderId.MessageId, $"<{Guid.NewGuid():N}@{domain}>"),
            new(HeaderId.Date, DateUtils.FormatDate(run.Now)),
            new(HeaderId.From, OneLine(from)),
            new(HeaderId.To, to),
            new(HeaderId.Subject, OneLine(subject)),
            new("Auto-Submitted", mark),
            new("X-Auto-Response-Suppress", "All"),
            new("MIME-Version", "1.0"),
        ];
    }

    /// <param name="fields">Its header so far.</param>
    /// <param name="text">Its body.</param>
    /// <param name="isMime">Whether that starts with a header of its own.</param>
    /// <param name="origin">What the log calls it.</param>
    public static Message Finish(HeaderList fields, string text, bool isMime, string origin)
    {
        var entity = Encoding.UTF8.GetBytes(text.ReplaceLineEndings("\n").TrimEnd('\n') + "\n");
        var own = new HeaderBlock(isMime ? entity : default);

        // Variables can put a sender's words in the text, so it may say what it holds and nothing more.
        foreach (var (name, value) in own.All.Where(
            field => field.Name.StartsWith("Content-", StringComparison.OrdinalIgnoreCase)))
        {
            fields.Add(name, value);
        }

        if (!fields.Contains(HeaderId.ContentType))
            fields.Add(HeaderId.ContentType, "text/plain; charset=utf-8");
        if (!fields.Contains(HeaderId.ContentTransferEncoding) && !Ascii.IsValid(entity))
            fields.Add(HeaderId.ContentTransferEncoding, "8bit");

        using var content = new MemoryStream();
        fields.WriteTo(content);
        content.Write(entity.AsSpan(own.Length).TrimStart((byte)'\n'));
        return new Message(new MessageContent(content.ToArray())) { Origin = origin };
    }

    private static string OneLine(string text) =>
        string.Concat(text.Take(LongestField).Select(character => Printable.IsUnsafe(character) ? ' ' : character));
}
