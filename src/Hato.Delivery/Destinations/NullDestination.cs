using Hato.Mail;

namespace Hato.Delivery.Destinations;

internal sealed class NullDestination : Destination
{
    public override string Name => "null:";

    public override string? Key => null;

    public override IReadOnlyList<DeliveryResult> Deliver(
        IReadOnlyList<Message> messages, DeliveryJournal journal, CancellationToken cancel = default) =>
        [.. messages.Select(message => new DeliveryResult(message) { IsDiscarded = true })];
}
