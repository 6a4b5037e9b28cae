using Hato.Mail;
using Hato.Mail.Network;

namespace Hato.Delivery.Destinations;

internal sealed class AddressDestination : HandoverDestination
{
    private readonly Relay relay;

    /// <exception cref="MailException">Mail may not be sent there.</exception>
    public AddressDestination(Relay relay, string address)
    {
        (this.relay, Name) = (relay, address);
        if (relay.FindFault(address) is { } fault)
            throw new MailException($"{address}: {fault}");
    }

    public override string Name { get; }

    // An address on another machine is the same one, whichever server carries the mail.
    public override string Key => relay.Server.Protocol == Protocol.Smtp && !LocalUser.IsLocal(Name)
        ? $"smtp:{Name}"
        : $"{relay.Server.Key}/{Name}";

    public override string FindGeneration(CancellationToken cancel)
    {
        relay.Connect(cancel);
        return "";
    }

    protected override string? Hand(Message message, CancellationToken cancel) => relay.Send(message, Name, cancel);
}
