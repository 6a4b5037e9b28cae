using Hato.Filtering.Databases;

namespace Hato.Filtering;

internal enum VerdictAction
{
    Deliver,

    /// <summary>The only action that drops a message.</summary>
    Discard,

    /// <summary>Turn it away if its sender is still waiting, and otherwise set it aside.</summary>
    Refuse,
}

/// <summary>What a filter decided about a message. Nothing has been done about it yet.</summary>
internal sealed record Verdict
{
    public VerdictAction Action { get; init; }

    /// <summary>Folder names as the filter gave them.</summary>
    public IReadOnlyList<string> Folders { get; init; } = [];

    public IReadOnlyList<string> Addresses { get; init; } = [];

    /// <summary>Whether the default folder gets a copy.</summary>
    public bool KeepsDefault { get; init; }

    /// <summary>The filter's own words, with a discard or refusal.</summary>
    public string? Reason { get; init; }

    /// <summary>What went wrong, with file and line, if the filter failed.</summary>
    public string? Error { get; init; }

    /// <summary>What the filter printed.</summary>
    public string Output { get; init; } = "";

    /// <summary>What it wrote to its databases, to be committed once the message is delivered.</summary>
    public DatabaseChanges? Changes { get; init; }

    public static Verdict Failed(string error) => new() { KeepsDefault = true, Error = error };
}
