using Hato.Filtering.Databases;
using Hato.Mail;
using Hato.Scheme;

namespace Hato.Filtering.Verdicts;

internal enum VerdictAction
{
    Deliver,

    /// <summary>The only action that drops a message.</summary>
    Discard,

    /// <summary>Turn it away if its sender is still waiting, and otherwise set it aside.</summary>
    Refuse,
}

/// <summary>A copy for a folder.</summary>
/// <param name="Folder">The name as the filter gave it, or null for the default folder.</param>
/// <param name="Flags">Flags and keywords that it is to have besides its own.</param>
internal sealed record Filing(string? Folder, IReadOnlyList<string> Flags)
{
    public static bool IsAbsolute(string name) => name is ['/', ..] or ['~', '/', ..];
}

/// <summary>An automatic reply, to be sent with an empty sender once the message is delivered.</summary>
internal sealed record Reply(string To, Message Message);

/// <summary>What a filter decided about a message. Nothing has been done about it yet.</summary>
internal sealed record Verdict
{
    public VerdictAction Action { get; init; }

    public IReadOnlyList<Filing> Filings { get; init; } = [];

    public IReadOnlyList<string> Addresses { get; init; } = [];

    public Reply? Reply { get; init; }

    /// <summary>The filter's own words, with a discard or refusal.</summary>
    public string? Reason { get; init; }

    /// <summary>What went wrong, with file and line, if the filter failed.</summary>
    public string? Error { get; init; }

    /// <summary>What the filter printed.</summary>
    public string Output { get; init; } = "";

    /// <summary>The lines that decided, if the filter was compiled to tell.</summary>
    public IReadOnlyList<SourceLocation> Places { get; init; } = [];

    /// <summary>What it wrote to its databases, to be committed once the message is delivered.</summary>
    public DatabaseChanges? Changes { get; init; }

    public static Verdict Failed(string error) => new() { Filings = [new(null, [])], Error = error };
}
