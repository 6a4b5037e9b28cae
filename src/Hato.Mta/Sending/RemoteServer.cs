using System.Net;
using Hato.Mail.Network;

namespace Hato.Mta.Sending;

/// <summary>What a domain asks of the TLS of one of its servers.</summary>
/// <param name="Source">Where it says so, for the log.</param>
/// <param name="Identity">The same for two demands that the same connection will do for.</param>
/// <param name="Check">Null if any certificate will do.</param>
internal sealed record TlsDemand(string Source, string Identity, CertificateCheck? Check)
{
    /// <summary>The name to ask the server for, if that is not the one in the MX record.</summary>
    public string? ServerName { get; init; }

    /// <summary>Whether the domain is only trying its policy out, so that mail still goes without TLS.</summary>
    public bool IsTrial { get; init; }
}

/// <summary>One address of another mail server, and the terms on which it is given mail.</summary>
internal sealed record RemoteServer(ServerAccount Account, TlsDemand? Demand = null)
{
    /// <summary>Whether no server is preferred to it.</summary>
    public bool IsBest { get; init; }

    public bool RequiresTls => Demand is { IsTrial: false };

    /// <summary>The same under any name.</summary>
    public string Place => Account.Address is { } address ? $"{new IPEndPoint(address, Account.Port)}" : $"{Account}";

    /// <summary>The same for two that can share a connection.</summary>
    public string Key => $"{Place} {Account.Host} {Demand?.Identity}";
}
