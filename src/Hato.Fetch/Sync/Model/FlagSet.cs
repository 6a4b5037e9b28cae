using Hato.Mail;

namespace Hato.Fetch.Sync.Model;

/// <summary>Flags and keywords by their IMAP names, in which case does not count.</summary>
internal readonly record struct FlagSet
{
    // IMAP has a keyword for what a maildir has a flag for (RFC 5788).
    private const string Forwarded = "$Forwarded";

    private static readonly StringComparer AnyCase = StringComparer.OrdinalIgnoreCase;

    // Nearly all mail has no keywords, and then shares one of these.
    private static readonly FlagSet[] Plain =
    [
        .. Enumerable.Range(0, (int)MessageFlags.Passed * 2).Select(bits => Of(Enum.GetValues<MessageFlags>()
            .Where(flag => ((MessageFlags)bits & flag) != 0)
            .Select(flag => flag == MessageFlags.Passed ? Forwarded : $@"\{flag}"))),
    ];

    private readonly string? text;

    private FlagSet(string text) => this.text = text;

    public static FlagSet Deleted => Plain[(int)MessageFlags.Deleted];

    public bool IsEmpty => string.IsNullOrEmpty(text);

    public bool IsDeleted => !(this & Deleted).IsEmpty;

    public string[] Names => IsEmpty ? [] : text!.Split(' ');

    public FlagSet Keywords => Of(Names.Where(Message.IsKeyword));

    /// <summary>The keywords but for the one that a maildir has a flag for.</summary>
    public FlagSet OwnKeywords => Keywords - Plain[(int)MessageFlags.Passed];

    public MessageFlags Flags => Message.FlagsNamed(Names)
        | (Names.Contains(Forwarded, AnyCase) ? MessageFlags.Passed : MessageFlags.None);

    public static FlagSet operator |(FlagSet one, FlagSet other) =>
        other.IsEmpty || one == other ? one : Of(one.Names.Concat(other.Names));

    public static FlagSet operator &(FlagSet one, FlagSet other) =>
        one.IsEmpty || one == other ? one : Of(one.Names.Intersect(other.Names, AnyCase));

    public static FlagSet operator -(FlagSet one, FlagSet other) =>
        one == other ? default : one.IsEmpty || other.IsEmpty ? one : Of(one.Names.Except(other.Names, AnyCase));

    public static FlagSet Of(MessageFlags flags, IReadOnlyList<string> keywords) =>
        keywords.Count == 0 ? Plain[(int)flags] : Of(Plain[(int)flags].Names.Concat(keywords));

    /// <summary>Reads what <see cref="ToString"/> wrote.</summary>
    public static FlagSet Parse(string text) => new(text);

    /// <summary>Gives a message these and no others.</summary>
    public void SetOn(Message message) => (message.Flags, message.Keywords) = (Flags, OwnKeywords.Names);

    public bool Equals(FlagSet other) => AnyCase.Equals(ToString(), other.ToString());

    public override int GetHashCode() => AnyCase.GetHashCode(ToString());

    public override string ToString() => text ?? "";

    private static FlagSet Of(IEnumerable<string> names) =>
        new(string.Join(' ', names.Distinct(AnyCase).Order(AnyCase)));
}

/// <summary>Flags to be set and cleared. All others stay as they are, whoever changes them meanwhile.</summary>
internal readonly record struct FlagChange(FlagSet Added, FlagSet Removed)
{
    public bool IsEmpty => Added.IsEmpty && Removed.IsEmpty;

    public static FlagChange Between(FlagSet before, FlagSet after) => new(after - before, before - after);

    public FlagSet ApplyTo(FlagSet flags) => (flags - Removed) | Added;

    public FlagChange Reverse() => new(Removed, Added);

    public override string ToString() =>
        string.Join(' ', Added.Names.Select(name => $"+{name}").Concat(Removed.Names.Select(name => $"-{name}")));
}
