using Hato.Mail.Content;

namespace Hato.Mail.Smtp;

/// <summary>A message for some recipients, and what a server has said so far. That stands if it then hangs up.</summary>
internal sealed class SmtpOffer(MessageContent content, string sender, string[] recipients)
{
    public MessageContent Content => content;

    public string Sender => sender;

    public string[] Recipients => recipients;

    /// <summary>The last word on each recipient, or null where there is none yet.</summary>
    public SmtpReply?[] Replies { get; } = new SmtpReply?[recipients.Length];

    /// <summary>Whether the server may have the message for recipients on whom it has not had its last word.</summary>
    public bool IsInDoubt { get; set; }
}
