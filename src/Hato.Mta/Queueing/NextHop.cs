using Hato.Mail.Resolving;
using Hato.Mta.Configuration;
using Hato.Mta.Routing;

namespace Hato.Mta.Queueing;

/// <summary>The ways out of the queue. None waits for another.</summary>
internal enum Transport
{
    Local,
    Command,
    Remote,
}

/// <summary>What a queued message waits in line for: a domain or the smart host, a command, or a local name.</summary>
internal readonly record struct NextHop(Transport Transport, string Name)
{
    public static NextHop Of(Target target, MtaSettings settings) => target.Kind switch
    {
        TargetKind.Remote => new(Transport.Remote, settings.Sending.SmartHost is null ? DomainName.Of(target.Name) : ""),
        TargetKind.Pipe => new(Transport.Command, target.Owner ?? target.Name),
        _ => new(Transport.Local, target.Name.ToLowerInvariant()),
    };

    public static NextHop[] Of(IEnumerable<Pending> pending, MtaSettings settings) =>
        [.. pending.Select(each => Of(each.Target, settings)).DistinctBy(hop => hop.Share)];

    /// <summary>
    /// Which of a message's targets it is for. All the local ones go together, since several may lead to one user.
    /// </summary>
    public (Transport, string) Share => (Transport, Transport == Transport.Local ? "" : Name);
}
