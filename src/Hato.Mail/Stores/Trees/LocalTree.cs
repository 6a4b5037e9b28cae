using Hato.Mail.Files;
using Hato.Mail.Stores.Maildir;
using Hato.Mail.Stores.Opening;

namespace Hato.Mail.Stores.Trees;

/// <summary>
/// A directory that another tree's folders are copied into. One that has folders keeps their format and layout.
/// </summary>
internal sealed class LocalTree
{
    private readonly string root;
    private readonly FolderFormat format;
    private readonly bool isMaildir;
    private TreeLayout? layout;

    /// <param name="path">The directory, which need not exist.</param>
    /// <param name="defaultFormat">
    /// For a new tree, unless its path or <paramref name="demanded"/> says otherwise.
    /// </param>
    /// <param name="demanded">The format for new folders.</param>
    /// <param name="layout">The layout for new maildirs, if the user chose one.</param>
    public LocalTree(string path, FolderFormat defaultFormat, FolderFormat? demanded, TreeLayout? layout)
    {
        root = LocalStores.Normalize(path);
        if (FileSystem.IsFile(root))
            throw new MailException($"{root}: it is a file, and a tree of folders needs a directory");

        var existing = FileSystem.IsDirectory(root) ? new TreeScan(root, ScanDepth.Folders) : null;
        var folders = existing?.Branches.Select(branch => branch.Source).OfType<LocalFolder>().ToList() ?? [];
        format = demanded ?? folders.FirstOrDefault()?.Format ?? LocalStores.ImpliedFormat(path, defaultFormat);
        isMaildir = MaildirFolder.IsAt(root);
        this.layout = layout ?? (folders.Count > (isMaildir ? 1 : 0) ? existing!.Layout : null);
    }

    public LocalFolder Open(Branch branch)
    {
        // As cp would, a new tree takes the layout of its source. A lone maildir is most likely a server's INBOX.
        layout ??= branch.Layout ?? (isMaildir ? TreeLayout.MaildirPlusPlus : TreeLayout.Nested);
        var path = format switch
        {
            FolderFormat.Maildir when layout == TreeLayout.MaildirPlusPlus =>
                branch.IsInbox ? root : $"{root}/{FolderNames.ToMaildirPlusPlus(branch.Path)}",
            FolderFormat.Mbox => MboxPath(branch),
            _ => branch.Path.Aggregate(root, DirectoryIn),
        };
        return LocalStores.OpenDestination(path, format, FileSystem.Exists(path) ? null : format);
    }

    /// <summary>In an MH folder, a message may have the number that a folder is named by.</summary>
    private static string DirectoryIn(string parent, string name)
    {
        var plain = FolderNames.ToFileName(name);
        var disguised = $"{parent}/{FolderNames.Disguise(plain)}";
        return FileSystem.IsFile($"{parent}/{plain}") || FileSystem.IsDirectory(disguised) ? disguised : $"{parent}/{plain}";
    }

    /// <summary>One name cannot be both an mbox and the directory of the folders inside it.</summary>
    private string MboxPath(Branch branch)
    {
        var path = root;
        foreach (var name in branch.Path.DefaultIfEmpty(Branch.Inbox))
        {
            var parent = FileSystem.IsFile(path) || FileSystem.IsDirectory(path + FolderNames.ChildrenSuffix)
                ? path + FolderNames.ChildrenSuffix
                : path;
            path = $"{(path == root ? root : parent)}/{FolderNames.ToFileName(name)}";
        }

        // A file named by a number would make its directory look like an MH folder.
        var looksLikeMessage = branch.Source is not LocalFolder { Format: FolderFormat.Mbox }
            && Path.GetFileName(path).All(char.IsAsciiDigit)
            && !FileSystem.ParentOf(path).EndsWith(FolderNames.ChildrenSuffix, StringComparison.Ordinal);
        return path + (FileSystem.IsDirectory(path) || looksLikeMessage ? FolderNames.MboxSuffix : branch.Suffix);
    }
}
