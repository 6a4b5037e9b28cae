using Hato.Mail;
using Hato.Mail.Network;
using Hato.Mail.Smtp;
using Hato.Mta.Routing;

namespace Hato.Mta.Delivering;

/// <summary>Hands mail for default folders to a mail store, such as Dovecot, which adds its own Return-Path.</summary>
internal sealed class LmtpTransport(ServerAccount server, string ownName) : IDeliverer
{
    public IReadOnlyList<Disposition> Deliver(IReadOnlyList<DeliveryRequest> requests)
    {
        using var client = new SmtpSender(server) { OwnName = ownName };
        string? failure = null;
        return [.. requests.Select(request =>
        {
            try
            {
                return failure is null
                    ? Disposition.Of(Offer(client, request), "the mail store")
                    : new(Fate.Deferred, failure);
            }
            catch (MailException trouble)
            {
                return new Disposition(Fate.Deferred, failure = trouble.Message);
            }
        })];
    }

    public void Dispose()
    {
    }

    // A store of the system's users may know them only by name.
    private static SmtpReply Offer(SmtpSender client, DeliveryRequest request)
    {
        var (received, name, address) = (request.Received!, request.Target.Name, AddressOf(request.Target));
        var reply = OfferTo(address);
        var isUnknown = reply is { Stage: SmtpStage.Recipient or SmtpStage.Unsent, Code: >= 500 and not 552 }
            && reply.Lines[0] is not [_, '.', '2', '.', ..];
        return isUnknown && name != address ? OfferTo(name) : reply;

        SmtpReply OfferTo(string recipient) =>
            client.Offer(received.Content, received.Sender, [recipient], CancellationToken.None)[0];
    }

    /// <summary>The user's own name, with the tag and in the domain that the mail came by.</summary>
    private static string AddressOf(Target target)
    {
        var (name, home) = MailPath.Split(target.Name);
        var tag = target.Tag == "" || name.Contains('+') ? "" : $"+{target.Tag}";
        return (home ?? MailPath.Split(target.Address).Domain) is { } domain ? MailPath.Join(name + tag, domain) : name;
    }
}
