using Hato.Configuration;
using Hato.Mail;
using Hato.Mta.Configuration;
using Hato.Mta.Routing;

namespace Hato.Mta.Receiving;

/// <summary>Decides whose mail the server takes, and for whom.</summary>
internal sealed class Reception(ServerContext context) : IMessageReceiver
{
    private static readonly SmtpAnswer TooManyHops =
        new(554, "5.4.6", "It has made too many hops, and is probably in a loop");

    private readonly SenderVerification verification = new(context);

    public MtaSettings Settings => context.Settings;

    public Gatekeeping Gate { get; } = new(context);

    private ReceivingSettings Policy => Settings.Receiving;

    public Task<SmtpAnswer?> CheckSender(Client client, string sender) => client.User is null
        ? Gate.CheckSender(client, sender)
        : Task.Run(() => sender == "" ? null : CheckOwnership(client, [sender], 553, "the sender"));

    public async Task<SmtpAnswer?> CheckRecipient(Client client, string sender, string recipient) =>
        await Gate.CountRecipient(client) ?? Route(client, recipient)
        ?? await Gate.Greylist(client, sender, recipient) ?? await CountForLogin(client);

    public async Task<SmtpAnswer[]> Take(Client client, ReceivedMessage received, IReadOnlyList<string> recipients)
    {
        // Off the thread that reads from every client, since checking a large message takes a while.
        await Task.Yield();
        using var message = Completion.Mend(received, client, Settings);
        if (message.Headers.Named("Received").Count() > Policy.Hops)
            return [context.Refuse(client, "hops", TooManyHops)];

        // Past that, a forged field could stand unseen.
        if (message.Headers.Length >= MailLimits.HeaderBytes)
            return [context.Refuse(client, "size", new(552, "5.3.4", "Its header is too large"))];
        var (results, refusal) = await verification.CheckAsync(client, message);
        if (client.User is not null)
            refusal = CheckOwnership(client, message.Headers.GetAddresses("From").DefaultIfEmpty(""), 550, "From");
        if (refusal is not null)
            return [refusal];

        // The server in front of an LMTP listener has the same name, and has done this itself.
        var forged = client.Service == Service.Lmtp ? [] : verification.Forged(message.Headers).ToList();
        var field = results is []
            ? ""
            : $"Authentication-Results: {Settings.HostName};\n\t{string.Join(";\n\t", results)}\n";
        using var stamped = received with
        {
            Content = field == "" && forged is [] ? message.Content.Share() : message.Content.Under(field, forged),
        };
        context.Log.Arrival(
            received, $"client={client} helo={client.Helo}{(client.User is null ? "" : $" user={client.User}")}");
        Target[] targets = [.. recipients.Select(Target.For)];
        return await Acceptance.Take(
            context, stamped, client.Service == Service.Lmtp ? [.. targets.Chunk(1)] : [targets]);
    }

    private SmtpAnswer? Route(Client client, string recipient)
    {
        if (!context.Router.IsLocal(recipient) && !client.MayRelay(Settings))
            return context.Refuse(client, "relay", new(550, "5.7.1", $"<{recipient}>: Relaying is not allowed"));
        try
        {
            var targets = context.Router.Expand(Target.For(recipient));
            return !targets.TrueForAll(target => target.Kind is TargetKind.Unknown or TargetKind.Loop) ? null
                : context.Refuse(client, "recipient", targets[0].Kind == TargetKind.Unknown
                    ? new(550, "5.1.1", $"<{recipient}>: There is no such user here")
                    : new(550, "5.4.6", $"<{recipient}>: The address leads only back to itself"));
        }
        catch (Exception failure) when (KnownFailures.IsExpected(failure))
        {
            return CannotRoute(recipient, failure);
        }
    }

    private SmtpAnswer CannotRoute(string address, Exception failure)
    {
        context.Log.Error($"cannot route {address}: {failure.Message}");
        return new(451, "4.3.0", $"<{address}>: The address cannot be looked up now");
    }

    private async Task<SmtpAnswer?> CountForLogin(Client client) =>
        client.User is { } user && Policy.LoginRecipients is { } rate
        && !await context.State.Throttles.TryCountAsync($"sent by {user}", rate)
            ? context.Refuse(client, "login-rate", new(
                450, "4.7.1", $"{user} may send to {rate.Count} recipients an hour; try again later"))
            : null;

    private SmtpAnswer? CheckOwnership(Client client, IEnumerable<string> addresses, int code, string part)
    {
        foreach (var address in addresses.Where(_ => Policy.OnLoginSender != Enforcement.Off))
        {
            try
            {
                if (context.Router.IsOwnedBy(address, client.User!))
                    continue;
            }
            catch (Exception failure) when (KnownFailures.IsExpected(failure))
            {
                var later = CannotRoute(address, failure);
                return Policy.OnLoginSender == Enforcement.Reject ? later : null;
            }

            var fault = $"<{address}>, in {part}, is not an address of {client.User}";
            if (Policy.OnLoginSender == Enforcement.Reject)
                return context.Refuse(client, "login-sender", new(code, "5.7.1", fault));
            context.Log.Notice($"recorded client={client} reason=login-sender ({fault})");
            break;
        }

        return null;
    }
}
