using Hato.Mail.Imap;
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

    /// <summary>The folder under its new name, by the renaming that says most of it; or null if none fits.</summary>
    public static Branch? Apply(IEnumerable<Renaming> renamings, Branch branch) =>
        renamings.Where(each => each.Fits(branch)).MaxBy(each => each.From.Length) is { } best
            ? branch with { Path = [.. best.To, .. branch.Path.Skip(best.From.Length)] }
            : null;

    public bool Fits(Branch branch) => From is [var only] && ImapMailbox.IsInbox(only) && branch.IsInbox
        || branch.Path.Take(From.Length).SequenceEqual(From);
}
