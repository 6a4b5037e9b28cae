using Hato.Mail.Stores.MessageFiles;

namespace Hato.Mail.Stores.Maildir;

/// <summary>File names in a maildir: <c>seconds.MmicrosecondsPpidRrandom.host,S=size:2,FLAGS</c>.</summary>
internal static class MaildirName
{
    private static readonly FlagLetters Letters = new(
        ('D', MessageFlags.Draft), ('F', MessageFlags.Flagged), ('P', MessageFlags.Passed),
        ('R', MessageFlags.Answered), ('S', MessageFlags.Seen), ('T', MessageFlags.Deleted));

    private static readonly string ProcessAndHost = $"P{Environment.ProcessId}R{Random.Shared.Next():x}."
        + Environment.MachineName.Replace("/", @"\057").Replace(":", @"\072").Replace(",", @"\054");

    private static readonly Lock Gate = new();
    private static long lastMicroseconds;

    /// <summary>The time in microseconds, and later than any that this process has had.</summary>
    public static long Tick()
    {
        lock (Gate)
            return lastMicroseconds = Math.Max(lastMicroseconds + 1, (DateTime.UtcNow - DateTime.UnixEpoch).Ticks / 10);
    }

    public static string LettersOf(Message message, MaildirKeywords keywords) =>
        Letters.Format(message.Flags) + keywords.Format(message.Keywords);

    /// <summary>A name never used before. Names sort in the order they were made, so readers keep that order.</summary>
    public static string Create(long size, string letters)
    {
        var (seconds, microseconds) = Math.DivRem(Tick(), 1_000_000);
        return $"{seconds}.M{microseconds:D6}{ProcessAndHost},S={size}{(letters == "" ? "" : ":2,")}{letters}";
    }

    /// <summary>Whether a name starts with a time in seconds, or ends with flags.</summary>
    public static bool LooksLikeOne(string name) =>
        name.TakeWhile(char.IsAsciiDigit).Count() > 8 || name.Contains(":2,", StringComparison.Ordinal);

    public static FolderEntry Parse(string path, MaildirKeywords keywords)
    {
        // File systems that forbid a colon have led some programs to write ! or ; in its place.
        var name = Path.GetFileName(path);
        var info = name.LastIndexOf("2,", StringComparison.Ordinal);
        if (info <= 0 || name[info - 1] is not (':' or '!' or ';'))
        {
            var isCurrent = Path.GetDirectoryName(path.AsSpan()).EndsWith("cur");
            return new(path, name, MessageFlags.None, []) { Form = isCurrent ? FileForm.Unflagged : FileForm.Exact };
        }

        var letters = name.AsSpan(info + 2);
        return new FolderEntry(path, name[..(info - 1)], Letters.Parse(letters), keywords.Parse(letters));
    }

    /// <summary>The seconds and microseconds in a name, as numbers, since not every program pads them.</summary>
    public static (long Seconds, long Microseconds) DeliveryTime(string name) =>
        (LeadingNumber(name), name.Split(".M", 2) is [_, var rest] ? LeadingNumber(rest) : 0);

    private static long LeadingNumber(ReadOnlySpan<char> text) =>
        long.TryParse(text.IndexOfAnyExceptInRange('0', '9') is >= 0 and var end ? text[..end] : text, out var number)
            ? number
            : 0;
}
