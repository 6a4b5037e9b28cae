using System.Net;
using System.Net.Sockets;

namespace Hato.Mta.Admission;

/// <summary>What clients are counted by. One with no address has come through a socket of this machine.</summary>
internal static class Networks
{
    /// <summary>One customer has a whole /64 of IPv6.</summary>
    public static IPNetwork HostOf(IPAddress? address) => Around(address, 32, 64);

    public static IPNetwork SiteOf(IPAddress? address) => Around(address, 24, 48);

    private static IPNetwork Around(IPAddress? address, int ipv4Bits, int ipv6Bits) => address is null
        ? default
        : new(address, address.AddressFamily == AddressFamily.InterNetwork ? ipv4Bits : ipv6Bits);
}
