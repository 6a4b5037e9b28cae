namespace Hato.Mail.Imap;

/// <summary>Which mailboxes to use. In a name, * stands for anything and % for anything within one level.</summary>
internal sealed record MailboxPatterns(IReadOnlyList<string> Included, IReadOnlyList<string> Excepted)
{
    public static MailboxPatterns All { get; } = new(["*"], []);

    /// <summary>The name, if this is one mailbox named in full.</summary>
    public string? Only => this is { Included: [var name], Excepted: [] } && !IsPattern(name) ? name : null;

    public static bool IsPattern(string name) => name.AsSpan().ContainsAny('*', '%');

    /// <summary>
    /// Whether a mailbox fits a pattern that is written with the server's separator, or with slashes.
    /// </summary>
    public static bool Matches(string pattern, string name, char separator)
    {
        (pattern, name) = (pattern.Replace(separator, '/'), name.Replace(separator, '/'));
        if (ImapMailbox.IsInbox(name))
            (pattern, name) = (pattern.ToUpperInvariant(), name.ToUpperInvariant());

        // For each length, whether the pattern so far fits so much of the name.
        var fits = new bool[name.Length + 1];
        fits[0] = true;
        foreach (var mark in pattern)
        {
            var before = fits[0];
            fits[0] &= mark is '*' or '%';
            for (var at = 1; at <= name.Length; at++)
            {
                (fits[at], before) = (
                    mark is '*' or '%'
                        ? fits[at] || (fits[at - 1] && (mark == '*' || name[at - 1] != '/'))
                        : before && name[at - 1] == mark,
                    fits[at]);
            }
        }

        return fits[^1];
    }
}
