using Hato.Filtering.Verdicts;
using Hato.Mail;
using Hato.Scheme.Data;
using MimeKit;

namespace Hato.Filtering.Language;

/// <summary>Notifications by mail (RFC 5436).</summary>
internal static class Notification
{
    /// <summary>One for each recipient; or none for automatic mail, which may itself be a notification.</summary>
    public static IEnumerable<Reply> Compose(FilterRun run, string method, NamedArguments options)
    {
        var (uri, importance) = (MailtoUri.Parse(method), ImportanceOf(options.Text("importance") ?? "2"));
        if (AutomaticMail.IsMarked(run.Headers) || uri is { To: [], Cc: [] })
            return [];

        var recipient = run.Original.Envelope.Recipient;
        var owner = recipient is not null && MailtoUri.TryParse($"mailto:{recipient}") is { To: [var me] }
            ? me
            : LocalUser.Address;
        var subject = options.Text("message") ?? uri.Subject ?? run.Headers.Get("Subject") ?? "New mail";
        var fields = AutomaticMail.HeaderFor(
            run,
            options.Text("from") ?? owner,
            string.Join(", ", uri.To is [] ? uri.Cc : uri.To),
            subject,
            $"auto-notified; owner-email=\"{owner}\"");
        if (uri is { To: not [], Cc: not [] })
            fields.Add(HeaderId.Cc, string.Join(", ", uri.Cc));
        fields.Add(HeaderId.Importance, importance);
        var text = uri.Body ?? $"A message has come from {AddressPrimitives.From(run) ?? "an unknown sender"}.";
        var message = AutomaticMail.Finish(fields, text, isMime: false, "the notification");
        return uri.To.Concat(uri.Cc).Select(address => new Reply(address, message));
    }

    public static string ImportanceOf(string level) => level switch
    {
        "1" => "High",
        "2" => "Normal",
        "3" => "Low",
        _ => throw Errors.General("an importance is \"1\", \"2\" or \"3\", not", level),
    };
}
