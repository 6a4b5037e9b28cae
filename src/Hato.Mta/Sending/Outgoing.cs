using System.Text;
using System.Text.RegularExpressions;
using Hato.Configuration;
using Hato.Mail;
using Hato.Mail.Authentication.Signatures;
using Hato.Mail.Content;
using Hato.Mail.Resolving;
using Hato.Mta.Configuration;
using Hato.Mta.Routing;

namespace Hato.Mta.Sending;

/// <summary>
/// Readies a message to leave: signs the site's own mail, and marks, seals and rewrites the sender of what it forwards.
/// </summary>
internal sealed partial class Outgoing(MtaSettings settings, Srs srs)
{
    private readonly Signer[] signers = Array.ConvertAll(
        settings.Sending.Keys, key =>
            new Signer(SigningKey.Parse(SavedText.Read(key.Path), key.Path), key.Domain, key.Selector));

    /// <param name="received">The message.</param>
    /// <param name="forwarder">The local address that sends it on, or nothing.</param>
    public ReceivedMessage Prepare(ReceivedMessage received, string forwarder)
    {
        using var mended = new Message(WithoutBareReturns(received.Content));
        var domain = DomainName.Of(received.Sender);
        var isStrangers = !received.IsOwn && domain != "" && !settings.LocalDomains.Contains(domain);
        var sender = isStrangers ? srs.Forward(received.Sender, settings.MailDomain) : received.Sender;

        // A stranger's mail is never signed, whatever its From says.
        var proof = signers is [] || !CanBeSigned(mended) ? ""
            : received.IsOwn ? SignaturesFor(mended)
            : SealFor(mended, DomainName.Of(forwarder));
        return received with
        {
            Envelope = received.Envelope with { Sender = sender },
            Content = mended.Content.Under(proof + (forwarder == "" ? "" : $"Delivered-To: {forwarder}\n")),
        };
    }

    /// <summary>
    /// Some servers take a CR alone for a line end, so none is sent: it becomes a space (RFC 5321 2.3.8).
    /// </summary>
    private static MessageContent WithoutBareReturns(MessageContent content)
    {
        var (window, copied) = (content.OpenWindow(), 0L);
        if (window.Find("\r"u8, 0, content.Length) < 0)
            return content.Share();
        using var mended = new ContentBuilder(content.Length, mostInMemory: MtaLimits.InMemoryBytes);
        for (long at; (at = window.Find("\r"u8, copied, content.Length)) >= 0; copied = at + 1)
        {
            window.CopyTo(mended, copied, at);
            mended.Write(window.Matches(at, "\r\n"u8) ? [] : " "u8);
        }

        window.CopyTo(mended, copied, content.Length);
        return mended.Finish();
    }

    private static bool CanBeSigned(Message message) =>
        message.Headers.Length < MailLimits.HeaderBytes && message.Headers.Contains("From");

    [GeneratedRegex(@";\s*arc=(\w+)")]
    private static partial Regex ArcResult();

    private string SignaturesFor(Message message) => message.Headers.GetAddresses("From") is [var author, ..]
        ? string.Concat(signers.Where(signer => DomainName.IsWithin(DomainName.Of(author), signer.Domain))
            .Select(signer => signer.SignWithDkim(message)))
        : "";

    // A seal says what was found when the message came in. Any other field in this server's name was removed then.
    private string SealFor(Message message, string domain)
    {
        var headers = message.Headers;
        var results = headers.Named("Authentication-Results")
            .Select(field => Encoding.Latin1.GetString(headers.RawValue(field)).Trim())
            .FirstOrDefault(value => value.StartsWith($"{settings.HostName};", StringComparison.Ordinal));

        // RFC 8617 has only RSA.
        var signer = signers.Where(each => each.Key.Type == "rsa")
            .OrderByDescending(each => DomainName.IsWithin(domain, each.Domain)).FirstOrDefault();
        if (!settings.Sending.SealsWithArc || signer is null || results is null || !Ascii.IsValid(results))
            return "";
        return ArcResult().Match(results).Groups[1].Value switch
        {
            "pass" => signer.SealWithArc(message, results, isChainWhole: true),
            "fail" => signer.SealWithArc(message, results, isChainWhole: false),

            // Seals that were not checked, or could not be, can be neither vouched for nor called broken.
            _ when Arc.ChainOf(new SignedText(message)) is not [] => "",
            _ => signer.SealWithArc(message, results, isChainWhole: true),
        };
    }
}
