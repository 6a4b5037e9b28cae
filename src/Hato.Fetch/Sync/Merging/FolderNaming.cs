using Hato.Fetch.Endpoints;
using Hato.Fetch.Sync.Model;
using Hato.Mail.Headers;
using Hato.Mail.Imap;
using Hato.Mail.Stores.Opening;
using Hato.Mail.Stores.Trees;

namespace Hato.Fetch.Sync.Merging;

/// <summary>What a folder is called on one side, given its name on the other.</summary>
/// <param name="renamings">From far names to near ones.</param>
/// <param name="flatten">What joins the levels of a near name, if they are not nested.</param>
internal sealed class FolderNaming(IReadOnlyList<Renaming> renamings, string? flatten)
{
    // A level that is dropped on the near side is not put before every name that is new there.
    private readonly Renaming[] backwards =
        [.. renamings.Where(each => each.To is not []).Select(each => new Renaming(each.To, each.From))];

    public bool IsRenamed(IReadOnlyList<string> far) => renamings.Any(each => each.Fits(far));

    public IReadOnlyList<string> NameOn(Side side, IReadOnlyList<string> other)
    {
        var path = side == Side.Near ? Renaming.Apply(renamings, other) ?? other : Unflatten(other);
        path = side == Side.Far ? Renaming.Apply(backwards, path) ?? path
            : flatten is not null && path is not [] ? [string.Join(flatten, path)]
            : path;
        return Branch.IsInboxPath(path) ? [Branch.Inbox] : path;
    }

    /// <summary>
    /// The same for the ways in which other programs spell one name: with dots for slashes, in modified UTF-7, or with
    /// the INBOX that some servers put before every name.
    /// </summary>
    public static string Loosely(IReadOnlyList<string> path)
    {
        var name = ModifiedUtf7.Decode(FolderNames.FromFileName(string.Join('/', path)));
        var levels = name.Split('/', '.', '_');
        return string.Join('/', levels is [var first, _, ..] && ImapMailbox.IsInbox(first) ? levels[1..] : levels);
    }

    private IReadOnlyList<string> Unflatten(IReadOnlyList<string> path) =>
        flatten is null
            ? path
            : [.. path.SelectMany(name => name.Split(flatten, StringSplitOptions.RemoveEmptyEntries))];
}
