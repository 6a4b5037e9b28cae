using System.Net;
using System.Net.Sockets;
using Hato.Mail.Resolving;

namespace Hato.Mta.Sending;

internal static class HostAddresses
{
    /// <summary>
    /// A few addresses of each kind, so that a host with many leaves a turn for the next. It fails only if it has none.
    /// </summary>
    public static async Task<DnsAnswer<IPAddress>> FindAsync(string host, Resolver resolver)
    {
        if ((host == "localhost" ? IPAddress.Loopback : IpAddresses.Parse(host)) is { } literal)
            return new([literal]);
        var answers = await Task.WhenAll(
            resolver.AddressesAsync(host, AddressFamily.InterNetwork),
            resolver.AddressesAsync(host, AddressFamily.InterNetworkV6));
        IPAddress[] addresses = [.. answers[0].Records.Take(2), .. answers[1].Records.Take(1)];
        return answers[answers[0].Records is [] ? 1 : 0] with
        {
            Records = addresses,
            Failure = addresses is [] ? answers[0].Failure ?? answers[1].Failure : null,
        };
    }
}
