using Hato.Mail;

namespace Hato.Delivery.Destinations;

/// <summary>Hands each message to another program, which answers for it from then on.</summary>
internal abstract class HandoverDestination : Destination
{
    public sealed override bool TakesOneAtATime => true;

    public sealed override IReadOnlyList<DeliveryResult> Deliver(
        IReadOnlyList<Message> messages, DeliveryJournal journal, CancellationToken cancel = default) =>
    [
        .. messages.Select(message => Hand(message, cancel) is { } failure
            ? new DeliveryResult(message) { Failure = failure }
            : new DeliveryResult(message) { Folders = { Name }, Places = { Place.Destination } }),
    ];

    /// <summary>Returns why the message was not taken, or null if it was.</summary>
    protected abstract string? Hand(Message message, CancellationToken cancel);
}
