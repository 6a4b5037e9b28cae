using Hato.Mail;
using Hato.Spam.Tokens;

namespace Hato.Spam.Learning;

/// <summary>What is kept of a message that has been trained.</summary>
internal sealed record Example(MessageDigest Identity, bool IsSpam, uint[] Features)
{
    private readonly int inBody = Feature.CountInBody(Features);

    /// <summary>Its features in the header, or with 0 in the body.</summary>
    public ReadOnlySpan<uint> In(uint zone) => zone == 0 ? Features.AsSpan(0, inBody) : Features.AsSpan(inBody);
}

/// <summary>A change to what a model knows of one message: its class, or null to forget it.</summary>
internal sealed record Lesson(MessageDigest Identity, bool? IsSpam, uint[] Features)
{
    public static Lesson Of(Message message, bool? isSpam, Tokenizer tokenizer)
    {
        // A message is the same one with an mbox's From line before it, or with the classifier's own fields.
        var start = message.Headers.Fields is [var first, ..] ? first.Start : 0;
        var identity = MessageDigest.Of(message, SpamFields.Names, start, message.Headers.Length + Tokenizer.MostBytes);
        return new(identity, isSpam, isSpam is null ? [] : tokenizer.Find(message));
    }
}
