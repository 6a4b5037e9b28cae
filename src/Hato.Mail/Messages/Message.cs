using System.Diagnostics.CodeAnalysis;
using Hato.Mail.Content;
using Hato.Mail.Headers;

namespace Hato.Mail;

/// <summary>What a reader has done with a message. Every kind of folder has its own way to record these.</summary>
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

    /// <summary>Forwarded or resent, as a maildir records it.</summary>
    Passed = 32,
}

/// <summary>
/// A message is its bytes. Flags and dates travel beside them, and headers are a view that changes nothing.
/// </summary>
public sealed class Message(MessageContent content) : IDisposable
{
    internal const string BodyMissing = "its body is needed after all, so it is left for the next run";

    private MessageDigest? digest;

    public MessageContent Content => !IsHeaderOnly ? Held : throw NoteBodyWanted();

    public MessageFlags Flags { get; internal set; }

    /// <summary>The user's own labels. Each is an IMAP atom, and so is safe in any store.</summary>
    public IReadOnlyList<string> Keywords
    {
        get;
        internal set => field = value.Count == 0
            ? []
            : [.. value.Where(IsKeyword).Distinct(StringComparer.OrdinalIgnoreCase).Take(MailLimits.Keywords)];
    } = [];

    /// <summary>When it reached the store that it came from, if that is known.</summary>
    public DateTimeOffset? Arrived { get; internal set; }

    /// <summary>The sender that the mail system recorded, if the store keeps one.</summary>
    public string? EnvelopeSender { get; init; }

    /// <summary>Where it was read from, for messages to the user.</summary>
    public string Origin { get; init; } = "message";

    public HeaderBlock Headers => field ??= new HeaderBlock(Held.Start(MailLimits.HeaderBytes));

    /// <summary>As an SMTP client gave it, or else as its header records it.</summary>
    [AllowNull]
    internal Envelope Envelope
    {
        get => field ??= Envelope.Recorded(this);
        set;
    }

    /// <summary>Its entry in <see cref="SourceView.Ids"/>, if its source has those.</summary>
    internal string? Id { get; init; }

    /// <summary>A name that it has in every mailbox of an account that shows it.</summary>
    internal string? SharedId { get; init; }

    /// <summary>
    /// Whether its body has been left on its server. Then it has no content, and so cannot be copied short.
    /// </summary>
    internal bool IsHeaderOnly { get; init; }

    /// <summary>Whether anyone has asked for the content that it lacks.</summary>
    internal bool IsBodyWanted { get; private set; }

    /// <summary>As much of it as is here.</summary>
    internal MessageContent Held { get; } = content;

    internal MessageLocation? Location { get; set; }

    internal MessageDigest Digest => digest ??= MessageDigest.Of(this);

    /// <summary>Its digest, and then any other that an older history may know it by.</summary>
    internal MessageDigest[] Digests =>
        MessageDigest.FormerOf(this) is var former && former != Digest ? [Digest, former] : [Digest];

    /// <summary>Where it came from and, if it has one, its Message-Id.</summary>
    internal string Description =>
        Headers.Get("Message-Id") is { Length: > 0 and < 300 } id ? $"{Origin} {id}" : Origin;

    public void Dispose() => Held.Dispose();

    /// <summary>The same bytes with more flags and keywords, by their IMAP names. It owns nothing.</summary>
    internal Message WithFlags(IReadOnlyList<string> names) => names is [] ? this : new Message(Held)
    {
        IsHeaderOnly = IsHeaderOnly,
        Flags = Flags | FlagsNamed(names),
        Keywords = [.. Keywords, .. names],
        Arrived = Arrived,
        EnvelopeSender = EnvelopeSender,
        Origin = Origin,
    };

    /// <summary>The flag that a name such as <c>\Seen</c> stands for, if any.</summary>
    internal static MessageFlags FlagNamed(string name) => name.ToLowerInvariant() switch
    {
        @"\seen" => MessageFlags.Seen,
        @"\answered" => MessageFlags.Answered,
        @"\flagged" => MessageFlags.Flagged,
        @"\draft" => MessageFlags.Draft,
        @"\deleted" => MessageFlags.Deleted,
        _ => MessageFlags.None,
    };

    internal static MessageFlags FlagsNamed(IEnumerable<string> names) =>
        names.Aggregate(MessageFlags.None, (all, name) => all | FlagNamed(name));

    // RFC 9051 9, flag-keyword.
    internal static bool IsKeyword(string text) => text.Length is > 0 and <= MailLimits.KeywordLength
        && text.All(character => character is > ' ' and <= '~' && !"(){%*\"\\]".Contains(character));

    private MailException NoteBodyWanted()
    {
        IsBodyWanted = true;
        return new MailException(BodyMissing);
    }
}
