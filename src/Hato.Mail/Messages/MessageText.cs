namespace Hato.Mail;

/// <summary>The text that a reader of a message would see.</summary>
internal static class MessageText
{
    /// <summary>
    /// Each text part, out of its transfer encoding and charset. Broken MIME gives the body as it stands.
    /// </summary>
    public static IReadOnlyList<string> Parts(Message message) =>
        [.. MimePart.Of(message, MailLimits.ParsedBytes).Where(part => part.IsText).Select(part => part.ReadText())];
}
