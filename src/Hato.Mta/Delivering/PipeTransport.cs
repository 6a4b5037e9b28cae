using Hato.Delivery.Destinations;
using Hato.Mail.Commands;
using Hato.Mail.Files;

namespace Hato.Mta.Delivering;

/// <summary>Runs the command of an alias or a .forward, with the envelope in its environment.</summary>
internal static class PipeTransport
{

    public static Disposition Run(DeliveryRequest request, Account user)
    {
        var command = new ShellCommand(request.Target.Name, "the command", MtaLimits.Pipe)
        {
            Variables = new Dictionary<string, string>
            {
                ["PATH"] = "/usr/local/bin:/usr/bin:/bin",
                ["HOME"] = user.Home,
                ["USER"] = user.Name,
                ["LOGNAME"] = user.Name,
                ["SENDER"] = Harmless(request.Received!.Sender),
                ["RECIPIENT"] = Harmless(request.Target.Address),
                ["EXTENSION"] = Harmless(request.Target.Tag),
            },
        };
        using var message = request.ToMessage();
        return new PipeDestination(command) { IsUnattended = true }.Offer(message) is { } failure
            ? new(failure.IsPermanent ? Fate.Failed : Fate.Deferred, failure.Reason) { Status = failure.Status }
            : new(Fate.Delivered);
    }

    // A script that forgets its quotes must not be at a sender's mercy.
    private static string Harmless(string text) => string.Concat(text.Select((character, index) =>
        char.IsAsciiLetterOrDigit(character) || "@+=_".Contains(character) || (index > 0 && character is '.' or '-')
            ? character
            : '_'));
}
