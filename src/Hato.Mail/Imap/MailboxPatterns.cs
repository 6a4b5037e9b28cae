using System.Text.RegularExpressions;

namespace Hato.Mail.Imap;

/// <summary>Which mailboxes to use. In a name, * stands for anything and % for anything within one level.</summary>
internal sealed record MailboxPatterns(IReadOnlyList<string> Included, IReadOnlyList<string> Excepted)
{
    /// <summary>The name, if this is one mailbox named in full.</summary>
    public string? Only => this is { Included: [var name], Excepted: [] } && !IsPattern(name) ? name : null;

    public static bool IsPattern(string name) => name.AsSpan().ContainsAny('*', '%');

    /// <summary>
    /// Whether a mailbox fits a pattern that is written with the server's separator, or with slashes.
    /// </summary>
    public static bool Matches(string pattern, string name, char separator)
    {
        var expression = Regex.Escape(pattern.Replace(separator, '/')).Replace(@"\*", ".*").Replace("%", "[^/]*");
        var options = RegexOptions.Singleline | RegexOptions.NonBacktracking
            | (ImapMailbox.IsInbox(name) ? RegexOptions.IgnoreCase : RegexOptions.None);
        return Regex.IsMatch(name.Replace(separator, '/'), $@"\A{expression}\z", options);
    }
}
