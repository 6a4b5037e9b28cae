using System.Net;

namespace Hato.Mail.Resolving;

/// <summary>The DNS servers to ask, in order.</summary>
/// <param name="Addresses">Never empty.</param>
/// <param name="AreTrusted">Whether their keeper vouches for the way to them, and so for what they say of DNSSEC.</param>
internal sealed record NameServers(IPEndPoint[] Addresses, bool AreTrusted)
{
    public const int Port = 53;

    // As many as the C library asks.
    private const int Most = 3;

    public static NameServers OfSystem() => Parse(SystemTable.Read("/etc/resolv.conf"));

    /// <summary>Reads the lines of a resolv.conf. With no server there, this machine is the server.</summary>
    public static NameServers Parse(string[][] lines) => new(
        [
            .. lines.Select(line => line is ["nameserver", var text, ..] && IPAddress.TryParse(text, out var address)
                    ? address
                    : null)
                .OfType<IPAddress>().Take(Most).DefaultIfEmpty(IPAddress.Loopback)
                .Select(address => new IPEndPoint(address, Port)),
        ],
        lines.Any(line => line is ["options", ..] && line.Contains("trust-ad")));

    /// <summary>Anyone on the way can set the flag that calls an answer validated (RFC 7672 2.1.1).</summary>
    public bool Trusts(IPEndPoint server) => AreTrusted || IPAddress.IsLoopback(server.Address);
}
