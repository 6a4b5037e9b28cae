using System.Text.RegularExpressions;
using Hato.Configuration;
using Hato.Mail;
using Hato.Mail.Authentication;
using Hato.Mail.Authentication.Policy;
using Hato.Mail.Authentication.Signatures;
using Hato.Mail.Authentication.Spf;
using Hato.Mail.Headers;
using Hato.Mail.Resolving;
using Hato.Mta.Configuration;
using Hato.Mta.Routing;

namespace Hato.Mta.Receiving;

/// <summary>Decides whose mail the server takes, and for whom.</summary>
internal sealed partial class Reception(ServerContext context) : IMessageReceiver
{
    public MtaSettings Settings => context.Settings;

    private ReceivingSettings Policy => Settings.Receiving;

    /// <summary>Looks a client up in the block lists, before it is greeted.</summary>
    public async Task<SmtpAnswer?> CheckClient(Client client)
    {
        if (client.Service != Service.Smtp || Policy.OnListing == Enforcement.Off || Policy.IsLocal(client.Address)
            || client.MayRelay(Settings))
        {
            return null;
        }

        client.Listings.AddRange(await Task.WhenAll(
            Policy.BlockLists.Select(zone => BlockList.CheckAsync(client.Address!, zone, context.Resolver))));
        foreach (var trouble in client.Listings.Where(finding => finding.Result == AuthResult.PermError))
            context.Log.Error(trouble.Reason);
        return client.Listings.Find(finding => finding.Result == AuthResult.Fail) is { } listing
            && Rejects(Policy.OnListing, client)
            ? Refuse(client, "block-list", new(554, "5.7.1", listing.Reason))
            : null;
    }

    public async Task<SmtpAnswer?> CheckSender(Client client, string sender)
    {
        if (!Rejects(Policy.OnSpf, client))
            return null;
        var envelope = new Envelope { Sender = sender, Client = client.Address, Helo = client.Helo };
        return await SpfCheck.RunAsync(envelope, context.Resolver.Within(MailLimits.DnsForMessage)) switch
        {
            { Result: AuthResult.Fail } found =>
                Refuse(client, "spf", new(550, "5.7.23", $"SPF failed: {found.Reason}")),
            { Result: AuthResult.TempError } found => Refuse(client, "spf", new(451, "4.7.24", found.Reason)),
            _ => null,
        };
    }

    public SmtpAnswer? CheckRecipient(Client client, string sender, string recipient)
    {
        if (!context.Router.IsLocal(recipient) && !client.MayRelay(Settings))
            return Refuse(client, "relay", new(550, "5.7.1", $"<{recipient}>: Relaying is not allowed"));
        try
        {
            var targets = context.Router.Expand(Target.For(recipient));
            return !targets.TrueForAll(target => target.Kind is TargetKind.Unknown or TargetKind.Loop) ? null
                : Refuse(client, "recipient", targets[0].Kind == TargetKind.Unknown
                    ? new(550, "5.1.1", $"<{recipient}>: There is no such user here")
                    : new(550, "5.4.6", $"<{recipient}>: The address leads only back to itself"));
        }
        catch (Exception failure) when (KnownFailures.IsExpected(failure))
        {
            context.Log.Error($"cannot route {recipient}: {failure.Message}");
            return new(451, "4.3.0", $"<{recipient}>: The address cannot be looked up now");
        }
    }

    public async Task<SmtpAnswer[]> Take(Client client, ReceivedMessage received, IReadOnlyList<string> recipients)
    {
        // Off the thread that reads from every client, since checking a large message takes a while.
        await Task.Yield();
        var message = new Message(received.Content) { Envelope = received.Envelope };
        if (message.Headers.Named("Received").Count() > Policy.Hops)
            return [Refuse(client, "hops", new(554, "5.4.6", "It has made too many hops, and is probably in a loop"))];

        // Past that, a forged field could stand unseen.
        if (message.Headers.Length >= MailLimits.HeaderBytes)
            return [Refuse(client, "size", new(552, "5.3.4", "Its header is too large"))];
        var (results, refusal) = await Authenticate(client, message);
        if (refusal is not null)
            return [refusal];

        // The server in front of an LMTP listener has the same name, and has done this itself.
        var forged = client.Service == Service.Lmtp ? [] : Forged(message.Headers).ToList();
        var field = results is []
            ? ""
            : $"Authentication-Results: {Settings.HostName};\n\t{string.Join(";\n\t", results)}\n";
        using var stamped = field == "" && forged is []
            ? null
            : received with { Content = received.Content.Under(field, forged) };
        context.Log.Arrival(
            received, $"client={client} helo={client.Helo}{(client.User is null ? "" : $" user={client.User}")}");
        Target[] targets = [.. recipients.Select(Target.For)];
        return await Acceptance.Take(
            context, stamped ?? received, client.Service == Service.Lmtp ? [.. targets.Chunk(1)] : [targets]);
    }

    // A value that came from the sender cannot be allowed to say anything else.
    private static string Result(string method, Finding finding, string property, string? value = null) =>
        $"{method}={finding.Word}"
            + ((value ?? finding.Domain) is { } name && DomainName.IsHostName(name) ? $" {property}={name}" : "");

    [GeneratedRegex(@"\((?>[^()\\]|\\.|(?<depth>\()|(?<-depth>\)))*(?(depth)(?!))\)|[""\\]", RegexOptions.Singleline)]
    private static partial Regex CommentOrQuote();

    /// <summary>The results that claim to be this server's (RFC 8601 5).</summary>
    private IEnumerable<HeaderField> Forged(HeaderBlock headers) =>
        headers.Named("Authentication-Results").Where(field =>
        headers.RawValue(field).Length > MailLimits.ParsedFieldBytes
        || DomainName.Normalize(CommentOrQuote().Replace(headers.Decode(field), match => match.Length > 1 ? " " : "")
            .Trim().Split(';', ' ', '\t', '/')[0]) == Settings.HostName);

    private bool Rejects(Enforcement enforcement, Client client) =>
        enforcement == Enforcement.Reject && client.Service == Service.Smtp && !client.MayRelay(Settings);

    private SmtpAnswer Refuse(Client client, string reason, SmtpAnswer answer)
    {
        context.Log.Rejection($"{client}", reason, answer.Text);
        return answer;
    }

    private async Task<(List<string> Results, SmtpAnswer? Refusal)> Authenticate(Client client, Message message)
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
                return ([], Refuse(client, "dkim", new(550, "5.7.20", $"DKIM failed: {bad.Reason}")));
            }
        }

        if (Policy.OnDmarc == Enforcement.Off)
            return (results, null);
        var dmarc = await checks.Dmarc;
        results.Add(Result("dmarc", dmarc, "header.from"));
        return (results, !Rejects(Policy.OnDmarc, client) ? null : dmarc switch
        {
            { Result: AuthResult.Fail, Policy: DmarcPolicy.Reject } =>
                Refuse(client, "dmarc", new(550, "5.7.26", $"DMARC failed: {dmarc.Reason}")),
            { Result: AuthResult.TempError, Policy: null or DmarcPolicy.Reject } =>
                Refuse(client, "dmarc", new(451, "4.7.26", dmarc.Reason)),

            // Or a second From would be a way round every domain's policy.
            { Result: AuthResult.PermError }
                when message.Headers.Named("From").Count() > 1 || message.Headers.GetAddresses("From").Count > 1 =>
                Refuse(client, "dmarc", new(550, "5.7.26", $"DMARC failed: {dmarc.Reason}")),
            _ => null,
        });
    }
}
