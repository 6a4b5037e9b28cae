using System.Collections.Concurrent;
using System.Text;
using Hato.Mail;
using Hato.Mail.Files;
using Hato.Mail.Resolving;
using Hato.Mta.Logging;

namespace Hato.Mta.Sending;

/// <summary>
/// The MTA-STS policies that have been seen, a file each: <c>hato-mta-sts VERSION ID SECONDS</c>, and then the policy.
/// One holds for as long as it said, whatever becomes of its record and its web server meanwhile (RFC 8461 5.1).
/// </summary>
internal sealed class StsCache(string directory, StsSource source, MtaLog log)
{
    private const string Magic = "hato-mta-sts";
    private const int Version = 1;
    private const int MostInMemory = 10_000;

    private static readonly TimeSpan Refresh = TimeSpan.FromDays(1);
    private static readonly TimeSpan AfterFailure = TimeSpan.FromMinutes(5);

    private readonly ConcurrentDictionary<string, Entry> entries = [];

    /// <exception cref="MailException">The domain's file is there, and cannot be read.</exception>
    public StsPolicy? Find(string domain, CancellationToken cancel)
    {
        if (!DomainName.IsHostName(domain))
            return null;
        var published = source.FindId(domain);
        if (!entries.ContainsKey(domain) && entries.Count >= MostInMemory)
            entries.Clear();
        var entry = entries.GetOrAdd(domain, _ => new Entry { Known = Load(domain) });

        // Deliveries to one domain share one fetch.
        lock (entry)
        {
            var known = entry.Known is { IsInForce: true } ? entry.Known : null;
            if ((published ?? known?.Id) is not { } id || (known is { IsFresh: true } && known.Id == id)
                || (entry.FailedId == id && DateTimeOffset.UtcNow < entry.RetryAt))
            {
                return known?.Policy;
            }

            var fetched = Fetch(domain, id, cancel);
            if (fetched is null)
                (entry.FailedId, entry.RetryAt) = (id, DateTimeOffset.UtcNow + AfterFailure);
            return (entry.Known = fetched ?? known)?.Policy;
        }
    }

    private KnownPolicy? Fetch(string domain, string id, CancellationToken cancel)
    {
        KnownPolicy? fetched = null;
        try
        {
            var (text, now) = (source.Fetch(domain, cancel), DateTimeOffset.UtcNow);
            fetched = new(id, now, StsPolicy.Parse(text) ?? throw new MailException("what it serves is not a policy"));
            SyncBarrier.Around(barrier => FileSystem.CreateDirectory(directory, barrier));
            var saved = Encoding.UTF8.GetBytes($"{Magic} {Version} {id} {now.ToUnixTimeSeconds()}\n{text}");
            FileSystem.Replace($"{directory}/{domain}", file => file.Write(saved));
        }
        catch (Exception failure) when (MailException.IsExpected(failure))
        {
            log.Notice($"MTA-STS of {domain} was not {(fetched is null ? "fetched" : "saved")}: {failure.Message}");
        }

        return fetched;
    }

    private KnownPolicy? Load(string domain)
    {
        var path = $"{directory}/{domain}";
        return FileSystem.Status(path) is not null && File.ReadAllText(path).Split('\n', 2) is [var first, var text]
            && StoredFormat.IsMarked(first, Magic, Version, path) && first.Split(' ') is [_, _, var id, var time]
            && uint.TryParse(time, out var seconds) && StsPolicy.Parse(text) is { } policy
                ? new(id, DateTimeOffset.FromUnixTimeSeconds(seconds), policy)
                : null;
    }

    private sealed record KnownPolicy(string Id, DateTimeOffset Fetched, StsPolicy Policy)
    {
        public bool IsInForce => Age < Policy.Lifetime;

        /// <summary>It is fetched again well before it ends, so that an attacker cannot just wait for that.</summary>
        public bool IsFresh => Age < Refresh && Age < Policy.Lifetime / 2;

        private TimeSpan Age => DateTimeOffset.UtcNow - Fetched;
    }

    private sealed class Entry
    {
        public KnownPolicy? Known { get; set; }

        public string? FailedId { get; set; }

        public DateTimeOffset RetryAt { get; set; }
    }
}
