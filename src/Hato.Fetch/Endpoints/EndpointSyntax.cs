using System.Text.RegularExpressions;
using Hato.Configuration;
using Hato.Mail;
using Hato.Mail.Imap;
using Hato.Mail.Network;
using Hato.Mail.Nntp;
using Hato.Mail.Stores;
using Hato.Mail.Stores.Trees;

namespace Hato.Fetch.Endpoints;

/// <summary>Reads the short names of sources and destinations.</summary>
internal static partial class EndpointSyntax
{
    public static readonly IReadOnlyDictionary<string, (Protocol Protocol, bool UsesImplicitTls)> Servers =
        new Dictionary<string, (Protocol, bool)>
        {
            ["imap"] = (Protocol.Imap, false),
            ["imaps"] = (Protocol.Imap, true),
            ["pop"] = (Protocol.Pop3, false),
            ["pops"] = (Protocol.Pop3, true),
            ["pop3"] = (Protocol.Pop3, false),
            ["pop3s"] = (Protocol.Pop3, true),
            ["smtp"] = (Protocol.Smtp, false),
            ["smtps"] = (Protocol.Smtp, true),
            ["lmtp"] = (Protocol.Lmtp, false),
            ["nntp"] = (Protocol.Nntp, false),
            ["nntps"] = (Protocol.Nntp, true),
        };

    public static readonly string[] Schemes =
        ["file", "mbox", "maildir", "maildir++", "mh", "pipe", "alias", "test", "null", "hato", .. Servers.Keys];

    /// <exception cref="FormatException">The text names nothing that Hato can use.</exception>
    public static Endpoint Parse(string text)
    {
        var match = Scheme().Match(text);
        var (scheme, rest) = (match.Groups[1].Value.ToLowerInvariant(), text[match.Length..]);
        if (Servers.ContainsKey(scheme))
            return ParseServer(scheme, rest);
        if (Schemes.Contains(scheme))
            return FromParts(scheme, Uri.UnescapeDataString(rest is ['/', '/', '/', ..] ? rest[2..] : rest));

        return text switch
        {
            "-" => new Endpoint.Standard(),
            ['|', .. var command] => new Endpoint.Pipe(command.Trim()),
            _ when Path.Exists(text) => new Endpoint.Local(text),
            [':', .. var name] => new Endpoint.Alias(name),

            // Only the scheme is shown, since the rest may hold a password.
            _ when match.Success => throw new FormatException(
                $"{match.Value} is not a kind of source or destination (put ./ before a path that looks like one); "
                + Spelling.Suggest(scheme, Schemes, "the kinds are")),
            _ when text.Contains('@') && !text.Contains('/') => new Endpoint.Address(text),
            _ => new Endpoint.Local(text),
        };
    }

    /// <summary>One that is not on a server: its scheme, and the path, command, name or subject after that.</summary>
    public static Endpoint FromParts(string scheme, string rest) => scheme switch
    {
        "mbox" => new Endpoint.Local(rest, FolderFormat.Mbox),
        "maildir" => new Endpoint.Local(rest, FolderFormat.Maildir),
        "maildir++" => new Endpoint.Local(rest, FolderFormat.Maildir, TreeLayout.MaildirPlusPlus),
        "mh" => new Endpoint.Local(rest, FolderFormat.Mh),
        "pipe" => new Endpoint.Pipe(rest.Trim()),
        "alias" => new Endpoint.Alias(rest),
        "test" => new Endpoint.Test(rest == "" ? null : rest),
        "hato" => new Endpoint.Filter(rest == "" ? null : rest),
        "null" => new Endpoint.Null(),
        _ => new Endpoint.Local(rest),
    };

    /// <exception cref="FormatException">It is not the name of one newsgroup.</exception>
    public static string ParseGroup(string name) => NntpSession.IsWord(name) && !name.AsSpan().ContainsAny("*?,/")
        ? name
        : throw new FormatException("name one newsgroup, as in comp.lang.scheme");

    private static Endpoint ParseServer(string scheme, string rest)
    {
        var (protocol, usesImplicitTls) = Servers[scheme];
        if (protocol == Protocol.Lmtp && SocketPath().Match(rest) is { Success: true } socket)
            return new Endpoint.Smtp(new ServerAccount(protocol, Decoded(socket, "path")!), Decoded(socket, "user"));
        if (protocol is Protocol.Smtp or Protocol.Lmtp && !rest.StartsWith("//", StringComparison.Ordinal))
        {
            if (rest.Contains(':'))
                return ParseServer(scheme, $"//{rest}");
            var recipient = rest == "" ? LocalUser.Name : Uri.UnescapeDataString(rest);
            return scheme == "smtp"
                ? new Endpoint.Address(recipient)
                : new Endpoint.Smtp(new ServerAccount(protocol, "localhost", usesImplicitTls), recipient);
        }

        var url = Url().Match(rest);
        var path = Decoded(url, "path");
        var port = url.Groups["port"].Success
            ? ushort.TryParse(url.Groups["port"].Value, out var number) ? number : 0
            : ServerAccount.StandardPort(protocol, usesImplicitTls);
        if (url.Groups["user"].Value.Contains(':'))
            throw new FormatException("a password in the URL would show to other users: set HATO_PASSWORD instead");
        if (protocol == Protocol.Nntp && (port == 0 || path is null))
            throw new FormatException($"a newsgroup is written {scheme}://host/group, or with user@host:port");
        if (!url.Success || port == 0 || (protocol == Protocol.Pop3 && !ImapMailbox.IsInbox(path ?? Branch.Inbox)))
        {
            var last = protocol switch { Protocol.Imap => "/mailbox", Protocol.Pop3 => "", _ => "/recipient" };
            throw new FormatException(
                $"a server is written {scheme}://user@host:port{last}, and only the host is needed");
        }

        var account = new ServerAccount(protocol, url.Groups["host"].Value, usesImplicitTls)
        {
            Port = port,
            User = Decoded(url, "user"),
        };
        return protocol switch
        {
            Protocol.Imap => new Endpoint.Imap(account, path is null ? null : new MailboxPatterns([path], [])),
            Protocol.Pop3 => new Endpoint.Pop(account),
            Protocol.Nntp => new Endpoint.News(account, ParseGroup(path!)),
            _ => new Endpoint.Smtp(account, path),
        };
    }

    private static string? Decoded(Match match, string part) =>
        match.Groups[part].Value is [_, ..] text ? Uri.UnescapeDataString(text) : null;

    [GeneratedRegex(@"^([a-zA-Z][a-zA-Z0-9+]+):")]
    private static partial Regex Scheme();

    // The user name runs to the last @ before the path, since it is often an address itself.
    [GeneratedRegex(
        @"^//(?:(?<user>[^/]*)@)?(?:\[(?<host>[0-9a-fA-F:.]+)\]|(?<host>[^/:@\[\]\s]+))"
        + @"(?::(?<port>[0-9]+))?(?:/(?<path>.*?)/?)?\z")]
    private static partial Regex Url();

    [GeneratedRegex(@"^(?://)?(?:(?<user>[^/]*)@)?(?<path>/[^/].*)\z")]
    private static partial Regex SocketPath();
}
