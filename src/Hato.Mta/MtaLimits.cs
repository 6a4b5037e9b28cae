namespace Hato.Mta;

/// <summary>The limits that no option changes.</summary>
internal static class MtaLimits
{
    /// <summary>RFC 5321 asks for 512, and extensions each add to that.</summary>
    public const int CommandBytes = 2048;

    /// <summary>Commands between two messages that do nothing towards one.</summary>
    public const int IdleCommands = 200;

    public const int FailedLogins = 3;

    /// <summary>What a client must average while it sends a message, once it has had the timeout's grace.</summary>
    public const int LeastBytesPerSecond = 500;

    /// <summary>How much of a message that is coming in is held in memory.</summary>
    public const int InMemoryBytes = 128 << 10;

    /// <summary>Aliases, included files and forwardings inside one another.</summary>
    public const int RoutingDepth = 20;

    /// <summary>What one address may expand to.</summary>
    public const int Targets = 10_000;

    public const int BatchMessages = 50;

    /// <summary>Users whose mail is being delivered at once, and those whose workers are kept when idle.</summary>
    public const int BusyUsers = 128, WarmUsers = 64;

    /// <summary>Users who are being given a message of more than so many bytes at once. Each needs a few MB.</summary>
    public const int LargeDeliveries = 8, LargeBytes = 1 << 20;

    /// <summary>Queued messages that are being tried at once for one local name.</summary>
    public const int PerLocalName = 20;

    /// <summary>
    /// Deliveries from the queue to other servers at once, and how far a destination's only one may go past that.
    /// </summary>
    public const int SharedConnections = 100, MostConnections = 500;

    public const int MessagesPerConnection = 100;

    /// <summary>Addresses of a domain's mail servers that are tried in one attempt.</summary>
    public const int RemoteHosts = 5;

    /// <summary>The wait for a user's earlier mail, after which a queued message is put off.</summary>
    public static readonly TimeSpan Turn = TimeSpan.FromSeconds(60);

    /// <summary>How long a sender waits for a step, unless it is a command, before the message is queued.</summary>
    public static readonly TimeSpan Step = TimeSpan.FromSeconds(30);

    /// <summary>The wait for more data after a line with only a dot, where an LF stands for a CRLF around it.</summary>
    public static readonly TimeSpan BareDot = TimeSpan.FromSeconds(2);

    /// <summary>How long a connection to another server is kept for the next message.</summary>
    public static readonly TimeSpan IdleConnection = TimeSpan.FromSeconds(2);

    public static readonly TimeSpan Pipe = TimeSpan.FromMinutes(5);

    /// <summary>The wait for a worker to finish a batch.</summary>
    public static readonly TimeSpan Worker = TimeSpan.FromMinutes(8);

    public static readonly TimeSpan IdleWorker = TimeSpan.FromMinutes(5);

    /// <summary>The wait, after SIGTERM, for messages that are on their way in or out.</summary>
    public static readonly TimeSpan Draining = TimeSpan.FromSeconds(30);
}
