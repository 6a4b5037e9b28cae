using System.Text.RegularExpressions;
using Hato.Mail.Stores.MessageFiles;

namespace Hato.Mail.Stores.Maildir;

/// <summary>File names in a maildir: <c>seconds.MmicrosecondsPpidRrandom.host,S=size:2,FLAGS</c>.</summary>
internal static partial class MaildirName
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
        var name = Split(Path.GetFileName(path.AsSpan()));
        var isUnflagged = name.Info.IsEmpty && Path.GetDirectoryName(path.AsSpan()).EndsWith("cur");
        return new FolderEntry(path, $"{name.Identity}", name.Flags, keywords.Parse(name.Letters))
        {
            Form = isUnflagged ? FileForm.Unflagged : FileForm.Exact,
        };
    }

    // File systems that forbid a colon have led some programs to write ! or ; in its place.
    public static Parts Split(ReadOnlySpan<char> name) =>
        name.LastIndexOf("2,") is > 0 and var info && name[info - 1] is ':' or '!' or ';'
            ? new Parts(name[..(info - 1)], name[(info - 1)..])
            : new Parts(name, []);

    /// <summary>A file's path in its maildir once it has other flags, or is in another maildir.</summary>
    /// <param name="file">Its path from the maildir that it is in.</param>
    /// <param name="flags">Those that it is to have.</param>
    /// <param name="named">The keywords that it is to have.</param>
    /// <param name="keywords">Those of the maildir that it is to be in.</param>
    /// <param name="moves">Whether that is another one, where its old letters and mbsync's UID would mislead.</param>
    public static string WithFlags(
        string file, MessageFlags flags, IReadOnlyList<string> named, MaildirKeywords keywords, bool moves)
    {
        var name = Split(Path.GetFileName(file.AsSpan()));
        var others = name.Letters.ToArray().Where(letter => char.IsAsciiLetterLower(letter)
            ? !moves && keywords.Parse([letter]) is []
            : Letters.Parse([letter]) == MessageFlags.None);
        var letters = string.Concat((Letters.Format(flags) + keywords.Format(named)).Concat(others).Order());
        var identity = moves ? FormerUid().Replace($"{name.Identity}", "") : $"{name.Identity}";
        return letters == "" && file.StartsWith("new/", StringComparison.Ordinal)
            ? $"new/{identity}{name.Info[..Math.Min(name.Info.Length, 3)]}"
            : $"cur/{identity}{(name.Info.IsEmpty ? ':' : name.Info[0])}2,{letters}";
    }

    /// <summary>The seconds and microseconds in a name, as numbers, since not every program pads them.</summary>
    public static (long Seconds, long Microseconds) DeliveryTime(string name) =>
        (LeadingNumber(name), name.Split(".M", 2) is [_, var rest] ? LeadingNumber(rest) : 0);

    private static long LeadingNumber(ReadOnlySpan<char> text) =>
        long.TryParse(text.IndexOfAnyExceptInRange('0', '9') is >= 0 and var end ? text[..end] : text, out var number)
            ? number
            : 0;

    [GeneratedRegex(",U=[0-9]+(?:,FMD5=[0-9a-f]+)?")]
    private static partial Regex FormerUid();

    /// <summary>The part of a name that stays the same, and the rest, from its colon on.</summary>
    internal readonly ref struct Parts(ReadOnlySpan<char> identity, ReadOnlySpan<char> info)
    {
        public ReadOnlySpan<char> Identity { get; } = identity;

        public ReadOnlySpan<char> Info { get; } = info;

        public ReadOnlySpan<char> Letters => Info.IsEmpty ? [] : Info[":2,".Length..];

        public MessageFlags Flags => MaildirName.Letters.Parse(Letters);
    }
}
