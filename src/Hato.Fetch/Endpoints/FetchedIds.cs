using Hato.Mail;
using Hato.Mail.Files;
using Hato.Mail.Headers;
using Hato.Mail.Imap;

namespace Hato.Fetch.Endpoints;

/// <summary>The messages that fetchmail or getmail has fetched and kept, by the list that it made of them.</summary>
/// <param name="List">fetchmail's id file, or getmail's oldmail file without a mailbox's name.</param>
/// <param name="Account">The USER@HOST that starts fetchmail's lines for this source.</param>
internal sealed record FetchedIds(string List, string? Account)
{
    /// <summary>Those among a view's ids. A file that is not there lists none.</summary>
    public IEnumerable<string> Find(MessageSource source, SourceView view, string home)
    {
        var path = Path.Combine(home, UserFiles.Expand(List, home));
        string[] paths = source is ImapMailbox { Path: var name }
            ? [.. new[] { name, ModifiedUtf7.Encode(name) }.Select(each => $"{path}-{each.Replace('/', '.')}")]
            : [path];
        var listed = paths.Distinct().Where(File.Exists).SelectMany(File.ReadLines).Select(IdIn).ToHashSet();

        // A POP message's id starts with its UIDL, in which getmail puts a dash for a slash.
        return view.Ids.Where(id => listed.Contains(source is ImapMailbox ? $"{view.Generation}/{id}"
            : Account is null ? id.Split(' ')[0].Replace('/', '-')
            : id.Split(' ')[0]));
    }

    private string? IdIn(string line) => Account is null ? line.Split('\0')[0]
        : line.StartsWith($"{Account} ", StringComparison.OrdinalIgnoreCase) ? line[Account.Length..].Trim()
        : null;
}
