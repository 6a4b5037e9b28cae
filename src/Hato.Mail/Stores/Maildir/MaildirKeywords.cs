using System.Text;
using Hato.Mail.Files;
using Hato.Mail.Stores.Mbox;

namespace Hato.Mail.Stores.Maildir;

/// <summary>
/// What the letters a to z mean in one maildir's file names, which Dovecot keeps as lines of "NUMBER NAME".
/// </summary>
internal sealed class MaildirKeywords
{
    private const int MostBytes = 1 << 16;

    private readonly string?[] names = new string?['z' - 'a' + 1];

    private MaildirKeywords()
    {
    }

    public static MaildirKeywords None { get; } = new();

    public static MaildirKeywords Read(string maildir)
    {
        var keywords = new MaildirKeywords();
        if (!FileSystem.IsFile(PathIn(maildir)))
            return keywords;

        using var file = new OpenFile(PathIn(maildir), OpenFlags.Read);
        var text = Encoding.UTF8.GetString(file.ReadStart(Math.Min(file.Status.Length, MostBytes)));
        foreach (var line in text.Split('\n'))
        {
            if (line.Trim().Split(' ', 2) is [var number, var name]
                && uint.TryParse(number, out var index) && index < keywords.names.Length)
            {
                keywords.names[index] = name;
            }
        }

        return keywords;
    }

    /// <summary>Gives a letter to each keyword that has none, while there are letters left.</summary>
    public static MaildirKeywords Define(string maildir, IReadOnlyCollection<string> wanted, LockWait wait)
    {
        if (wanted.Count == 0)
            return None;
        var keywords = Read(maildir);
        if (!keywords.Add(wanted))
            return keywords;

        // Dovecot changes the file only under this lock.
        var guarded = $"{maildir}/dovecot-uidlist";
        using var held = wait.For(guarded, () => DotLock.TryTake(guarded, toWrite: true));
        keywords = Read(maildir);
        keywords.Add(wanted);
        var lines = keywords.names.Select((name, index) => name is null ? "" : $"{index} {name}\n");
        FileSystem.Replace(PathIn(maildir), file => file.Write(Encoding.UTF8.GetBytes(string.Concat(lines))));
        return keywords;
    }

    public IReadOnlyList<string> Parse(ReadOnlySpan<char> letters) => letters.ContainsAnyInRange('a', 'z')
        ? [.. letters.ToArray().Where(char.IsAsciiLetterLower).Select(letter => names[letter - 'a']).OfType<string>()]
        : [];

    public string Format(IReadOnlyList<string> keywords) => keywords.Count == 0
        ? ""
        : string.Concat(
            keywords.Select(IndexOf).Where(index => index >= 0).Order().Select(index => (char)('a' + index)));

    private static string PathIn(string maildir) => $"{maildir}/dovecot-keywords";

    private int IndexOf(string? keyword) =>
        Array.FindIndex(names, name => string.Equals(name, keyword, StringComparison.OrdinalIgnoreCase));

    private bool Add(IEnumerable<string> keywords)
    {
        var isChanged = false;
        foreach (var keyword in keywords)
        {
            if (IndexOf(keyword) < 0 && IndexOf(null) is >= 0 and var free)
                (names[free], isChanged) = (keyword, true);
        }

        return isChanged;
    }
}
