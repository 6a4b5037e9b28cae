using System.Net;
using System.Net.Sockets;
using DnsClient;
using DnsClient.Protocol;

namespace Hato.Mail.Resolving;

/// <summary>Records, or why it is not known whether there are any. No records and no failure is an answer.</summary>
internal sealed record DnsAnswer<T>(IReadOnlyList<T> Records, bool NameExists = true, string? Failure = null)
{
    /// <summary>Whether a server that is to be believed has validated it by DNSSEC.</summary>
    public bool IsSecure { get; init; }

    /// <summary>The name that the records are under, if the one that was asked for is an alias.</summary>
    public string? CanonicalName { get; init; }

    public static DnsAnswer<T> Failed(string name, string cause) => new([], Failure: $"DNS failed for {name}: {cause}");
}

/// <summary>What a server's certificate is to be (RFC 6698 2.1). The data is in hexadecimal.</summary>
internal sealed record Tlsa(int Usage, int Selector, int MatchingType, string Data);

/// <summary>All of Hato's DNS questions go through this. None throws, and each ends in time.</summary>
internal sealed class Resolver
{

    private readonly DnsCache cache;
    private readonly long? deadline;

    /// <param name="server">Null for the system's. None is contacted until a question is asked.</param>
    /// <param name="timeout">For each of a question's two tries.</param>
    /// <param name="wantsDnssec">Whether answers are to say if they are secure, which makes them larger.</param>
    public Resolver(IPEndPoint? server, TimeSpan? timeout = null, bool wantsDnssec = false) => cache = new DnsCache(
        server is null ? null : new NameServers([server], AreTrusted: true), timeout ?? MailLimits.DnsTry, wantsDnssec);

    private Resolver(DnsCache cache, long deadline) => (this.cache, this.deadline) = (cache, deadline);

    /// <exception cref="FormatException">It is not an IP address or localhost, with or without a port.</exception>
    public static IPEndPoint ParseServer(string text)
    {
        var written = text.Split(':')[0] == "localhost" ? $"127.0.0.1{text["localhost".Length..]}" : text;
        return IPEndPoint.TryParse(written, out var server) && (written.Count('.') == 3 || written.Count(':') > 1)
            ? new IPEndPoint(server.Address, server.Port == 0 ? NameServers.Port : server.Port)
            : throw new FormatException($"a DNS server is an address and port, as in 127.0.0.1:53, not \"{text}\"");
    }

    /// <summary>The same resolver, whose questions all fail once so much time has gone.</summary>
    public Resolver Within(TimeSpan time) => new(cache, Environment.TickCount64 + (long)time.TotalMilliseconds);

    /// <summary>Each TXT record, with its strings joined.</summary>
    public Task<DnsAnswer<string>> TextsAsync(string name) =>
        Ask(name, QueryType.TXT, (TxtRecord record) => string.Concat(record.Text));

    public Task<DnsAnswer<IPAddress>> AddressesAsync(string name, AddressFamily family) => Ask(
        name,
        family == AddressFamily.InterNetwork ? QueryType.A : QueryType.AAAA,
        (AddressRecord record) => record.Address);

    /// <summary>The host of a null MX (RFC 7505) is empty.</summary>
    public Task<DnsAnswer<(int Preference, string Host)>> ExchangersAsync(string name) => Ask(
        name, QueryType.MX, (MxRecord record) =>
            ((int)record.Preference, DomainName.Normalize(record.Exchange.Original)));

    public Task<DnsAnswer<string>> NamesAsync(IPAddress address) => Ask(
        DomainName.Reversed(address, address.AddressFamily == AddressFamily.InterNetwork ? "in-addr.arpa" : "ip6.arpa"),
        QueryType.PTR,
        (PtrRecord record) => DomainName.Normalize(record.PtrDomainName.Original));

    /// <summary>The host of a service that is not offered (RFC 2782) is empty.</summary>
    public Task<DnsAnswer<(int Priority, int Weight, string Host, int Port)>> ServicesAsync(string name) => Ask(
        name, QueryType.SRV, (SrvRecord record) =>
            ((int)record.Priority, (int)record.Weight, DomainName.Normalize(record.Target.Original), (int)record.Port));

    public Task<DnsAnswer<string>> AliasAsync(string name) =>
        Ask(name, QueryType.CNAME, (CNameRecord record) => DomainName.Normalize(record.CanonicalName.Original));

    public Task<DnsAnswer<Tlsa>> TlsaAsync(string host, int port) => Ask(
        $"_{port}._tcp.{host}", QueryType.TLSA, (TlsaRecord record) => new Tlsa(
            (int)record.CertificateUsage, (int)record.Selector, (int)record.MatchingType,
            Convert.ToHexString([.. record.CertificateAssociationData])));

    private async Task<DnsAnswer<T>> Ask<TRecord, T>(string name, QueryType type, Func<TRecord, T> read)
    {
        name = DomainName.Normalize(name);
        if (!DomainName.CanBeAsked(name))
            return new([], NameExists: false);
        try
        {
            var left = deadline is { } end
                ? TimeSpan.FromMilliseconds(Math.Max(end - Environment.TickCount64, 0))
                : Timeout.InfiniteTimeSpan;
            if (left == TimeSpan.Zero)
                throw new TimeoutException();
            var (answer, _) = await cache.Ask(name, type).WaitAsync(left).ConfigureAwait(false);
            return new([.. answer.Records.OfType<TRecord>().Select(read)], answer.NameExists, answer.Failure)
            {
                IsSecure = answer.IsSecure,
                CanonicalName = answer.Records.OfType<CNameRecord>().LastOrDefault() is { } alias
                    ? DomainName.Normalize(alias.CanonicalName.Original)
                    : null,
            };
        }
        catch (TimeoutException)
        {
            return DnsAnswer<T>.Failed(name, "the time for this message's questions has run out");
        }
    }
}
