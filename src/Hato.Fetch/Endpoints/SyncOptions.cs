using Hato.Mail.Selection;

namespace Hato.Fetch.Endpoints;

/// <summary>Which way a kind of change travels in a sync. To pull is to change the near side.</summary>
[Flags]
internal enum Direction
{
    None = 0,
    Pull = 1,
    Push = 2,
    Both = Pull | Push,
}

/// <summary>How to sync a source. Null leaves a choice to the next place where it can be made.</summary>
internal sealed record SyncOptions
{
    public const int UsualMostDeletions = 100;

    /// <summary>The near side: a tree of maildirs, or another account.</summary>
    public Endpoint? Near { get; init; }

    /// <summary>Those of the command line. A source's own are part of its endpoint.</summary>
    public IReadOnlyList<string> Included { get; init; } = [];

    public IReadOnlyList<string> Excepted { get; init; } = [];

    /// <summary>What joins the levels of a name on the near side, if they are not to be nested.</summary>
    public string? Flatten { get; init; }

    public Direction? Direction { get; init; }

    public Direction? Deletions { get; init; }

    public Direction? NewFolders { get; init; }

    public Direction? FolderRemovals { get; init; }

    /// <summary>Whether a message that is flagged as deleted is removed.</summary>
    public bool? Expunges { get; init; }

    /// <summary>The sides on which a message is only flagged as deleted, and never removed.</summary>
    public Direction? KeepsDeleted { get; init; }

    public int? MostDays { get; init; }

    /// <summary>How many of a folder's newest messages are pulled, besides those that are flagged or unread.</summary>
    public int? MostMessages { get; init; }

    public long? MostBytes { get; init; }

    public int? MostDeletions { get; init; }

    /// <summary>Patterns for the folders whose deletions go ahead, however many.</summary>
    public IReadOnlyList<string> Confirmed { get; init; } = [];

    /// <summary>Patterns for the folders whose missing mail is copied back.</summary>
    public IReadOnlyList<string> Restored { get; init; } = [];

    /// <summary>Whether the near side may be one that another account is synced with.</summary>
    public bool Merges { get; init; }

    /// <summary>The directories that the config's sources are synced with.</summary>
    public IReadOnlyList<string> OtherTrees { get; init; } = [];

    public string? Filter { get; init; }

    public string? BeforeSync { get; init; }

    public string? AfterSync { get; init; }

    /// <summary>Differs if work that was put off under other options may now be due.</summary>
    public string Signature =>
        $"{Direction} {Deletions} {NewFolders} {FolderRemovals} {Expunges} {KeepsDeleted} "
        + $"{MostDays} {MostMessages} {MostBytes}";

    /// <exception cref="FormatException">It is none of the names.</exception>
    public static Direction ParseDirection(string option, string name) => name is "both" or "pull" or "push" or "none"
        ? Enum.Parse<Direction>(name, ignoreCase: true)
        : throw new FormatException($"{option} is one of both, pull, push and none, not {name}");

    /// <summary>The changes that reach a side, by its name.</summary>
    /// <exception cref="FormatException">It names no side.</exception>
    public static Direction ParseSide(string option, string name) => name switch
    {
        "near" => Endpoints.Direction.Pull,
        "far" => Endpoints.Direction.Push,
        "both" => Endpoints.Direction.Both,
        _ => throw new FormatException($"{option} is one of near, far and both, not {name}"),
    };

    /// <exception cref="FormatException">It is no size, or 0.</exception>
    public static long ParseSize(string option, string text) => CriterionWords.Size(option, text) is > 0 and var bytes
        ? bytes
        : throw new FormatException($"{option} 0 would copy nothing; leave it out for no limit");

    /// <exception cref="FormatException">It would not keep the levels in one name.</exception>
    public static string ParseFlatten(string text) => text.Contains('/')
        ? throw new FormatException("flatten takes what is to stand for a slash, such as \".\"")
        : text;

    /// <summary>Fills in what was left open.</summary>
    public SyncOptions Or(SyncOptions other) => this with
    {
        Near = Near ?? other.Near,
        Flatten = Flatten ?? other.Flatten,
        Direction = Direction ?? other.Direction,
        Deletions = Deletions ?? other.Deletions,
        NewFolders = NewFolders ?? other.NewFolders,
        FolderRemovals = FolderRemovals ?? other.FolderRemovals,
        Expunges = Expunges ?? other.Expunges,
        KeepsDeleted = KeepsDeleted ?? other.KeepsDeleted,
        MostDays = MostDays ?? other.MostDays,
        MostMessages = MostMessages ?? other.MostMessages,
        MostBytes = MostBytes ?? other.MostBytes,
        MostDeletions = MostDeletions ?? other.MostDeletions,
        Confirmed = [.. Confirmed, .. other.Confirmed],
        Filter = Filter ?? other.Filter,
        BeforeSync = BeforeSync ?? other.BeforeSync,
        AfterSync = AfterSync ?? other.AfterSync,
    };
}
