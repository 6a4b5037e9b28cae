using System.Net;
using System.Net.NetworkInformation;
using Hato.Mta.Configuration;

namespace Hato.Mta.Sending;

/// <summary>Tells where mail would only come back to this server.</summary>
internal sealed class OwnAddresses(ReceivingSettings settings)
{
    private readonly IPEndPoint[] listening = [.. settings.Ports.Select(port => port.EndPoint).OfType<IPEndPoint>()];
    private readonly Lazy<HashSet<IPAddress>> machine = new(FindInterfaces);

    public bool Contains(IPAddress address, int port)
    {
        // A connection to no address in particular reaches this machine.
        var reached = address.Equals(IPAddress.Any) ? IPAddress.Loopback
            : address.Equals(IPAddress.IPv6Any) ? IPAddress.IPv6Loopback
            : address;
        return Array.Exists(listening, own => own.Port == port && own.AddressFamily == reached.AddressFamily
            && (own.Address.Equals(reached)
                || (IsEverywhere(own.Address) && (IPAddress.IsLoopback(reached) || machine.Value.Contains(reached)))));
    }

    private static bool IsEverywhere(IPAddress address) =>
        address.Equals(IPAddress.Any) || address.Equals(IPAddress.IPv6Any);

    private static HashSet<IPAddress> FindInterfaces()
    {
        try
        {
            return [.. IPGlobalProperties.GetIPGlobalProperties().GetUnicastAddresses().Select(each => each.Address)];
        }
        catch (NetworkInformationException)
        {
            // It will still know itself by its greeting.
            return [];
        }
    }
}
