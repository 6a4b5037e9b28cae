using Hato.Configuration;
using Hato.Delivery.Destinations;
using Hato.Delivery.Folders;
using Hato.Filtering.Verdicts;
using Hato.Mail;

namespace Hato.Delivery.Verdicts;

/// <summary>Sends what verdicts have for addresses: messages, and automatic replies.</summary>
internal sealed class Forwarder(Relay relay, Log log)
{
    private string? relayFailure;

    /// <summary>The last thing that could not be sent.</summary>
    public string? Failure { get; private set; }

    /// <summary>Leaves in the route's addresses those that the message did not reach.</summary>
    public void Forward(Route route, DeliveryJournal journal, CancellationToken cancel)
    {
        var message = route.Delivery.Message;
        foreach (var address in route.Addresses.ToList())
        {
            if (Send(message, address, isReply: false, cancel) is { } failure)
            {
                route.Divert(log, Failure = $"cannot forward to {Placement.Shorten(address)}: {failure}");
                continue;
            }

            journal.Confirm([message], Place.OfAddress(address));
            route.Addresses.Remove(address);
            route.Delivery.Folders.Add(address);
            route.Delivery.Places.Add(Place.OfAddress(address));
        }
    }

    // After it is recorded, and only tried once: a reply that is lost does less harm than one that is repeated.
    public void Answer(Reply reply, CancellationToken cancel)
    {
        if (Send(reply.Message, reply.To, isReply: true, cancel) is { } failure)
            log.Write("error", Failure = $"cannot send the automatic reply to {reply.To}: {failure}");
        else
            log.Write("notice", $"sent an automatic reply to {reply.To}");
    }

    // A server that cannot be reached is not tried again for each message.
    private string? Send(Message message, string address, bool isReply, CancellationToken cancel)
    {
        try
        {
            return relay.FindFault(address) ?? relayFailure ?? relay.Send(message, address, cancel, isReply);
        }
        catch (MailException failure)
        {
            return relayFailure = failure.Message;
        }
    }
}
