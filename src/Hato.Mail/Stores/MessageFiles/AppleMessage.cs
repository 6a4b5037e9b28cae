using System.Text;
using System.Text.RegularExpressions;
using Hato.Mail.Content;

namespace Hato.Mail.Stores.MessageFiles;

/// <summary>Apple Mail's .emlx: a line with the message's length, the message, and a property list.</summary>
internal sealed partial record AppleMessage(MessageContent Content, MessageFlags Flags, DateTimeOffset? Arrived)
{
    private const int MostPropertyBytes = 1 << 16;

    private static readonly (int Bit, MessageFlags Flag)[] Bits =
    [
        (0, MessageFlags.Seen), (1, MessageFlags.Deleted), (2, MessageFlags.Answered), (4, MessageFlags.Flagged),
        (6, MessageFlags.Draft), (8, MessageFlags.Passed),
    ];

    public static bool IsNamedAsOne(string name) => name.EndsWith(".emlx", StringComparison.OrdinalIgnoreCase);

    /// <exception cref="MailException">It is damaged, or is not the whole message.</exception>
    public static AppleMessage Parse(MessageContent file, string name)
    {
        var window = file.OpenWindow();
        var start = window.Find("\n"u8, 0, Math.Min(window.Length, 32)) + 1;
        if (!long.TryParse(window.Peek(0, start).Span.Trim(" \r\n"u8), out var length)
            || length < 0 || length > window.Length - start)
        {
            throw new MailException("it is damaged: its first line is not the length of the message in it");
        }

        if (name.EndsWith(".partial.emlx", StringComparison.OrdinalIgnoreCase)
            && window.Find("\nX-Apple-Content-Length:"u8, start, start + length) >= 0)
        {
            throw new MailException(
                "Apple Mail keeps its attachments apart; use Mailbox > Export Mailbox there, or fetch it by IMAP");
        }

        var properties = Encoding.UTF8.GetString(window.Peek(start + length, MostPropertyBytes).Span);
        var bits = Number(properties, "flags") ?? 0;
        return new AppleMessage(
            file.Slice(start, start + length),
            Bits.Where(each => (bits >> each.Bit & 1) != 0).Aggregate(MessageFlags.None, (all, each) => all | each.Flag),
            Number(properties, "date-received") is > 0 and < uint.MaxValue and var seconds
                ? DateTimeOffset.FromUnixTimeSeconds(seconds)
                : null);
    }

    private static long? Number(string properties, string key) => Property().Matches(properties)
        .Where(match => match.Groups[1].Value == key)
        .Select(match => (long?)long.Parse(match.Groups[2].ValueSpan))
        .FirstOrDefault();

    [GeneratedRegex(@"<key>([-a-z]+)</key>\s*<(?:integer|real)>([0-9]{1,18})")]
    private static partial Regex Property();
}
