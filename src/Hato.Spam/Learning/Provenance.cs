using Hato.Mail;
using Hato.Spam.Tokens;
using MimeKit.Utils;

namespace Hato.Spam.Learning;

/// <summary>Where an example came from. That decides what a full model keeps, and names it to the user.</summary>
/// <param name="Time">When it arrived, in Unix time.</param>
/// <param name="Sender">A hash of its list or else its sender, or 0 if it names neither.</param>
/// <param name="Name">Where it was read, a tab, and its Message-Id.</param>
internal sealed record Provenance(uint Time, uint Sender, string Name)
{
    public const int LongestName = 600;

    private const int LongestId = 200;

    public bool IsKnown => Name is not "";

    /// <summary>The store that it was read from.</summary>
    public string Folder
    {
        get
        {
            var place = Name.Split('\t')[0];
            if (place.LastIndexOf(", ", StringComparison.Ordinal) is var comma && comma > place.LastIndexOf('/'))
                return place[..comma];
            var directory = Path.GetDirectoryName(place);
            return (Path.GetFileName(directory) is "cur" or "new" ? Path.GetDirectoryName(directory) : directory) ?? "";
        }
    }

    /// <summary>Format 1 knew only the order of training. Its examples count as older than any with a date.</summary>
    public static Provenance Unknown(int position) => new((uint)position, 0, "");

    public static Provenance Of(Message message)
    {
        var headers = message.Headers;
        var sender = headers.GetAscii("List-Id") ?? headers.GetAscii("From");
        var id = headers.GetAscii("Message-Id") is { Length: <= LongestId } given ? Printable.Line(given) : "";
        var place = Printable.Line(message.Origin);
        return new(
            TimeOf(message),
            sender is null ? 0 : Feature.Of(Feature.Hash(sender), 1),
            $"{place[Math.Max(0, place.Length - (LongestName - LongestId - 1))..]}\t{id}");
    }

    // The last server's word is best: a sender can forge the Date, and copying a file may lose its time.
    private static uint TimeOf(Message message)
    {
        var now = DateTimeOffset.UtcNow;
        var received = message.Headers.GetAscii("Received");
        var time = Believable(Parse(received?[(received.LastIndexOf(';') + 1)..]))
            ?? Believable(Parse(message.Headers.GetAscii("Date")))
            ?? Believable(message.Arrived)
            ?? now;
        return (uint)time.ToUnixTimeSeconds();

        DateTimeOffset? Believable(DateTimeOffset? date) => date?.Year > 1980 && date < now.AddDays(1) ? date : null;
    }

    private static DateTimeOffset? Parse(string? text) =>
        text is { Length: < 100 } && DateUtils.TryParse(text, out var date) ? date : null;
}
