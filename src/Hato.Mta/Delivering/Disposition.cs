using System.Text.RegularExpressions;
using Hato.Filtering.Verdicts;
using Hato.Mail.Content;
using Hato.Mail.Smtp;
using Hato.Mta.Routing;

namespace Hato.Mta.Delivering;

internal enum Fate
{
    Delivered,
    Discarded,

    /// <summary>It only leads to further targets.</summary>
    Forwarded,

    /// <summary>It is for another server, or is taking long, and is left to the queue.</summary>
    Queued,
    Deferred,

    /// <summary>A filter turned it away.</summary>
    Refused,
    Failed,
}

/// <summary>What came of a step.</summary>
/// <param name="Fate">In a word.</param>
/// <param name="Detail">For the log. A sender sees it only for a refusal, or if it is another server's own reply.</param>
internal sealed partial record Disposition(Fate Fate, string Detail = "")
{
    /// <summary>The status code of a failure (RFC 3463).</summary>
    public string? Status { get; init; }

    /// <summary>The server whose reply the detail is.</summary>
    public string? RemoteHost { get; init; }

    public IReadOnlyList<Target> Forwards { get; init; } = [];

    /// <summary>What a filter made of the message, for the steps that follow. The receiver disposes of it.</summary>
    public MessageContent? Edited { get; init; }

    public Reply? Reply { get; init; }

    /// <summary>Like a reply, but to whomever the user chose.</summary>
    public IReadOnlyList<Reply> Notifications { get; init; } = [];

    /// <summary>If not 0, names what the filter wrote, which is to be saved once the message is safe.</summary>
    public long Ticket { get; init; }

    /// <summary>The detail, and whose words it is.</summary>
    public string Trouble => RemoteHost is null ? Detail : Explanation;

    /// <summary>What a sender may be told of a failure. The detail can name paths and commands.</summary>
    public string Explanation =>
        Fate == Fate.Refused ? (Detail == "" ? "The recipient does not want this message" : Detail)
        : RemoteHost is not null ? $"{RemoteHost} said: {Detail}"
        : Status switch
        {
            "5.1.1" => "There is no such user here",
            "5.1.2" => "That domain does not exist, or has no mail server",
            "5.1.10" => "That domain takes no mail",
            "5.4.6" => "The address leads only back to itself",
            "5.6.7" => "An address is not ASCII, and the next mail server does not offer to take such addresses",
            "4.4.1" => "Its mail server could not be reached, or did not finish the dialogue",
            "4.4.3" => "Its mail server could not be found in DNS",
            "4.7.5" => "Its mail server could not be reached as securely as its domain asks",
            "4.4.7" => "It could not be delivered for too long",
            _ => "It could not be delivered",
        };

    public static Disposition Failed(string status, string detail) => new(Fate.Failed, detail) { Status = status };

    public static Disposition Deferred(string status, string detail) =>
        new(Fate.Deferred, Shorten(detail)) { Status = status };

    /// <summary>What another server's last word comes to.</summary>
    public static Disposition Of(SmtpReply reply, string host) =>
        new((reply.Code / 100) switch { 2 => Fate.Delivered, 5 => Fate.Failed, _ => Fate.Deferred }, Shorten($"{reply}"))
        {
            RemoteHost = reply.Stage == SmtpStage.Unsent ? null : host,
            Status = EnhancedStatus().Match(reply.Lines[0]) is { Success: true } code
                ? code.Value
                : $"{reply.Code / 100}.0.0",
        };

    private static string Shorten(string text) => text[..Math.Min(text.Length, 600)];

    [GeneratedRegex(@"\A[245]\.[0-9]{1,3}\.[0-9]{1,3}\b")]
    private static partial Regex EnhancedStatus();
}
