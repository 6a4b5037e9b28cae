using Hato.Mail;
using Hato.Mta.Routing;

namespace Hato.Mta.Delivering;

/// <summary>
/// One step for one message; or, with a ticket and no message, the saving of what a filter wrote for one.
/// </summary>
internal sealed record DeliveryRequest(Target Target, ReceivedMessage? Received)
{
    /// <summary>Whether the sender is still waiting, and so can be told of a refusal.</summary>
    public bool MayRefuse { get; init; }

    public long Ticket { get; init; }

    /// <summary>The message as it is filed, with the two fields that record its envelope.</summary>
    public Message ToMessage()
    {
        var received = Received!;
        var message =
            new Message(received.Content.Under($"Return-Path: <{received.Sender}>\nDelivered-To: {Target.Address}\n"))
            {
                Origin = received.Id,
                Arrived = DateTimeOffset.UtcNow,
                EnvelopeSender = received.Sender == "" ? null : received.Sender,
            };
        var given =
            received.Envelope with { Recipient = Target.Original.Contains('@') ? Target.Original : Target.Address };

        // Behind another server, the client that matters is the one that it recorded.
        message.Envelope = given.Client is null ? given.Or(Envelope.Recorded(message)) : given;
        return message;
    }
}

/// <summary>Takes the steps of one user, or of the server itself, a batch at a time and on one thread.</summary>
internal interface IDeliverer : IDisposable
{
    /// <summary>Called when a batch comes to a filter that may deliver it to a program, and so take long.</summary>
    Action? TurnsToPrograms
    {
        set { }
    }

    /// <summary>An outcome for each job. What is said to be delivered is durable.</summary>
    IReadOnlyList<Disposition> Deliver(IReadOnlyList<DeliveryRequest> requests);
}
