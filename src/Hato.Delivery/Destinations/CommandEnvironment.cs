using Hato.Mail;
using Hato.Mail.Files;

namespace Hato.Delivery.Destinations;

/// <summary>The variables of a command that is given a message.</summary>
internal static class CommandEnvironment
{
    private const int LongestValue = 2048;

    /// <summary>Empty where the envelope is not known.</summary>
    public static Dictionary<string, string> Of(Envelope envelope) =>
        Of(envelope.Sender ?? "", envelope.Recipient ?? "");

    /// <summary>All that a server's command has, since the server's own are none of its users' business.</summary>
    public static Dictionary<string, string> OnServer(Account user, string sender, string recipient) =>
        new(Of(sender, recipient))
        {
            ["PATH"] = "/usr/local/bin:/usr/bin:/bin",
            ["HOME"] = user.Home,
            ["USER"] = user.Name,
            ["LOGNAME"] = user.Name,
        };

    // A script that forgets its quotes must not be at a sender's mercy.
    public static string Harmless(string text) => string.Concat(text.Take(LongestValue).Select((character, index) =>
        char.IsAsciiLetterOrDigit(character) || "@+=_".Contains(character) || (index > 0 && character is '.' or '-')
            ? character
            : '_'));

    private static Dictionary<string, string> Of(string sender, string recipient) => new()
    {
        ["SENDER"] = Harmless(sender),
        ["RECIPIENT"] = Harmless(recipient),
        ["EXTENSION"] = Harmless(recipient.Split('@')[0].Split('+', 2).ElementAtOrDefault(1) ?? ""),
    };
}
