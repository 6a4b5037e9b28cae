using System.Net;
using Hato.Configuration;
using Hato.Fetch.Discovery;
using Hato.Fetch.Endpoints;
using Hato.Mail;
using Hato.Mail.Network;
using Hato.Mail.Resolving;

namespace Hato.Cli.Accounts;

/// <summary>
/// Settles which server an address's mail is on, and has the user see it before any secret goes there.
/// </summary>
internal sealed class ServerChoice(AccountArguments arguments, Questions questions, string address)
{
    private const int SubmissionPort = 587;

    private readonly string? scheme = arguments.Choice("--protocol");
    private readonly int? port = arguments.Number("--port", 1, ushort.MaxValue);
    private FoundServers? found;

    /// <param name="resolver">For MX and SRV.</param>
    /// <param name="caFile">To trust besides the system's authorities.</param>
    public ServerAccount Choose(Resolver resolver, string? caFile)
    {
        var account = arguments.Text("--host") is { } host ? At(host) : Find(resolver, caFile);
        account = account with { Port = port ?? account.Port, User = arguments.Text("--username") ?? account.User };
        Questions.Say($"Server: {Describe(account)}");
        var others = found?.Servers.Where(each => each.Protocol != account.Protocol) ?? [];
        foreach (var other in others.DistinctBy(each => each.Protocol))
            Questions.Say($"Not used: {Describe(other)}");
        return account;
    }

    /// <summary>A server that the user did not name needs their consent.</summary>
    public void Confirm(ServerAccount account)
    {
        if (found is null)
            return;

        // RFC 6186 6.
        if (found.IsHearsay && !DomainName.IsWithin(account.Host, DomainName.Of(address)))
        {
            var doubt = $"{account.Host} is outside {DomainName.Of(address)}, and only DNS says that it serves it";
            if (questions.TakesDefaults)
                throw new MailException($"{doubt}; if it is right, name it with --host");
            Questions.Say($"Take care: {doubt}.");
        }

        if (!questions.Confirm("Log in there?", usual: true))
            throw new MailException("nothing was sent or changed; --host names another server");
    }

    private string Describe(ServerAccount server) =>
        $"{$"{server.Protocol}".ToUpperInvariant()} at {server.Host}, port {server.Port}, "
        + $"{EncryptionOf(server)}, as {server.User}";

    private string EncryptionOf(ServerAccount server) => server.UsesImplicitTls ? "with TLS"
        : server.IsLoopback ? "on this machine"
        : arguments.Has("--allow-plaintext") ? "unencrypted"
        : "with STARTTLS";

    private ServerAccount Find(Resolver resolver, string? caFile)
    {
        var domain = DomainName.Of(address);
        if (!DomainName.IsHostName(domain))
            throw new FormatException("give a whole address, as in me@example.org, or name its server with --host");

        found = new ServerFinder(address, IsWanted, resolver, caFile is null ? null : Authorities.Read(caFile)).Find();
        if (found is null)
        {
            var failure = $"no server was found for {domain}";
            if (questions.TakesDefaults || Console.IsInputRedirected || arguments.Has("--no-run"))
                throw new MailException($"{failure}; name it with --host");
            Questions.Say($"{failure}; your provider's help will name it");
            return questions.Ask("Its host", "--host", usual: null, At);
        }

        Questions.Say($"Found by {found.Origin}");
        return found.Servers.Where(IsWanted).MinBy(each => each.Protocol)!;
    }

    /// <summary>A scheme without an s names only the protocol here, since TLS from the start is no worse.</summary>
    private bool IsWanted(ServerAccount server) => scheme is null
        ? server.Protocol != Protocol.Smtp
        : EndpointSyntax.Servers[scheme] is var (protocol, usesImplicitTls)
            && server.Protocol == protocol && (server.UsesImplicitTls || !usesImplicitTls);

    private ServerAccount At(string written)
    {
        var host = DomainName.Normalize(written.Trim('[', ']'));
        if (!DomainName.IsHostName(host) && !IPAddress.TryParse(host, out _))
        {
            throw new FormatException(
                "a host is a name or an IP address, as in imap.example.org; --port gives its port");
        }

        var (protocol, usesImplicitTls) = EndpointSyntax.Servers[scheme ?? port switch
        {
            143 => "imap",
            110 => "pop3",
            995 => "pop3s",
            25 or SubmissionPort => "smtp",
            465 => "smtps",
            _ => "imaps",
        }];
        var account = new ServerAccount(protocol, host, usesImplicitTls) { User = address };
        return account is { Protocol: Protocol.Smtp, UsesImplicitTls: false }
            ? account with { Port = SubmissionPort }
            : account;
    }
}
