using System.Net;
using Hato.Configuration;
using Hato.Configuration.OAuth;
using Hato.Configuration.Secrets;
using Hato.Mail;
using Hato.Mail.Network;
using Hato.Mail.Resolving;
using Hato.Mta.Configuration;
using Hato.Mta.Delivering;
using Hato.Mta.Logging;
using Hato.Mta.Routing;

namespace Hato.Mta.Sending;

/// <summary>A server to try, or why one cannot be.</summary>
internal readonly record struct Candidate(RemoteServer? Server, Disposition? Trouble = null);

/// <summary>Finds where a domain's mail goes: to its own servers (RFC 5321 5), or to the smart host.</summary>
internal sealed class ServerFinder
{
    private readonly MtaSettings settings;
    private readonly Resolver resolver;
    private readonly OwnAddresses own;
    private readonly TransportSecurity security;
    private readonly ServerAccount? smartHost;

    public ServerFinder(MtaSettings settings, MtaLog log)
    {
        var sending = settings.Sending;
        var trust = new TlsPolicy { Authorities = sending.CaFile is null ? null : Authorities.Read(sending.CaFile) };
        (this.settings, own) = (settings, new OwnAddresses(settings.Receiving));
        resolver = new Resolver(settings.DnsServer, wantsDnssec: sending.UsesDane);
        security = new TransportSecurity(settings, resolver, trust, log);
        smartHost = sending.SmartHost is not { } host ? null : host with
        {
            Credential = sending switch
            {
                { PasswordFile: { } path } => Credential.Fixed(SavedText.Read(path).Split('\n')[0]),
                { OAuthFile: { } grant } => AccessTokens.CredentialFor(
                    new FileSecret(grant), trust.Authorities, $"run hato account login {Path.GetFileName(grant)}"),
                _ => null,
            },

            // A password or token goes only to a server that has shown who it is.
            Tls = trust with
            {
                IsOpportunistic = host is { User: null, UsesImplicitTls: false } && sending.CaFile is null,
            },
        };
    }

    public static Disposition LeadsBack(string domain) =>
        Disposition.Failed("5.4.6", $"{domain} names this server, and is not a local domain");

    /// <summary>In order, and never none. Each is looked up only when those before it have been tried.</summary>
    public IEnumerable<Candidate> Find(string domain, CancellationToken cancel)
    {
        var tried = 0;
        foreach (var candidate in smartHost is null ? FindExchangers(domain, cancel) : FindSmartHost(smartHost))
        {
            yield return candidate;
            if (candidate.Server is not null && ++tried == MtaLimits.RemoteHosts)
                yield break;
        }
    }

    private static Candidate NoAddress(string host, DnsAnswer<IPAddress> answer) =>
        new(null, Disposition.Deferred("4.4.3", answer.Failure ?? $"{host} has no address"));

    // With no DNS server of its own, the name is left to the C library, as it is by every other program.
    private Candidate[] FindSmartHost(ServerAccount server)
    {
        var isLiteral = server.IsLoopback || IpAddresses.Parse(server.Host) is not null;
        if (settings.DnsServer is null && !isLiteral)
            return [new(new RemoteServer(server))];
        var answer = !isLiteral && SystemTable.FindHost(server.Host) is [_, ..] listed
            ? new(listed)
            : HostAddresses.FindAsync(server.Host, resolver).GetAwaiter().GetResult();
        return answer.Records is [] ? [NoAddress(server.Host, answer)] :
        [
            .. answer.Records.Select(address => own.Contains(address, server.Port)
                ? new Candidate(null, Disposition.Deferred("4.4.6", $"the smart host, {server}, is this server"))
                : new(new RemoteServer(server with { Address = address }))),
        ];
    }

    private IEnumerable<Candidate> FindExchangers(string domain, CancellationToken cancel)
    {
        var literal = MailPath.LiteralOf(domain);
        var answer = literal is null ? resolver.ExchangersAsync(domain).GetAwaiter().GetResult() : new([]);
        if (answer.Failure is { } failure)
            return [new(null, Disposition.Deferred("4.4.3", failure))];
        if (answer.Records is not [] && answer.Records.All(each => each.Host == ""))
            return [new(null, Disposition.Failed("5.1.10", $"{domain} has a null MX"))];

        var ranks = answer.Records.DefaultIfEmpty((Preference: 0, Host: literal ?? domain))
            .Where(each => each.Host != "")
            .OrderBy(each => (each.Preference, Random.Shared.Next()))
            .Take(2 * MtaLimits.RemoteHosts)
            .GroupBy(each => each.Preference, each => each.Host);
        try
        {
            var policy = literal is null ? security.FindPolicy(domain, cancel) : null;
            return FindAddresses(new MailDomain(domain, answer.IsSecure, policy), ranks, hasMx: answer.Records is not []);
        }
        catch (Exception unknown) when (MailException.IsExpected(unknown))
        {
            return [new(null, Disposition.Deferred("4.7.5", unknown.Message))];
        }
    }

    private IEnumerable<Candidate> FindAddresses(MailDomain domain, IEnumerable<IEnumerable<string>> ranks, bool hasMx)
    {
        foreach (var (rank, hosts) in ranks.Index())
        {
            var answers = Task.WhenAll(hosts.Select(host => HostAddresses.FindAsync(host, resolver)))
                .GetAwaiter().GetResult();

            // Those that are no better than this server would only send the mail back to it (5.1).
            if ((hasMx && hosts.Contains(settings.HostName))
                || answers.Any(answer => answer.Records.Any(address => own.Contains(address, settings.Sending.MxPort))))
            {
                if (rank == 0)
                    yield return new(null, LeadsBack(domain.Name));
                yield break;
            }

            foreach (var (host, answer) in hosts.Zip(answers))
            {
                Candidate[] candidates = answer switch
                {
                    { Records: [], Failure: null } when !hasMx =>
                        [new(null, Disposition.Failed("5.1.2", $"{host} has no address"))],
                    { Records: [] } => [NoAddress(host, answer)],
                    _ => Secure(domain, host, answer, isBest: rank == 0),
                };
                foreach (var candidate in candidates)
                    yield return candidate;
            }
        }
    }

    private Candidate[] Secure(MailDomain domain, string host, DnsAnswer<IPAddress> answer, bool isBest)
    {
        try
        {
            var demand = security.FindDemand(domain, host, answer);
            var account = new ServerAccount(Protocol.Smtp, demand?.ServerName ?? host)
            {
                Port = settings.Sending.MxPort,
                Tls = new TlsPolicy { IsOpportunistic = true, PublishedCheck = demand?.Check },
            };
            return [.. answer.Records.Select(address =>
                new Candidate(new RemoteServer(account with { Address = address }, demand) { IsBest = isBest }))];
        }
        catch (MailException forbidden)
        {
            return [new(null, Disposition.Deferred("4.7.5", forbidden.Message))];
        }
    }
}
