namespace Hato.Mail.Stores.Maildir;

/// <summary>File names in a maildir: <c>seconds.MmicrosecondsPpidRrandom.host,S=size:2,FLAGS</c>.</summary>
internal static class MaildirName
{
    private static readonly FlagLetters Letters = new(
        ('D', MessageFlags.Draft), ('F', MessageFlags.Flagged), ('R', MessageFlags.Answered), ('S', MessageFlags.Seen),
        ('T', MessageFlags.Deleted));

    private static readonly string ProcessAndHost = $"P{Environment.ProcessId}R{Random.Shared.Next():x}."
        + Environment.MachineName.Replace("/", @"\057").Replace(":", @"\072").Replace(",", @"\054");

    private static readonly Lock Gate = new();
    private static long lastMicroseconds;

    /// <summary>A name never used before. Names sort in the order they were made, so readers keep that order.</summary>
    public static string Create(Message message)
    {
        long now;
        lock (Gate)
            now = lastMicroseconds = Math.Max(lastMicroseconds + 1, (DateTime.UtcNow - DateTime.UnixEpoch).Ticks / 10);

        var flags = message.Flags == MessageFlags.None ? "" : $":2,{Letters.Format(message.Flags)}";
        return $"{now / 1_000_000}.M{now % 1_000_000:D6}{ProcessAndHost},S={message.Content.Length}{flags}";
    }

    public static FolderEntry Parse(string path)
    {
        // File systems that forbid a colon have led some programs to write ! or ; in its place.
        var name = Path.GetFileName(path);
        return name.LastIndexOf("2,", StringComparison.Ordinal) is > 0 and var info
            && name[info - 1] is ':' or '!' or ';'
            ? new FolderEntry(path, name[..(info - 1)], Letters.Parse(name.AsSpan(info + 2)))
            : new FolderEntry(path, name, MessageFlags.None);
    }

    /// <summary>The seconds and microseconds in a name, as numbers, since not every program pads them.</summary>
    public static (long Seconds, long Microseconds) DeliveryTime(string name) =>
        (LeadingNumber(name), name.Split(".M", 2) is [_, var rest] ? LeadingNumber(rest) : 0);

    private static long LeadingNumber(ReadOnlySpan<char> text) =>
        long.TryParse(text.IndexOfAnyExceptInRange('0', '9') is >= 0 and var end ? text[..end] : text, out var number)
            ? number
            : 0;
}
