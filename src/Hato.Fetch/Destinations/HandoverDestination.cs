using Hato.Filtering;
using Hato.Mail;
using Hato.Mail.Commands;
using Hato.Mail.Network;

namespace Hato.Fetch.Destinations;

/// <summary>Hands each message to another program, which answers for it from then on.</summary>
internal abstract class HandoverDestination : Destination
{
    public sealed override bool TakesOneAtATime => true;

    public sealed override IReadOnlyList<Delivery> Deliver(
        IReadOnlyList<Message> messages, DeliveryJournal journal, CancellationToken cancel = default) =>
    [
        .. messages.Select(message => Hand(message, cancel) is { } failure
            ? new Delivery(message) { Failure = failure }
            : new Delivery(message) { Folders = { Name } }),
    ];

    /// <summary>Returns why the message was not taken, or null if it was.</summary>
    protected abstract string? Hand(Message message, CancellationToken cancel);
}

internal sealed class PipeDestination(ShellCommand command) : HandoverDestination
{
    public override string Name => command.Name;

    public override string Key => $"pipe:{command.Text}";

    // Not cancelled: a command that is killed halfway may have delivered half a message.
    protected override string? Hand(Message message, CancellationToken cancel)
    {
        try
        {
            command.Feed(message.Content, CancellationToken.None);
            return null;
        }
        catch (MailException failure)
        {
            return failure.Message;
        }
    }
}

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
