using Hato.Mail.Content;
using Hato.Mail.Headers;

namespace Hato.Mail;

[Flags]
public enum MessageFlags
{
    None = 0,
    Seen = 1,
    Answered = 2,
    Flagged = 4,
    Draft = 8,

    /// <summary>Marked for deletion, and not yet removed.</summary>
    Deleted = 16,
}

/// <summary>
/// A message is its bytes. Flags and dates travel beside them, and headers are a view that changes nothing.
/// </summary>
public sealed class Message(MessageContent content) : IDisposable
{
    public MessageContent Content { get; } = content;

    public MessageFlags Flags { get; internal set; }

    /// <summary>When it reached the store that it came from, if that is known.</summary>
    public DateTimeOffset? Arrived { get; internal set; }

    /// <summary>The sender that the mail system recorded, if the store keeps one.</summary>
    public string? EnvelopeSender { get; init; }

    /// <summary>Where it was read from, for messages to the user.</summary>
    public string Origin { get; init; } = "message";

    public HeaderBlock Headers => field ??= new HeaderBlock(Content.Start(MailLimits.HeaderBytes));

    public void Dispose() => Content.Dispose();
}
