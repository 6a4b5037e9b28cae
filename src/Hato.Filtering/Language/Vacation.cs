using System.Text;
using System.Text.RegularExpressions;
using Hato.Filtering.Verdicts;
using Hato.Mail;
using Hato.Mail.Content;
using Hato.Mail.Headers;
using MimeKit;
using MimeKit.Utils;

namespace Hato.Filtering.Language;

/// <summary>Automatic replies (RFC 5230), for people who wrote to the user and for nobody else (RFC 3834).</summary>
internal static partial class Vacation
{
    private const int UsualDays = 7;
    private const int MostDays = 365;
    private const int LongestField = 900;

    private static readonly string[] Recipients = ["To", "Cc", "Bcc", "Resent-To", "Resent-Cc", "Resent-Bcc"];

    private static readonly string[] ListFields =
    [
        "List-Id", "List-Help", "List-Subscribe", "List-Unsubscribe", "List-Post", "List-Owner", "List-Archive",
        "Mailing-List", "X-Mailing-List",
    ];

    /// <summary>The reply, or null if none is due.</summary>
    public static Reply? Consider(FilterRun run, string text, NamedArguments options)
    {
        var (envelope, from) = (run.Original.Envelope, options.Text("from"));
        var chosen = from is null ? null : ActionPrimitives.ParseAddress(from);
        var mine = Texts.From(options["addresses"] ?? false).Prepend(envelope.Recipient ?? chosen).OfType<string>()
            .ToHashSet(StringComparer.OrdinalIgnoreCase);
        if (envelope.Sender is not { } sender || !EnvelopeAddress.IsPlain(sender) || !sender.Contains('@')
            || mine.Contains(sender) || Robot().IsMatch(sender) || IsAutomatic(run.Headers)
            || Recipients.SelectMany(run.Addresses).FirstOrDefault(mine.Contains) is not { } me)
        {
            return null;
        }

        var subject = options.Text("subject");
        var handle = options.Text("handle") ?? $"{subject}\n{from}\n{options.Has("mime")}\n{text}";
        var period = TimeSpan.FromDays(Math.Clamp(options.Count("days") ?? UsualDays, 1, MostDays));
        if (ExpiringKeys.Visit(run, "vacation.db", $"{sender.ToLowerInvariant()}\n{handle}", period, renews: false))
            return null;
        subject ??= run.Headers.Get("Subject") is [_, ..] original ? $"Auto: {original}" : "Automated reply";
        return new Reply(sender, Compose(run, from ?? me, sender, subject, text, options.Has("mime")));
    }

    private static bool IsAutomatic(HeaderBlock headers) =>
        headers.GetAll("Auto-Submitted")
            .Any(value => !value.Split(';', ' ', '(')[0].Equals("no", StringComparison.OrdinalIgnoreCase))
        || headers.GetAll("Precedence").Any(value => value.ToLowerInvariant() is "bulk" or "list" or "junk")
        || headers.GetAll("X-Auto-Response-Suppress").Any(SuppressesReplies().IsMatch)
        || headers.Get("Content-Type")?.StartsWith("multipart/report", StringComparison.OrdinalIgnoreCase) == true
        || ListFields.Any(headers.Contains);

    private static Message Compose(FilterRun run, string from, string to, string subject, string text, bool isMime)
    {
        Charsets.Register();
        var domain = ActionPrimitives.ParseAddress(from).Split('@')[1];
        HeaderList fields =
        [
            new(HeaderId.MessageId, $"<{Guid.NewGuid():N}@{domain}>"),
            new(HeaderId.Date, DateUtils.FormatDate(run.Now)),
            new(HeaderId.From, OneLine(from)),
            new(HeaderId.To, to),
            new(HeaderId.Subject, OneLine(subject)),
            new("Auto-Submitted", "auto-replied"),
            new("X-Auto-Response-Suppress", "All"),
            new("MIME-Version", "1.0"),
        ];
        if (IdsIn(run.Headers, "Message-Id") is [var id, ..])
        {
            fields.Add(HeaderId.InReplyTo, id);
            fields.Add(HeaderId.References, string.Join(' ', IdsIn(run.Headers, "References").TakeLast(10).Append(id)));
        }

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
        return new Message(new MessageContent(content.ToArray())) { Origin = "the automatic reply" };
    }

    private static string OneLine(string text) =>
        string.Concat(text.Take(LongestField).Select(character => Printable.IsUnsafe(character) ? ' ' : character));

    private static List<string> IdsIn(HeaderBlock headers, string name) =>
        [.. MessageId().Matches(headers.GetAscii(name) ?? "").Select(match => match.Value)];

    [GeneratedRegex(
        @"\A(?:mailer-daemon|listserv|majordomo|(?:no|do-?not)[-_.]?reply[^@]*"
        + @"|owner-[^@]*|[^@]*-(?:request|owner|bounces)(?:\+[^@]*)?)@",
        RegexOptions.IgnoreCase)]
    private static partial Regex Robot();

    [GeneratedRegex(@"\b(?:All|OOF|AutoReply)\b", RegexOptions.IgnoreCase)]
    private static partial Regex SuppressesReplies();

    [GeneratedRegex("<[!-;=?-~]{1,250}>")]
    private static partial Regex MessageId();
}
