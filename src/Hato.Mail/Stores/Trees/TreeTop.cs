using Hato.Mail.Files;
using Hato.Mail.Stores.Maildir;
using Hato.Mail.Stores.Opening;

namespace Hato.Mail.Stores.Trees;

/// <summary>What the top level of a directory tells of the tree in it. It is cheap enough for each delivery.</summary>
internal sealed class TreeTop(string root)
{
    private readonly List<DirectoryEntry> entries = FileSystem.IsDirectory(root) ? FileSystem.List(root) : [];

    public bool IsMaildir { get; } = MaildirFolder.IsAt(root);

    /// <summary>The name of the folder in it that is its inbox, in whatever case, if it has one.</summary>
    public string? Inbox => entries.Where(entry => entry.Name.Equals(Branch.Inbox, StringComparison.OrdinalIgnoreCase))
        .Select(entry => entry.Name)
        .Max(StringComparer.Ordinal);

    /// <summary>Null if nothing tells.</summary>
    public TreeLayout? Layout => LazyLayout.Value;

    /// <summary>That of its inbox, or else the one that all its folders have. Null if there is none such.</summary>
    public FolderFormat? Format => LazyFormat.Value;

    private Lazy<TreeLayout?> LazyLayout => field ??= new(FindLayout);

    private Lazy<FolderFormat?> LazyFormat => field ??= new(FindFormat);

    private IEnumerable<DirectoryEntry> Visible => entries.Where(entry => !entry.IsHidden
        && !FolderNames.IsNeverMail(entry.Name) && !(IsMaildir && MaildirFolder.Subdirectories.Contains(entry.Name)));

    private static bool IsKeptByServer(IEnumerable<DirectoryEntry> maildir) => maildir.Any(
        entry => entry.Name is "dovecot-uidlist" or "dovecot.list.index.log" or "subscriptions" or "maildirsize"
            || entry.Name.StartsWith("courier", StringComparison.Ordinal));

    private TreeLayout? FindLayout()
    {
        var plain = Visible.Where(entry => entry.IsDirectory).ToList();
        if ((IsMaildir || plain is [])
            && entries.Exists(entry => entry is { IsHidden: true, IsDirectory: true } && MaildirFolder.IsAt(entry.Path)))
        {
            return TreeLayout.MaildirPlusPlus;
        }

        // A server that has opened no plain folder does not show them.
        if (IsMaildir && IsKeptByServer(entries) && !plain.Exists(entry => IsKeptByServer(FileSystem.List(entry.Path))))
            return TreeLayout.MaildirPlusPlus;
        return plain is [] ? null : TreeLayout.Nested;
    }

    // A name that ends in .mbox has asked for its own format, and an empty file may be anything.
    private FolderFormat? FindFormat()
    {
        var telling = Visible.Where(entry => FolderNames.OfFile(entry.Name).Suffix == ""
            && (entry.Name == Inbox || FileSystem.TryStatus(entry.Path) is not { IsRegular: true, Length: 0 })).ToList();
        var inbox = telling.FindAll(entry => entry.Name == Inbox);
        return IsMaildir ? FolderFormat.Maildir
            : (inbox is [] ? telling : inbox).Select(entry => LocalStores.FindFolder(entry.Path)?.Format)
                .Where(each => each is not null).Distinct().Take(2).ToList() is [var only] ? only
            : null;
    }
}
