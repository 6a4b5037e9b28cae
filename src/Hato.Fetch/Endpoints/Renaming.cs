using Hato.Mail.Stores.Trees;

namespace Hato.Fetch.Endpoints;

/// <summary>Another name, in a copy of a tree, for a folder and those inside it.</summary>
internal sealed record Renaming(string[] From, string[] To)
{
    /// <exception cref="FormatException">It is not FROM=TO.</exception>
    public static Renaming Parse(string text) =>
        text.Split('=', 2).Select(name => name.Split('/', StringSplitOptions.RemoveEmptyEntries)).ToArray()
            is [[_, ..] from, var to]
            ? new(from, to)
            : throw new FormatException($"a map is written FROM=TO, as in \"Sent Items=Sent\", and not \"{text}\"");

    /// <summary>A folder's new name, by the renaming that says most of it; or null if none fits.</summary>
    public static IReadOnlyList<string>? Apply(IEnumerable<Renaming> renamings, IReadOnlyList<string> path) =>
        renamings.Where(each => each.Fits(path)).MaxBy(each => each.From.Length) is { } best
            ? [.. best.To, .. path.Skip(best.From.Length)]
            : null;

    public bool Fits(IReadOnlyList<string> path) =>
        (Branch.IsInboxPath(From) && Branch.IsInboxPath(path)) || path.Take(From.Length).SequenceEqual(From);
}
