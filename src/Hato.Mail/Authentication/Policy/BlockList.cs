using System.Net;
using System.Net.Sockets;
using Hato.Mail.Resolving;

namespace Hato.Mail.Authentication.Policy;

/// <summary>DNS block lists (RFC 5782).</summary>
internal static class BlockList
{
    /// <summary>Fail if the address is listed, pass if it is not, and otherwise an error.</summary>
    public static async Task<Finding> CheckAsync(IPAddress address, string zone, Resolver resolver)
    {
        address = IpAddresses.Unmap(address);
        var answer = await resolver.AddressesAsync(DomainName.Reversed(address, zone), AddressFamily.InterNetwork);
        Finding finding = answer switch
        {
            { Failure: { } failure } => new(AuthResult.TempError, failure),
            { Records: [] } => new(AuthResult.Pass, $"{address} is not listed by {zone}"),
            _ when answer.Records.FirstOrDefault(IsListing) is { } code =>
                new(AuthResult.Fail, $"{address} is listed by {zone} ({code})"),
            _ => new(AuthResult.PermError, $"{zone} answered {answer.Records[0]}, which is an error and no listing"),
        };
        return finding with { Domain = zone };
    }

    // Lists answer these to a resolver that they will not serve. An address outside 127/8 comes from a list whose
    // domain has lapsed, or from a resolver that makes up answers.
    private static bool IsListing(IPAddress code) =>
        code.GetAddressBytes() is [127, ..] and not ([_, 255, 255, _] or [_, 0, 0, 0 or 1 or 255]);
}
