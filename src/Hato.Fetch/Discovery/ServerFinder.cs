using System.Security.Cryptography.X509Certificates;
using Hato.Configuration.OAuth;
using Hato.Mail.Network;
using Hato.Mail.Resolving;

namespace Hato.Fetch.Discovery;

/// <summary>An address's servers, the best first.</summary>
/// <param name="Servers">Each has its user name.</param>
/// <param name="Origin">Who says so.</param>
internal sealed record FoundServers(ServerAccount[] Servers, string Origin)
{
    /// <summary>Whether only DNS, which others on the network can forge, stands behind the hosts' names.</summary>
    public bool IsHearsay { get; init; }
}

/// <summary>Finds where an address's mail is. It sends no secret, and asks no more parties than it must.</summary>
/// <param name="address">It has a domain.</param>
/// <param name="isWanted">Whether a server is of the kind that is looked for.</param>
/// <param name="resolver">For MX and SRV.</param>
/// <param name="authorities">To trust besides the system's.</param>
internal sealed class ServerFinder(
    string address, Predicate<ServerAccount> isWanted, Resolver resolver, X509Certificate2Collection? authorities)
{
    private const string Database = "https://v1.ispdb.net";
    private const int MostParents = 3;

    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(8);

    // RFC 6186, and RFC 8314 5.1.
    private static readonly (string Name, Protocol Protocol, bool UsesImplicitTls)[] Services =
    [
        ("imaps", Protocol.Imap, true), ("imap", Protocol.Imap, false), ("pop3s", Protocol.Pop3, true),
        ("pop3", Protocol.Pop3, false), ("submissions", Protocol.Smtp, true), ("submission", Protocol.Smtp, false),
    ];

    private readonly string domain = DomainName.Of(address);

    public FoundServers? Find() => Attempts().FirstOrDefault(found => Array.Exists(found.Servers, isWanted));

    private static IEnumerable<string> ParentsOf(string host) => host.Split('.') is var labels
        ? Enumerable.Range(1, Math.Max(labels.Length - 2, 0)).Select(skipped => string.Join('.', labels[skipped..]))
        : [];

    private IEnumerable<FoundServers> Attempts()
    {
        if (MailProvider.OfDomain(domain) is { } owner)
            yield return Of(owner, $"Hato's table of {owner.Name}");
        yield return Download(
            $"https://autoconfig.{domain}/mail/config-v1.1.xml?emailaddress={Uri.EscapeDataString(address)}");
        yield return Download($"https://{domain}/.well-known/autoconfig/mail/config-v1.1.xml");
        yield return Download($"{Database}/{domain}");

        var exchangers = resolver.ExchangersAsync(domain).GetAwaiter().GetResult().Records;
        if (exchangers.Order().Select(each => each.Host).FirstOrDefault(DomainName.IsHostName) is { } best)
        {
            if (MailProvider.OfExchanger(best) is { } host)
                yield return Of(host, $"Hato's table of {host.Name}, which receives its mail");
            foreach (var parent in ParentsOf(best).Where(each => each != domain).TakeLast(MostParents))
                yield return Download($"{Database}/{parent}");
        }

        yield return AskForServices();
    }

    private FoundServers Of(MailProvider provider, string origin) =>
        new(Array.ConvertAll(provider.Servers, server => server with { User = address }), origin);

    private FoundServers Download(string text)
    {
        var origin = text.Split('?')[0];
        try
        {
            var url = new Uri(text);
            using var http = WebClients.For(url, authorities, followsRedirects: true);
            http.Timeout = Patience;
            return new(Autoconfig.Read(http.GetByteArrayAsync(url).GetAwaiter().GetResult(), address), origin);
        }
        catch (Exception failure)
            when (failure is HttpRequestException or OperationCanceledException or UriFormatException)
        {
            return new([], origin);
        }
    }

    private FoundServers AskForServices()
    {
        var answers = Task.WhenAll(Services.Select(each => resolver.ServicesAsync($"_{each.Name}._tcp.{domain}")));
        ServerAccount[] servers =
        [
            .. from pair in Services.Zip(answers.GetAwaiter().GetResult())
               from record in pair.Second.Records.OrderByDescending(each => each.Weight)
               where record.Port > 0 && DomainName.IsHostName(record.Host)
               orderby record.Priority
               select new ServerAccount(pair.First.Protocol, record.Host, pair.First.UsesImplicitTls)
               {
                   Port = record.Port,
                   User = address,
               },
        ];
        return new(servers, $"the SRV records of {domain}") { IsHearsay = true };
    }
}
