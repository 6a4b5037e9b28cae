using Hato.Mail;
using Hato.Spam.Tokens;

namespace Hato.Spam.Learning;

/// <summary>What is kept of a message that has been trained.</summary>
internal sealed record Example(MessageDigest Identity, bool IsSpam, uint[] Features, Provenance Provenance)
{
    private readonly int inBody = Feature.CountInBody(Features);

    public int Sign => IsSpam ? 1 : -1;

    public Holding Holding => new(Identity, Provenance.Time, Provenance.Sender, (ushort)Features.Length, IsSpam);

    /// <summary>Its features in the header, or with 0 in the body.</summary>
    public ReadOnlySpan<uint> In(uint zone) => zone == 0 ? Features.AsSpan(0, inBody) : Features.AsSpan(inBody);
}

/// <summary>A change to what a model knows of one message: its class, or null to forget it.</summary>
internal sealed record Lesson(MessageDigest Identity, bool? IsSpam, uint[] Features, Provenance Provenance)
{
    public Example? Example => IsSpam is { } isSpam ? new(Identity, isSpam, Features, Provenance) : null;

    public static Lesson Of(Message message, bool? isSpam, Tokenizer tokenizer) => isSpam is null
        ? Forgetting(IdentityOf(message))
        : new(IdentityOf(message), isSpam, tokenizer.Find(message), Provenance.Of(message));

    public static Lesson Of(Example example) =>
        new(example.Identity, example.IsSpam, example.Features, example.Provenance);

    public static Lesson Forgetting(MessageDigest identity) => new(identity, null, [], Provenance.Unknown(0));

    /// <summary>It is the same with an mbox's From line before it, or with the classifier's own fields.</summary>
    public static MessageDigest IdentityOf(Message message)
    {
        var start = message.Headers.Fields is [var first, ..] ? first.Start : 0;
        return MessageDigest.Of(message, SpamFields.Names, start, message.Headers.Length + Tokenizer.MostBytes);
    }

    /// <summary>What it does to a model that holds the message as a class, or with null does not hold it.</summary>
    public LessonOutcome OutcomeOn(bool? held) =>
        held == IsSpam ? LessonOutcome.Unchanged
        : IsSpam is null ? LessonOutcome.Forgotten
        : held is null ? LessonOutcome.Learned
        : LessonOutcome.Corrected;
}

internal enum LessonOutcome
{
    Learned,
    Corrected,
    Forgotten,
    Unchanged,
}
