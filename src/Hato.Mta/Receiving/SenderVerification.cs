using System.Text.RegularExpressions;
using Hato.Mail;
using Hato.Mail.Authentication;
using Hato.Mail.Authentication.Policy;
using Hato.Mail.Authentication.Signatures;
using Hato.Mail.Headers;
using Hato.Mail.Resolving;
using Hato.Mta.Configuration;

namespace Hato.Mta.Receiving;

/// <summary>Checks a message's SPF, DKIM, ARC and DMARC, for Authentication-Results (RFC 8601) or a refusal.</summary>
internal sealed partial class SenderVerification(ServerContext context)
{
    private MtaSettings Settings => context.Settings;

    private ReceivingSettings Policy => Settings.Receiving;

    /// <summary>The results that claim to be this server's (RFC 8601 5).</summary>
    public IEnumerable<HeaderField> Forged(HeaderBlock headers) =>
        headers.Named("Authentication-Results").Where(field =>
        headers.RawValue(field).Length > MailLimits.ParsedFieldBytes
        || DomainName.Normalize(CommentOrQuote().Replace(headers.Decode(field), match => match.Length > 1 ? " " : "")
            .Trim().Split(';', ' ', '\t', '/')[0]) == Settings.HostName);

    public async Task<(List<string> Results, SmtpAnswer? Refusal)> CheckAsync(Client client, Message message)
    {
        if (client.Service != Service.Smtp)
            return ([], null);
        var checks = new SenderChecks(message, context.Resolver);
        var results = client.Listings.ConvertAll(finding => Result("x-block-list", finding, "policy.zone"));
        if (Policy.OnSpf != Enforcement.Off)
            results.Add(Result("spf", await checks.Spf, message.Envelope.Sender == "" ? "smtp.helo" : "smtp.mailfrom"));
        if (Policy.OnDkim != Enforcement.Off)
        {
            var signatures = await checks.Dkim;
            results.AddRange(signatures.Select(
                each => Result("dkim", each, "header.d") + (each.Selector is { } name ? $" header.s={name}" : ""))
                .DefaultIfEmpty("dkim=none"));
            if (await checks.Arc is { Result: not AuthResult.None } chain)
                results.Add($"arc={chain.Word}");
            if (Rejects(Policy.OnDkim, client)
                && signatures.MinBy(each => each.State) is { State: SignatureState.Invalid } bad)
            {
                return ([], context.Refuse(client, "dkim", new(550, "5.7.20", $"DKIM failed: {bad.Reason}")));
            }
        }

        if (Policy.OnDmarc == Enforcement.Off)
            return (results, null);
        var dmarc = await checks.Dmarc;
        results.Add(Result("dmarc", dmarc, "header.from"));
        return (results, !Rejects(Policy.OnDmarc, client) ? null : dmarc switch
        {
            { Result: AuthResult.Fail, Policy: DmarcPolicy.Reject } =>
                context.Refuse(client, "dmarc", new(550, "5.7.26", $"DMARC failed: {dmarc.Reason}")),
            { Result: AuthResult.TempError, Policy: null or DmarcPolicy.Reject } =>
                context.Refuse(client, "dmarc", new(451, "4.7.26", dmarc.Reason)),

            // Or a second From would be a way round every domain's policy.
            { Result: AuthResult.PermError }
                when message.Headers.Named("From").Count() > 1 || message.Headers.GetAddresses("From").Count > 1 =>
                context.Refuse(client, "dmarc", new(550, "5.7.26", $"DMARC failed: {dmarc.Reason}")),
            _ => null,
        });
    }

    // A value that came from the sender cannot be allowed to say anything else.
    private static string Result(string method, Finding finding, string property, string? value = null) =>
        $"{method}={finding.Word}"
            + ((value ?? finding.Domain) is { } name && DomainName.IsHostName(name) ? $" {property}={name}" : "");

    [GeneratedRegex(@"\((?>[^()\\]|\\.|(?<depth>\()|(?<-depth>\)))*(?(depth)(?!))\)|[""\\]", RegexOptions.Singleline)]
    private static partial Regex CommentOrQuote();

    private bool Rejects(Enforcement enforcement, Client client) =>
        enforcement == Enforcement.Reject && client.IsStranger(Settings);
}
