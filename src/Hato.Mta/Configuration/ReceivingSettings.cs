using System.Net;
using System.Net.Sockets;
using Hato.Mail;

namespace Hato.Mta.Configuration;

/// <summary>What is done about a check that fails.</summary>
internal enum Enforcement
{
    Off,
    Record,
    Reject,
}

internal enum Service
{
    Smtp,
    Submission,

    /// <summary>Submission, with TLS from the first byte (RFC 8314).</summary>
    Submissions,
    Lmtp,
}

/// <param name="EndPoint">Where to listen.</param>
/// <param name="Service">What to speak there.</param>
/// <param name="IsOptional">Whether it is only a default, which a machine without IPv6 can do without.</param>
internal sealed record Port(EndPoint EndPoint, Service Service, bool IsOptional = false);

/// <summary>So many of something in any stretch of time of some length.</summary>
internal sealed record Rate(int Count, TimeSpan Period);

/// <summary>Where the server listens, and whom and how much it lets in.</summary>
internal sealed class ReceivingSettings
{
    private const int Most = 1_000_000;
    private const int UsualPerAddress = 50;

    private readonly IPNetwork[] relaying;
    private readonly IPNetwork[] local;
    private readonly int? perAddress;

    public ReceivingSettings(GivenOptions options)
    {
        Certificate = options.PathOf("--tls-certificate");
        Key = options.PathOf("--tls-key") ?? Certificate;
        if (Array.Find(["--submission-port", "--submissions-port", "--tls-key"], options.Has) is { } needy
            && Certificate is null)
        {
            throw options.Error(needy, "it needs tls-certificate");
        }

        Ports = [.. PortsIn(options)];
        MetricsPort = options.Number("--metrics-port", 1, ushort.MaxValue);
        relaying = NetworksIn("--relay") ?? [];
        local = NetworksIn("--local-ips") ?? [new(IPAddress.Loopback, 32), new(IPAddress.IPv6Loopback, 128)];

        BlockLists = options.List("--block-lists", Notations.Domain) ?? [];
        (OnListing, OnSpf) = (Check("--check-block-lists", Enforcement.Reject), Check("--check-spf", Enforcement.Record));
        (OnDkim, OnDmarc) = (Check("--check-dkim", Enforcement.Record), Check("--check-dmarc", Enforcement.Record));
        OnLoginSender = options.Choice<Enforcement>("--check-login-sender") ?? Enforcement.Record;
        GreylistDelay = options.Seconds("--greylist", 86400, usual: 0);
        GreetingDelay = TimeSpan.FromSeconds(options.Number("--jump-the-gun-limit", 0, 120) ?? 0);

        MessageBytes = options.Number("--max-message-size", 1, (int)(MailLimits.MessageBytes / 2)) ?? 50 << 20;
        Recipients = options.Number("--max-recipients", 1, MtaLimits.Targets) ?? 100;
        Hops = options.Number("--max-received", 1, 1000) ?? 25;
        Errors = options.Flag("--disconnect") ? 1 : options.Number("--max-errors", 1, Most) ?? 20;
        Connections = options.Number("--max-connections", 1, Most) ?? 4096;
        perAddress = options.Number("--max-connections-per-address", 1, Most);
        Timeout = TimeSpan.FromSeconds(options.Number("--timeout", 1, 3600) ?? 300);
        CommandWait = TimeSpan.FromSeconds(options.Number("--command-wait", 1, 300) ?? 2);

        NetworkConnections = RateOf("--max-network-connections", usual: 0, minutes: 1);
        NetworkMessages = RateOf("--max-network-messages", usual: 0, minutes: 60);
        NetworkRecipients = RateOf("--max-network-recipients", usual: 0, minutes: 60);
        FailedLogins = RateOf("--max-failed-logins", usual: 10, minutes: 15);
        LoginRecipients = RateOf("--max-login-recipients", usual: 1000, minutes: 60);

        Rate? RateOf(string name, int usual, int minutes) => (options.Number(name, 0, Most) ?? usual) is > 0 and var count
            ? new(count, TimeSpan.FromMinutes(minutes))
            : null;

        IPNetwork[]? NetworksIn(string name) =>
            options.List(name, Notations.Networks)?.SelectMany(each => each).ToArray();

        Enforcement Check(string name, Enforcement usual) =>
            (options.Choice<Enforcement>(name) ?? usual) is var chosen && options.Flag("--no-sender-checks")
                ? Enforcement.Off
                : chosen;
    }

    public Port[] Ports { get; }

    public int? MetricsPort { get; }

    public string? Certificate { get; }

    public string? Key { get; }

    public string[] BlockLists { get; }

    public Enforcement OnListing { get; }

    public Enforcement OnSpf { get; }

    public Enforcement OnDkim { get; }

    public Enforcement OnDmarc { get; }

    public Enforcement OnLoginSender { get; }

    /// <summary>Null if there is no greylisting.</summary>
    public TimeSpan? GreylistDelay { get; }

    public TimeSpan GreetingDelay { get; }

    public int MessageBytes { get; }

    public int Recipients { get; }

    public int Hops { get; }

    public int Errors { get; }

    public int Connections { get; }

    public TimeSpan Timeout { get; }

    public TimeSpan CommandWait { get; }

    /// <summary>Null, here and for the other rates, is no limit.</summary>
    public Rate? NetworkConnections { get; }

    public Rate? NetworkMessages { get; }

    public Rate? NetworkRecipients { get; }

    public Rate? FailedLogins { get; }

    public Rate? LoginRecipients { get; }

    public bool MayRelay(IPAddress? client) => IsIn(relaying, client);

    /// <summary>A client with no address has come through a socket of this machine.</summary>
    public bool IsLocal(IPAddress? client) => client is null || IsIn(local, client);

    public int ConnectionsFrom(IPAddress? client) => perAddress ?? (IsLocal(client) ? Connections : UsualPerAddress);

    private static bool IsIn(IPNetwork[] networks, IPAddress? client) =>
        client is not null && Array.Exists(networks, network => network.Contains(client));

    private static IEnumerable<Port> PortsIn(GivenOptions options)
    {
        var isRoot = Environment.IsPrivilegedProcess;
        var named = options.List("--listen", Notations.Listening);
        IPAddress[] usual = isRoot ? [IPAddress.Any, IPAddress.IPv6Any] : [IPAddress.Loopback, IPAddress.IPv6Loopback];
        var smtp = options.Number("--port", 1, ushort.MaxValue) ?? (isRoot ? 25 : 5025);
        foreach (var place in named ?? [.. usual.Select(address => new IPEndPoint(address, 0))])
        {
            (int? Number, Service Service)[] services =
            [
                (place.Port == 0 ? smtp : place.Port, Service.Smtp),
                (options.Number("--submission-port", 1, ushort.MaxValue), Service.Submission),
                (options.Number("--submissions-port", 1, ushort.MaxValue), Service.Submissions),
            ];
            var isOptional = named is null && place.AddressFamily == AddressFamily.InterNetworkV6;
            foreach (var (number, service) in services.Where(each => each.Number is not null))
                yield return new Port(new IPEndPoint(place.Address, number!.Value), service, isOptional);
        }

        if (options.One(
            "--lmtp-listen", text => Notations.Socket(text, path => options.FullPath("--lmtp-listen", path))) is { } lmtp)
        {
            yield return new Port(lmtp, Service.Lmtp);
        }
    }
}
