using Hato.Delivery.Destinations;
using Hato.Mail;
using Hato.Mail.Network;

namespace Hato.Mta.Delivering;

/// <summary>Hands mail for default folders to a mail store, such as Dovecot, which adds its own Return-Path.</summary>
internal sealed class LmtpTransport(ServerAccount server, string ownName) : IDeliverer
{
    public IReadOnlyList<Disposition> Deliver(IReadOnlyList<DeliveryRequest> requests)
    {
        using var client = new Relay(server, allowsRemote: true) { OwnName = ownName };
        string? failure = null;
        return [.. requests.Select(request =>
        {
            try
            {
                var (received, recipient) = (request.Received!, request.Target.Name);
                return failure is not null ? new Disposition(Fate.Deferred, failure) : Disposition.Of(
                    client.Offer(received.Content, received.Sender, [recipient], CancellationToken.None)[0],
                    "the mail store");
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
}
