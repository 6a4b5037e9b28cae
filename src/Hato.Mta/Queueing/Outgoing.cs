using Hato.Configuration;
using Hato.Mail;
using Hato.Mail.Authentication.Signatures;
using Hato.Mail.Content;
using Hato.Mail.Resolving;
using Hato.Mta.Configuration;
using Hato.Mta.Routing;

namespace Hato.Mta.Queueing;

/// <summary>
/// Readies a message to leave: signs the site's own mail, and rewrites the sender of what it forwards.
/// </summary>
internal sealed class Outgoing(MtaSettings settings, Srs srs)
{
    private readonly Signer[] signers = Array.ConvertAll(
        settings.Sending.Keys, key =>
            new Signer(SigningKey.Parse(SavedText.Read(key.Path), key.Path), key.Domain, key.Selector));

    public ReceivedMessage Prepare(ReceivedMessage received)
    {
        using var mended = new Message(WithoutBareReturns(received.Content));
        var domain = DomainName.Of(received.Sender);
        var isStrangers = !received.IsOwn && domain != "" && !settings.LocalDomains.Contains(domain);
        return received with
        {
            Envelope = received.Envelope with
            {
                Sender = isStrangers
                ? srs.Forward(received.Sender, settings.MailDomain)
                : received.Sender
            },

            // A stranger's mail is never signed, whatever its From says.
            Content = mended.Content.Under(received.IsOwn ? SignaturesFor(mended) : ""),
        };
    }

    /// <summary>
    /// Some servers take a CR alone for a line end, so none is sent: it becomes a space (RFC 5321 2.3.8).
    /// </summary>
    private static MessageContent WithoutBareReturns(MessageContent content)
    {
        using var mended = new ContentBuilder(content.Length);
        var (window, copied) = (content.OpenWindow(), 0L);
        for (long at; (at = window.Find("\r"u8, copied, content.Length)) >= 0; copied = at + 1)
        {
            window.CopyTo(mended, copied, at);
            mended.Write(window.Matches(at, "\r\n"u8) ? [] : " "u8);
        }

        window.CopyTo(mended, copied, content.Length);
        return mended.Finish();
    }

    private string SignaturesFor(Message message) =>
        message.Headers.GetAddresses("From") is [var author, ..] && message.Headers.Length < MailLimits.HeaderBytes
            ? string.Concat(signers.Where(signer => DomainName.IsWithin(DomainName.Of(author), signer.Domain))
                .Select(signer => signer.SignWithDkim(message)))
            : "";
}
