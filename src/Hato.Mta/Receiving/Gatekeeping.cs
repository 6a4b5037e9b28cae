using Hato.Mail;
using Hato.Mail.Authentication;
using Hato.Mail.Authentication.Policy;
using Hato.Mail.Authentication.Spf;
using Hato.Mta.Admission;
using Hato.Mta.Configuration;

namespace Hato.Mta.Receiving;

/// <summary>What a stranger must get past before the data: limits by network, block lists, SPF and greylisting.</summary>
internal sealed class Gatekeeping(ServerContext context)
{
    private ReceivingSettings Policy => context.Settings.Receiving;

    /// <summary>Before it is greeted.</summary>
    public async Task<SmtpAnswer?> CheckClient(Client client)
    {
        if (await Count(client, "connections", Policy.NetworkConnections, 421, "4.7.0") is { } refusal)
            return refusal;
        if (Policy.OnListing == Enforcement.Off || !IsScreened(client))
            return null;

        client.Listings.AddRange(await Task.WhenAll(
            Policy.BlockLists.Select(zone => BlockList.CheckAsync(client.Address!, zone, context.Resolver))));
        foreach (var trouble in client.Listings.Where(finding => finding.Result == AuthResult.PermError))
            context.Log.Error(trouble.Reason);
        return client.Listings.Find(finding => finding.Result == AuthResult.Fail) is { } listing
            && Policy.OnListing == Enforcement.Reject
            ? context.Refuse(client, "block-list", new(554, "5.7.1", listing.Reason))
            : null;
    }

    public async Task<SmtpAnswer?> CheckSender(Client client, string sender)
    {
        if (await Count(client, "messages", Policy.NetworkMessages, 450, "4.7.1") is { } refusal)
            return refusal;
        var rejects = Policy.OnSpf == Enforcement.Reject && client.IsStranger(context.Settings);
        if (!rejects && (Policy.OnSpf == Enforcement.Off || Policy.GreylistDelay is null || !IsScreened(client)))
            return null;

        var envelope = new Envelope { Sender = sender, Client = client.Address, Helo = client.Helo };
        var found = await SpfCheck.RunAsync(envelope, context.Resolver.Within(MailLimits.DnsForMessage));
        client.PermittedDomain = found.Result == AuthResult.Pass ? found.Domain : null;
        return !rejects ? null : found.Result switch
        {
            AuthResult.Fail => context.Refuse(client, "spf", new(550, "5.7.23", $"SPF failed: {found.Reason}")),
            AuthResult.TempError => context.Refuse(client, "spf", new(451, "4.7.24", found.Reason)),
            _ => null,
        };
    }

    /// <summary>Before the recipient is looked up, so that guessing at names counts too.</summary>
    public Task<SmtpAnswer?> CountRecipient(Client client) =>
        Count(client, "recipients", Policy.NetworkRecipients, 450, "4.7.1");

    public async Task<SmtpAnswer?> Greylist(Client client, string sender, string recipient)
    {
        if (Policy.GreylistDelay is not { } delay || !IsScreened(client))
            return null;

        // A large sender tries again from another of its networks.
        var origin = client.PermittedDomain ?? $"{Networks.SiteOf(client.Address)}";
        try
        {
            var greylisting = new Greylisting(context.State.Greylist, delay, TimeProvider.System);
            return await greylisting.FindWaitAsync(origin, sender, recipient) is { } wait
                ? context.Refuse(client, "greylist", new(
                    450, "4.7.1", $"<{recipient}>: Greylisted; try again in {Math.Ceiling(wait.TotalSeconds)} seconds"))
                : null;
        }
        catch (Exception failure) when (MailException.IsExpected(failure))
        {
            // When in doubt, deliver.
            context.Log.Error($"{client} was not greylisted: {failure.Message}");
            return null;
        }
    }

    private bool IsScreened(Client client) => client.IsStranger(context.Settings) && !Policy.IsLocal(client.Address);

    private async Task<SmtpAnswer?> Count(Client client, string what, Rate? rate, int code, string status) =>
        rate is not null && IsScreened(client)
        && !await context.State.Throttles.TryCountAsync($"{what} {Networks.SiteOf(client.Address)}", rate)
            ? context.Refuse(client, "rate", new(code, status, $"Too many {what} from your network; try again later"))
            : null;
}
