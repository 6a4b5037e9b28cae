using System.Text.RegularExpressions;
using Hato.Filtering.Verdicts;
using Hato.Mail;
using Hato.Mail.Headers;
using MimeKit;

namespace Hato.Filtering.Language;

/// <summary>Automatic replies (RFC 5230), for people who wrote to the user and for nobody else (RFC 3834).</summary>
internal static partial class Vacation
{
    private const int UsualDays = 7;
    private const int MostDays = 365;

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
        var period = options.Count("seconds") is { } seconds
            ? TimeSpan.FromSeconds(Math.Min(seconds, MostDays * TimeSpan.SecondsPerDay))
            : TimeSpan.FromDays(Math.Clamp(options.Count("days") ?? UsualDays, 1, MostDays));
        if (ExpiringKeys.Visit(run, "vacation.db", $"{sender.ToLowerInvariant()}\n{handle}", period, renews: false))
            return null;
        subject ??= run.Headers.Get("Subject") is [_, ..] original ? $"Auto: {original}" : "Automated reply";
        return new Reply(sender, Compose(run, from ?? me, sender, subject, text, options.Has("mime")));
    }

    private static bool IsAutomatic(HeaderBlock headers) =>
        AutomaticMail.IsMarked(headers)
        || headers.GetAll("Precedence").Any(value => value.ToLowerInvariant() is "bulk" or "list" or "junk")
        || headers.GetAll("X-Auto-Response-Suppress").Any(SuppressesReplies().IsMatch)
        || headers.Get("Content-Type")?.StartsWith("multipart/report", StringComparison.OrdinalIgnoreCase) == true
        || ListFields.Any(headers.Contains);

    private static Message Compose(FilterRun run, string from, string to, string subject, string text, bool isMime)
    {
        var fields = AutomaticMail.HeaderFor(run, from, to, subject, "auto-replied");
        if (IdsIn(run.Headers, "Message-Id") is [var id, ..])
        {
            fields.Add(HeaderId.InReplyTo, id);
            fields.Add(HeaderId.References, string.Join(' ', IdsIn(run.Headers, "References").TakeLast(10).Append(id)));
        }

        return AutomaticMail.Finish(fields, text, isMime, "the automatic reply");
    }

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
