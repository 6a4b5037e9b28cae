using System.Net;
using System.Net.Sockets;
using DnsClient;
using DnsClient.Protocol;

namespace Hato.Mail.Resolving;

/// <summary>Asks DNS servers in turn until one answers, and keeps its answers for as long as they say.</summary>
/// <param name="chosen">Null for the system's.</param>
/// <param name="timeout">For each try.</param>
/// <param name="wantsDnssec">Whether to have answers marked where they are validated.</param>
internal sealed class DnsCache(NameServers? chosen, TimeSpan timeout, bool wantsDnssec)
{
    private const int MostEntries = 10_000;
    private const int LongestSeconds = 3600;
    private const int NegativeSeconds = 60;

    // Long enough that a batch from one sender waits for a dead server once.
    private const int FailureSeconds = 10;
    private const int Rounds = 2;
    private const int RereadMilliseconds = 60_000;

    private readonly Dictionary<(string, QueryType), Task<Entry>> entries = [];
    private readonly Lazy<LookupClient> client = new(() => Connect(timeout, wantsDnssec));
    private NameServers? servers;
    private long serversExpire;

    /// <summary>Those who ask while an answer is on its way share it.</summary>
    public Task<Entry> Ask(string name, QueryType type)
    {
        lock (entries)
        {
            if (entries.TryGetValue((name, type), out var known)
                && !(known.IsCompleted && known.Result.Expires <= Environment.TickCount64))
            {
                return known;
            }

            if (entries.Count >= MostEntries)
                entries.Clear();
            if (servers is null || serversExpire <= Environment.TickCount64)
            {
                servers = chosen ?? NameServers.OfSystem();
                serversExpire = Environment.TickCount64 + RereadMilliseconds;
            }

            return entries[(name, type)] = Query(name, type, servers);
        }
    }

    // The library would go on to the next server after NXDOMAIN too, or else not after SERVFAIL. So it is given one
    // server at a time.
    private static LookupClient Connect(TimeSpan timeout, bool wantsDnssec) => new(new LookupClientOptions
    {
        AutoResolveNameServers = false,
        Timeout = timeout,
        Retries = 0,
        UseCache = false,
        ContinueOnDnsError = false,
        ContinueOnEmptyResponse = false,
        RequestDnsSecRecords = wantsDnssec,
    });

    private static Entry Keep(DnsAnswer<DnsResourceRecord> answer, int seconds) =>
        new(answer, Environment.TickCount64 + (1000L * Math.Min(seconds, LongestSeconds)));

    private static Entry? Read(IDnsQueryResponse response, bool isTrusted)
    {
        var code = response.Header.ResponseCode;
        var answer = new DnsAnswer<DnsResourceRecord>(response.Answers, code == DnsHeaderResponseCode.NoError)
        {
            IsSecure = isTrusted && response.Header.IsAuthenticData,
        };
        return code is DnsHeaderResponseCode.NoError or DnsHeaderResponseCode.NotExistentDomain
            ? Keep(answer, answer.Records.Select(each => each.InitialTimeToLive).DefaultIfEmpty(NegativeSeconds).Min())
            : null;
    }

    private async Task<Entry> Query(string name, QueryType type, NameServers asked)
    {
        var cause = "";
        var line = new Queue<IPEndPoint>(asked.Addresses);
        for (var tries = 0; tries < Rounds * asked.Addresses.Length && line.TryDequeue(out var server); tries++)
        {
            try
            {
                // SPF makes labels out of any characters, which the library takes only as it would from a server.
                var question = new DnsQuestion(
                    DomainName.IsHostName(name) ? DnsString.Parse(name) : DnsString.FromResponseQueryString($"{name}."),
                    type);
                var response = await client.Value.QueryServerAsync([new NameServer(server)], question)
                    .ConfigureAwait(false);
                if (Read(response, asked.Trusts(server)) is { } entry)
                    return entry;
                cause = response.ErrorMessage.ToLowerInvariant();
            }
            catch (Exception failure) when (
                failure is DnsResponseException or DnsResponseParseException or DnsXidMismatchException
                    or SocketException or ArgumentException or InvalidOperationException or AggregateException
                    or OperationCanceledException)
            {
                cause = failure is DnsResponseException { Code: DnsResponseCode.ConnectionTimeout }
                    ? "no answer"
                    : failure.GetBaseException().Message;
                line.Enqueue(server);
            }
        }

        return Keep(DnsAnswer<DnsResourceRecord>.Failed(name, cause), FailureSeconds);
    }

    public sealed record Entry(DnsAnswer<DnsResourceRecord> Answer, long Expires);
}
