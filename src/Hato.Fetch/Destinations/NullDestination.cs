using Hato.Filtering;
using Hato.Mail;

namespace Hato.Fetch.Destinations;

internal sealed class NullDestination : Destination
{
    public override string Name => "null:";

    public override string? Key => null;

    public override IReadOnlyList<Delivery> Deliver(
        IReadOnlyList<Message> messages, DeliveryJournal journal, CancellationToken cancel = default) =>
        [.. messages.Select(message => new Delivery(message) { IsDiscarded = true })];
}
