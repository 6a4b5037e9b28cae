using Hato.Mail.Selection;

namespace Hato.Fetch.Endpoints;

/// <summary>How to treat a source. Null leaves a choice to the next place where it can be made.</summary>
internal sealed record SourceOptions
{
    public const int LongestInterval = 366 * 24 * 60 * 60;
    public const int MostDays = 100_000;
    public const int UsualConnections = 4;
    public const int MostConnections = 16;

    public IReadOnlyList<Criterion> Criteria { get; init; } = [];

    public Retention? Retention { get; init; }

    public int? IntervalSeconds { get; init; }

    public bool? LeavesUnseen { get; init; }

    public bool? KeepsNoHistory { get; init; }

    public bool? IsRecursive { get; init; }

    public bool? UsesServerTrash { get; init; }

    public FetchedIds? AlreadyFetched { get; init; }

    public IReadOnlyList<Renaming> Renamings { get; init; } = [];

    public Endpoint? Destination { get; init; }

    public int? Connections { get; init; }

    public SyncOptions Sync { get; init; } = new();

    /// <summary>Fills in what was left open. A message must pass the criteria of both.</summary>
    public SourceOptions Or(SourceOptions other) => new()
    {
        Criteria = [.. Criteria, .. other.Criteria],
        Retention = Retention ?? other.Retention,
        IntervalSeconds = IntervalSeconds ?? other.IntervalSeconds,
        LeavesUnseen = LeavesUnseen ?? other.LeavesUnseen,
        KeepsNoHistory = KeepsNoHistory ?? other.KeepsNoHistory,
        IsRecursive = IsRecursive ?? other.IsRecursive,
        UsesServerTrash = UsesServerTrash ?? other.UsesServerTrash,
        AlreadyFetched = AlreadyFetched ?? other.AlreadyFetched,
        Renamings = [.. Renamings, .. other.Renamings],
        Destination = Destination ?? other.Destination,
        Connections = Connections ?? other.Connections,
        Sync = Sync.Or(other.Sync),
    };
}

/// <summary>When a message that has been copied leaves its source: never, at once, or at an age.</summary>
internal sealed record Retention(bool Moves, int? Days)
{
    public static Retention Forever { get; } = new(Moves: false, Days: null);

    /// <summary>Whether its source gives up whatever is fetched, asked to or not, as Gmail's POP does.</summary>
    public bool UsesUp { get; init; }

    /// <summary>Whether a message leaves in the run that copies it.</summary>
    public bool IsPrompt => Moves || UsesUp;

    public bool Deletes => Moves || Days is not null;

    /// <summary>Null if neither was said. An age wins over a plain delete, as it deletes less.</summary>
    public static Retention? From(bool? deletes, int? days) =>
        days is not null ? new(Moves: false, days) : deletes is { } moves ? new(moves, Days: null) : null;

    public bool IsOver(DateTimeOffset? arrived) =>
        Moves || Days == 0 || (Days is { } days && DateTimeOffset.UtcNow - arrived > TimeSpan.FromDays(days));

    public bool IsLeaving(DateTimeOffset? arrived) => UsesUp || IsOver(arrived);
}
