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
    /// <summary>The message as the filter had edited it when it asked for this, if it had.</summary>
    public Message? Edited { get; init; }

    public static bool IsAbsolute(string name) => name is ['/', ..] or ['~', '/', ..];
}

/// <summary>A copy for an address.</summary>
internal sealed record Forwarding(string Address, Message? Edited);

/// <summary>A program, by its path or a name to find in PATH, and its arguments.</summary>
internal sealed record ProgramCall(string Program, IReadOnlyList<string> Arguments)
{
    public Message? Edited { get; init; }

    public override string ToString() => Printable.Line(
        string.Join(' ', Arguments.Prepend(Program).Select(word => word == "" ? "''" : Printable.ShellWord(word))));
}

/// <summary>An attachment that is to be saved, and the path that it is to have if no other file does.</summary>
internal sealed record SavedFile(string Path, MimePart Part);

/// <summary>An automatic reply or a notification, sent with an empty sender once the message is delivered.</summary>
internal sealed record Reply(string To, Message Message);

/// <summary>What a filter decided about a message. Nothing has been done about it yet.</summary>
internal sealed record Verdict
{
    public VerdictAction Action { get; init; }

    public IReadOnlyList<Filing> Filings { get; init; } = [];

    public IReadOnlyList<Forwarding> Forwardings { get; init; } = [];

    public IReadOnlyList<string> Addresses => Forwardings is [] ? [] : [.. Forwardings.Select(each => each.Address)];

    /// <summary>The programs that it is to be delivered to.</summary>
    public IReadOnlyList<ProgramCall> Pipes { get; init; } = [];

    public IReadOnlyList<SavedFile> Files { get; init; } = [];

    /// <summary>The programs that are to be run once it is safe.</summary>
    public IReadOnlyList<ProgramCall> AfterDelivery { get; init; } = [];

    /// <summary>The programs that the filter ran while it decided, or in a dry run would have.</summary>
    public IReadOnlyList<ProgramCall> Consulted { get; init; } = [];

    /// <summary>
    /// Each edited form of the message that is in use. The last is the one that the filter ended with.
    /// </summary>
    public IReadOnlyList<Message> Revisions { get; init; } = [];

    public Message? Edited => Revisions is [.., var last] ? last : null;

    public Reply? Reply { get; init; }

    public IReadOnlyList<Reply> Notifications { get; init; } = [];

    /// <summary>What went wrong without failing the filter.</summary>
    public IReadOnlyList<string> Warnings { get; init; } = [];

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
