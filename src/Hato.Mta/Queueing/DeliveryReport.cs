using System.Text;
using Hato.Mail;
using Hato.Mail.Content;
using Hato.Mta.Configuration;
using Hato.Mta.Delivering;
using Hato.Mta.Routing;
using MimeKit.Utils;

namespace Hato.Mta.Queueing;

/// <summary>
/// A delivery status notification (RFC 3464). It returns only the header, so that a forged sender gets no spam by it.
/// </summary>
internal static class DeliveryReport
{
    private const int LongestHeader = 1 << 16;

    /// <summary>A bounce for steps that have failed, or a warning for steps that are still put off.</summary>
    public static MessageContent Compose(
        MtaSettings settings, ReceivedMessage received, DateTimeOffset arrived, List<RoutingStep> failures)
    {
        var (subject, verb, outlook) = failures[0].IsRejection
            ? ("could not be delivered", "could not deliver", "It will not try again.")
            : ("is delayed", "has not yet been able to deliver", "It will keep trying. You need not send it again.");
        var boundary = $"report-{Guid.NewGuid():N}";
        var start = received.Content.Start(LongestHeader);
        var header = start.Span[..new Mail.Headers.HeaderBlock(start).Length];
        var reasons = failures.Select(
            step => $"<{step.Target.Original}>: {Printable.Line(step.Disposition.Explanation)}");
        var report = $"""
            From: Mail Delivery System <MAILER-DAEMON@{settings.MailDomain}>
            To: <{received.Sender}>
            Subject: Your message {subject}
            Date: {DateUtils.FormatDate(DateTimeOffset.Now)}
            Message-Id: <{Guid.NewGuid():N}@{settings.HostName}>
            Auto-Submitted: auto-replied
            MIME-Version: 1.0
            Content-Type: multipart/report; report-type=delivery-status;
             boundary="{boundary}"

            --{boundary}
            Content-Type: text/plain; charset=utf-8
            Content-Transfer-Encoding: 8bit

            The mail server {settings.HostName} {verb} your message to:

            {string.Join('\n', reasons)}

            {outlook}

            --{boundary}
            Content-Type: message/delivery-status

            Reporting-MTA: dns; {settings.HostName}
            Arrival-Date: {DateUtils.FormatDate(arrived)}
            {string.Concat(failures.Select(Describe))}
            --{boundary}
            Content-Type: text/rfc822-headers
            Content-Transfer-Encoding: 8bit

            """;
        return new MessageContent(
            (byte[])[.. Encoding.UTF8.GetBytes(report), .. header.TrimEnd((byte)'\n'),
                .. Encoding.ASCII.GetBytes($"\n\n--{boundary}--\n")]);
    }

    private static string Describe(RoutingStep step)
    {
        var (target, disposition) = step;
        var final = target.Kind == TargetKind.Remote ? target.Name : target.Original;
        string?[] fields =
        [
            final == target.Original ? null : $"Original-Recipient: {Typed(target.Original)}",
            $"Final-Recipient: {Typed(final)}",
            $"Action: {(step.IsRejection ? "failed" : "delayed")}",
            $"Status: {disposition.Status ?? (step.IsRejection ? "5.0.0" : "4.0.0")}",
            disposition.RemoteHost is { } host && !host.Contains(' ') ? $"Remote-MTA: dns; {host}" : null,
            disposition.RemoteHost is null ? null : $"Diagnostic-Code: smtp; {InAscii(disposition.Detail)}",
        ];
        return $"\n{string.Concat(fields.OfType<string>().Select(field => $"{field}\n"))}";
    }

    // RFC 6533 3.
    private static string Typed(string address) => Ascii.IsValid(address)
        ? $"rfc822; {address}"
        : $"utf-8; {string.Concat(address.EnumerateRunes().Select(Escape))}";

    private static string Escape(Rune character) =>
        character.IsAscii && !@"\+= ".Contains((char)character.Value) ? $"{character}" : $@"\x{{{character.Value:X2}}}";

    private static string InAscii(string text) =>
        string.Concat(text.Select(each => each is >= ' ' and <= '~' ? each : '?'));
}
