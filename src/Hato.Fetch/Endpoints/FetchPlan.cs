using Hato.Configuration;
using Hato.Delivery.Junk;
using Hato.Mail.Network;
using Hato.Mail.Selection;

namespace Hato.Fetch.Endpoints;

/// <summary>One source, with every choice made.</summary>
/// <param name="Endpoint">Where it is.</param>
/// <param name="Destinations">The main one, and then those of --cc.</param>
internal sealed record SourcePlan(Endpoint Endpoint, IReadOnlyList<Endpoint> Destinations)
{
    /// <summary>Its name in the config, if it has one.</summary>
    public string? Alias { get; init; }

    public Criterion Selection { get; init; } = Criterion.Everything;

    public Retention Retention { get; init; } = Retention.Forever;

    public TimeSpan Interval { get; init; }

    public bool FlagsSeen { get; init; }

    public bool KeepsHistory { get; init; }

    public bool IsRecursive { get; init; }

    public IReadOnlyList<Renaming> Renamings { get; init; } = [];

    public bool UsesServerTrash { get; init; }

    public FetchedIds? AlreadyFetched { get; init; }

    /// <summary>The most logins that one run has to a server.</summary>
    public int Connections { get; init; } = 1;

    /// <summary>Tells by its id whether a message is to be read at all.</summary>
    public Predicate<string> IsWanted { get; init; } = _ => true;

    /// <summary>Set if it is kept alike with its one destination, and not copied there.</summary>
    public SyncOptions? Sync { get; init; }
}

/// <summary>The command line and the config, put together. No alias or missing login is left in it.</summary>
/// <param name="Sources">In order.</param>
/// <param name="Settings">Where the user's mail and Hato's files are.</param>
/// <param name="Outgoing">The server for addresses that name none.</param>
internal sealed record FetchPlan(IReadOnlyList<SourcePlan> Sources, MailSettings Settings, ServerAccount Outgoing)
{
    public bool AllowsRelay { get; init; }

    public bool IgnoresHistory { get; init; }

    public bool IsDebugging { get; init; }

    /// <summary>Set if the spam model is to learn from the user's moves.</summary>
    public JunkWatch? JunkWatch { get; init; }

    /// <summary>Whether it runs again and again, so that no message is known to be the last.</summary>
    public bool IsRepeated { get; init; }

    public bool WritesToOutput => Sources.Any(source => source.Destinations.Any(each => each is Endpoint.Standard));
}
