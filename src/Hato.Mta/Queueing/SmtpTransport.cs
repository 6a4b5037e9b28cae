using System.Collections.Concurrent;
using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using Hato.Configuration;
using Hato.Delivery.Destinations;
using Hato.Mail;
using Hato.Mail.Network;
using Hato.Mail.Resolving;
using Hato.Mta.Configuration;
using Hato.Mta.Delivering;
using Hato.Mta.Routing;

namespace Hato.Mta.Queueing;

/// <summary>Sends mail to other servers: a domain's own (RFC 5321 5), or the smart host.</summary>
internal sealed class SmtpTransport(MtaSettings settings, Resolver resolver, Outgoing outgoing)
{
    // What every server must take at once (4.5.3.1.8).
    private const int MostRecipients = 100;

    private static readonly TimeSpan Slow = TimeSpan.FromSeconds(20);
    private static readonly TimeSpan Shunned = TimeSpan.FromMinutes(4);

    private readonly ServerAccount? smartHost = WithAccess(settings.Sending);

    /// <summary>Servers that were slow to fail. Waiting for each again would hold up all the other mail.</summary>
    private readonly ConcurrentDictionary<IPAddress, (DateTime Until, string Why)> shunned = [];

    /// <summary>Targets that can go in one transaction.</summary>
    public IEnumerable<Target[]> Group(IEnumerable<Target> targets) => targets
        .GroupBy(target => smartHost is null ? DomainName.Of(target.Name) : "")
        .SelectMany(group => group.Chunk(MostRecipients));

    public Disposition[] Send(ReceivedMessage received, Target[] targets, CancellationToken cancel)
    {
        var (servers, failure) = FindServers(DomainName.Of(targets[0].Name)).GetAwaiter().GetResult();
        var dispositions = Array.ConvertAll(targets, _ => failure);
        using var leaving = servers is [] ? null : outgoing.Prepare(received);
        foreach (var server in servers)
        {
            int[] left =
                [.. Enumerable.Range(0, targets.Length).Where(index => dispositions[index].Fate == Fate.Deferred)];
            var answers = left is []
                ? []
                : Offer(server, leaving!, [.. left.Select(index => targets[index].Name)], cancel);
            foreach (var (index, disposition) in left.Zip(answers))
            {
                dispositions[index] = disposition.RemoteHost is null && dispositions[index].RemoteHost is not null
                    ? dispositions[index]
                    : disposition;
            }
        }

        return dispositions;
    }

    private static ServerAccount? WithAccess(SendingSettings sending) =>
        sending.SmartHost is not { } host ? null : host with
        {
            Credential = sending.PasswordFile is { } path ? Credential.Fixed(SavedText.Read(path).Split('\n')[0]) : null,
            Tls = new TlsPolicy
            {
                Authorities = sending.CaFile is null ? null : Authorities.Read(sending.CaFile),

                // A password goes only to a server that has shown who it is.
                IsOpportunistic = sending is { PasswordFile: null, CaFile: null } && !host.UsesImplicitTls,
            },
        };

    // A domain can always go in ASCII, and then needs no SMTPUTF8.
    private static string OnWire(string address) =>
        address.LastIndexOf('@') is >= 0 and var at && !System.Text.Ascii.IsValid(address.AsSpan(at))
            ? $"{address[..at]}@{DomainName.Of(address)}"
            : address;

    private Disposition[] Offer(
        ServerAccount server, ReceivedMessage received, string[] recipients, CancellationToken cancel)
    {
        if (shunned.TryGetValue(server.Address!, out var known) && known.Until > DateTime.UtcNow)
            return Array.ConvertAll(recipients, _ => new Disposition(Fate.Deferred, known.Why));
        var clock = Stopwatch.StartNew();
        using var client = new Relay(server, allowsRemote: true) { OwnName = settings.HostName };
        try
        {
            var replies =
                client.Offer(received.Content, OnWire(received.Sender), Array.ConvertAll(recipients, OnWire), cancel);
            return Array.ConvertAll(replies, reply => Disposition.Of(reply, server.Host));
        }
        catch (MailException) when (client.HasFailedAtTls && server.Tls.IsOpportunistic)
        {
            return Offer(server with { Tls = new TlsPolicy { AllowsPlaintext = true } }, received, recipients, cancel);
        }
        catch (MailException failure)
        {
            if (clock.Elapsed > Slow)
                shunned[server.Address!] = (DateTime.UtcNow + Shunned, failure.Message);
            return Array.ConvertAll(
                recipients, _ => new Disposition(Fate.Deferred, Disposition.Shorten(failure.Message)));
        }
    }

    /// <summary>The servers to try, in order, and what to say if there are none.</summary>
    private async Task<(List<ServerAccount> Servers, Disposition Otherwise)> FindServers(string domain)
    {
        var (hosts, failure) = smartHost is not null ? ([smartHost.Host], null) : await FindHosts(domain);
        var usual = smartHost ?? new ServerAccount(Protocol.Smtp, "")
        {
            Port = settings.Sending.MxPort,
            Tls = new TlsPolicy { IsOpportunistic = true },
        };
        var servers = new List<ServerAccount>();
        foreach (var host in hosts.Take(2 * MtaLimits.RemoteHosts).TakeWhile(_ => servers.Count < MtaLimits.RemoteHosts))
        {
            var (addresses, trouble) = await FindAddresses(host);
            servers.AddRange(addresses.Select(address => usual with { Host = host, Address = address }));
            failure ??= trouble is null ? null : new(Fate.Deferred, trouble);
        }

        var unreachable = $"{hosts.FirstOrDefault()} has no address";
        return (
            servers,
            failure ?? (servers is [] && hosts is [var only] && only == domain && smartHost is null
                ? Disposition.Failed("5.1.2", unreachable)
                : new(Fate.Deferred, unreachable)));
    }

    private async Task<(string[] Hosts, Disposition? Failure)> FindHosts(string domain)
    {
        if (MailPath.LiteralOf(domain) is { } literal)
            return ([literal], null);
        var answer = await resolver.ExchangersAsync(domain);

        // Those that are no better than this server would only send the mail back to it (5.1).
        var own = answer.Records.Where(each => each.Host == settings.HostName).Select(each => each.Preference);
        string[] hosts =
        [
            .. answer.Records.Where(each => each.Host != "" && each.Preference < own.DefaultIfEmpty(int.MaxValue).Min())
                .OrderBy(each => (each.Preference, Random.Shared.Next()))
                .Select(each => each.Host),
        ];
        return answer switch
        {
            { Failure: { } trouble } => ([], new(Fate.Deferred, trouble)),
            { Records: [] } => ([domain], null),
            _ when hosts is not [] => (hosts, null),
            _ when own.Any() =>
                ([], Disposition.Failed("5.4.6", $"{domain} names this server, and is not a local domain")),
            _ => ([], Disposition.Failed("5.1.10", $"{domain} has a null MX")),
        };
    }

    private async Task<(IPAddress[] Addresses, string? Trouble)> FindAddresses(string host)
    {
        if ((host == "localhost" ? IPAddress.Loopback : IpAddresses.Parse(host)) is { } literal)
            return ([literal], null);
        var answers = await Task.WhenAll(
            resolver.AddressesAsync(host, AddressFamily.InterNetwork),
                resolver.AddressesAsync(host, AddressFamily.InterNetworkV6));

        // A few of each, so that one host with many addresses leaves a turn for the next.
        return ([.. answers[0].Records.Take(2), .. answers[1].Records.Take(1)],
            answers[0].Failure ?? answers[1].Failure);
    }
}
