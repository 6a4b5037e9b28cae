using Hato.Configuration;
using Hato.Delivery.Destinations;
using Hato.Delivery.Folders;
using Hato.Filtering.Verdicts;
using Hato.Mail;

namespace Hato.Delivery.Verdicts;

/// <summary>Sends what verdicts have for addresses: messages, automatic replies and notifications.</summary>
internal sealed class Forwarder(Relay relay, Log log)
{
    private string? relayFailure;

    /// <summary>The last thing that could not be sent.</summary>
    public string? Failure { get; private set; }

    /// <summary>Returns why the address did not take the message, or null if it did.</summary>
    public string? Forward(Message message, string address, CancellationToken cancel) =>
        Send(message, address, isReply: false, cancel) is { } failure
            ? Failure = $"cannot forward to {Placement.Shorten(address)}: {failure}"
            : null;

    // After it is recorded, and only tried once: a reply that is lost does less harm than one that is repeated.
    public void Answer(Reply reply, string what, CancellationToken cancel)
    {
        if (Send(reply.Message, reply.To, isReply: true, cancel) is { } failure)
            log.Write("error", Failure = $"cannot send {reply.Message.Origin} to {reply.To}: {failure}");
        else
            log.Write("notice", $"sent {what} to {reply.To}");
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
