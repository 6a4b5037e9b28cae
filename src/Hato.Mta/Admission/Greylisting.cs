using System.Security.Cryptography;
using System.Text;
using Hato.Mail.Resolving;

namespace Hato.Mta.Admission;

/// <summary>Has a sender who is not known try again, which most senders of spam do not (RFC 6647).</summary>
internal sealed class Greylisting(IGreylist greylist, TimeSpan delay, TimeProvider clock)
{
    private static readonly TimeSpan RetryWithin = TimeSpan.FromDays(2);

    // So that mail that comes once a month is not put off each time.
    private static readonly TimeSpan KnownFor = TimeSpan.FromDays(36);
    private static readonly TimeSpan RenewedAfter = TimeSpan.FromDays(1);

    /// <summary>How much longer a message must wait, or null if it need not.</summary>
    /// <param name="origin">The client's network, or whatever else its next try will have in common with this.</param>
    /// <param name="sender">The envelope's sender.</param>
    /// <param name="recipient">One recipient.</param>
    public async Task<TimeSpan?> FindWaitAsync(string origin, string sender, string recipient)
    {
        // Once an origin has tried again for a domain, it has shown that it is a mail server.
        var (now, domainKey) = (clock.GetUtcNow(), Key(origin, DomainName.Of(sender)));
        var known = await greylist.FindAsync(domainKey);
        if (known is null)
        {
            var key = Key(origin, sender, recipient);
            var seen = await greylist.FindAsync(key);
            if (seen is null)
                await greylist.KeepAsync(key, seen = new(now, now + RetryWithin));
            if (now < seen.FirstSeen + delay)
                return seen.FirstSeen + delay - now;
        }

        if (known is null || known.Expires < now + KnownFor - RenewedAfter)
            await greylist.KeepAsync(domainKey, new(known?.FirstSeen ?? now, now + KnownFor));
        return null;
    }

    // Of one length whatever a stranger sends, and no record of who writes to whom.
    private static string Key(params string[] parts) => Convert.ToBase64String(
        SHA256.HashData(Encoding.UTF8.GetBytes(string.Join('\n', parts).ToLowerInvariant())), 0, 15);
}
