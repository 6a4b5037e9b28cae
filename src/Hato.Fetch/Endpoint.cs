using System.Text.RegularExpressions;
using Hato.Mail;
using Hato.Mail.Imap;
using Hato.Mail.Stores;

namespace Hato.Fetch;

/// <summary>A source or destination, as named on the command line.</summary>
public abstract partial record Endpoint
{
    /// <exception cref="MailException">The text names nothing that Hato can use.</exception>
    public static Endpoint Parse(string text)
    {
        var scheme = Scheme().Match(text);
        var rest = text[scheme.Length..];
        return scheme.Groups[1].Value.ToLowerInvariant() switch
        {
            "file" => new Local(PathIn(rest), null),
            "mbox" => new Local(PathIn(rest), FolderFormat.Mbox),
            "maildir" => new Local(PathIn(rest), FolderFormat.Maildir),
            "mh" => new Local(PathIn(rest), FolderFormat.Mh),
            "hato" => new Filter(rest == "" ? null : PathIn(rest)),
            "imap" => Imap.Parse(rest, usesImplicitTls: false),
            "imaps" => Imap.Parse(rest, usesImplicitTls: true),
            _ when Path.Exists(text) => new Local(text, null),

            // Only the scheme is shown, since the rest may hold a password.
            _ when scheme.Success =>
                throw Unsupported($"{scheme.Value} is not a kind of source or destination that Hato has"),
            _ when text is "-" or ['|' or ':', ..] || (text.Contains('@') && !text.Contains('/')) =>
                throw Unsupported($"{text}: Hato has no pipes, aliases or addresses as sources or destinations"),
            _ => new Local(text, null),
        };
    }

    private static MailException Unsupported(string what) =>
        new($"{what}; it has paths, file:, mbox:, maildir:, mh:, imap:, imaps: and hato:. "
            + "Put ./ before a path that looks like one");

    private static string PathIn(string rest) =>
        Uri.UnescapeDataString(rest.StartsWith("///", StringComparison.Ordinal) ? rest[2..] : rest);

    [GeneratedRegex(@"^([a-zA-Z][a-zA-Z0-9]+):")]
    private static partial Regex Scheme();

    /// <summary>
    /// A store on this machine. The format, if given, is demanded of a destination; a source's is detected.
    /// </summary>
    public sealed record Local(string Path, FolderFormat? Format) : Endpoint;

    /// <summary>A filter file, or with no path the user's own.</summary>
    public sealed record Filter(string? Path) : Endpoint;

    public sealed partial record Imap(ImapAccount Account, string Mailbox) : Endpoint
    {
        public static Imap Parse(string rest, bool usesImplicitTls)
        {
            var url = Url().Match(rest);
            var (user, port, mailbox) =
                (url.Groups["user"].Value, url.Groups["port"].Value, url.Groups["mailbox"].Value);
            if (!url.Success || (port != "" && !(ushort.TryParse(port, out var number) && number > 0)))
            {
                throw new MailException(
                    "an IMAP source is written imap://user@host:port/mailbox, and only the host is needed");
            }

            if (user.Contains(':'))
                throw new MailException("a password in the URL would show to other users: set HATO_PASSWORD instead");

            var account = new ImapAccount(
                user == "" ? Environment.UserName : Uri.UnescapeDataString(user),
                url.Groups["host"].Value,
                port == "" ? (usesImplicitTls ? 993 : 143) : int.Parse(port),
                usesImplicitTls);
            return new Imap(account, mailbox == "" ? "INBOX" : Uri.UnescapeDataString(mailbox));
        }

        // The user name runs to the last @ before the path, since it is often an address itself.
        [GeneratedRegex(
            @"^//(?:(?<user>[^/]*)@)?(?:\[(?<host>[0-9a-fA-F:.]+)\]|(?<host>[^/:@\[\]\s]+))"
            + @"(?::(?<port>[0-9]+))?(?:/(?<mailbox>.*?)/?)?\z")]
        private static partial Regex Url();
    }
}
