using Hato.Delivery.Destinations;
using Hato.Mail;
using Hato.Mail.Commands;
using Hato.Mail.Files;
using Hato.Mail.Stores.Mbox;

namespace Hato.Mta.Delivering;

/// <summary>Runs the command of an alias or a .forward, with the envelope in its environment.</summary>
internal static class PipeTransport
{
    public static Disposition Run(DeliveryRequest request, Account user)
    {
        var sender = request.Received!.Sender;
        var command = new ShellCommand(request.Target.Name, "the command", MtaLimits.Pipe)
        {
            Variables = CommandEnvironment.OnServer(user, sender, request.Target.Address),
        };

        // As under sendmail and Postfix. procmail appends what it is given to an mbox.
        var line = new FromLine(sender == "" ? FromLine.NoSender : sender.Replace(' ', '_'), Date: null);
        using var filed = request.ToMessage();
        using var message = new Message(filed.Content.WithStart(line.ToBytes(), replacedLength: 0));
        return new PipeDestination(command) { IsUnattended = true }.Offer(message) is { } failure
            ? new(failure.IsPermanent ? Fate.Failed : Fate.Deferred, failure.Reason) { Status = failure.Status }
            : new(Fate.Delivered);
    }
}
