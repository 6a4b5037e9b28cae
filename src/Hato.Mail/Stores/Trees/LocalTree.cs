using Hato.Mail.Files;
using Hato.Mail.Stores.Maildir;
using Hato.Mail.Stores.Mbox;
using Hato.Mail.Stores.MessageFiles;
using Hato.Mail.Stores.Opening;

namespace Hato.Mail.Stores.Trees;

/// <summary>A directory of folders. One that has some keeps their format and layout.</summary>
/// <param name="path">The directory, which need not exist.</param>
/// <param name="defaultFormat">For a new tree, unless its path says otherwise.</param>
/// <param name="demanded">The format for new folders, if the user chose one.</param>
/// <param name="demandedLayout">The same for the layout of maildirs.</param>
internal sealed class LocalTree(
    string path, FolderFormat defaultFormat, FolderFormat? demanded = null, TreeLayout? demandedLayout = null)
    : FolderTree
{
    private readonly string root = LocalStores.Normalize(path);
    private TreeTop? top;
    private FolderFormat? formatOfCopies;
    private TreeLayout? layoutOfCopies;

    public override string Name => root;

    public override string Key => field ??= FileSystem.RealPath(root);

    /// <summary>What the user should know about the folders that have been opened.</summary>
    public HashSet<string> Notices { get; } = [];

    private TreeTop Top => top ??= new TreeTop(root);

    private bool IsMaildirPlusPlus => (demandedLayout ?? Top.Layout) == TreeLayout.MaildirPlusPlus
        || (demandedLayout is null && Top is { Layout: null, IsMaildir: true });

    public override IReadOnlyList<Branch> List(CancellationToken cancel) =>
        FileSystem.IsDirectory(root) ? new TreeScan(root, ScanDepth.Folders).Branches : [];

    /// <summary>Looks at all that it holds, before another tree is copied into it.</summary>
    /// <exception cref="MailException">It cannot be a tree.</exception>
    public LocalTree PrepareForCopies()
    {
        if (FileSystem.IsFile(root))
            throw new MailException($"{root}: it is a file, and a tree of folders needs a directory");

        var existing = List(CancellationToken.None);
        NoteFolders(existing);
        formatOfCopies = demanded ?? existing.Select(each => each.Source).OfType<LocalFolder>().FirstOrDefault()?.Format
            ?? LocalStores.ImpliedFormat(path, defaultFormat);
        var hasDotFolders = existing is [{ Layout: TreeLayout.MaildirPlusPlus }, ..];
        var isNested = !Top.IsMaildir && existing.Any(each => each.Source is MaildirFolder && each.IsInbox);
        layoutOfCopies = demandedLayout ?? (hasDotFolders && !isNested ? TreeLayout.MaildirPlusPlus : Top.Layout);
        return this;
    }

    /// <summary>Forgets what it has seen of the directory, which a long-lived process may outlast.</summary>
    public void Refresh()
    {
        top = null;
        NoteFolders(null);
    }

    public void Create(SyncBarrier barrier)
    {
        if (demandedLayout == TreeLayout.MaildirPlusPlus)
            new MaildirFolder(root).Create(barrier);
        else
            FileSystem.CreateDirectory(root, barrier);
    }

    public override LocalFolder OpenInbox(CancellationToken cancel) =>
        IsMaildirPlusPlus || Top.Inbox is not null || !Top.IsMaildir
            ? Open(Top.Inbox ?? "inbox", cancel)
            : new MaildirFolder(root);

    /// <remarks>A name is a path too, and a folder that lies at that path is the one that it means.</remarks>
    public override LocalFolder Open(string name, CancellationToken cancel)
    {
        if (name.Equals(Branch.Inbox, StringComparison.OrdinalIgnoreCase) && !FileSystem.Exists($"{root}/{name}"))
            name = Top.Inbox ?? name;
        var literal = $"{root}/{name}";
        if (!IsMaildirPlusPlus)
            return OpenNested(literal, name);
        if (name is ['.', not '/', ..] && !name.TrimEnd('/').Contains('/'))
            return InMaildirPlusPlus(literal);

        var branch = new Branch(Interpret(name, '.', cancel), new MaildirFolder(root));
        var proper = InMaildirPlusPlus(MaildirPlusPlusPath(branch));
        if (LocalStores.FindFolder(literal) is not { } plain || plain.Key == proper.Key
            || (proper.Exists && IsEmpty(plain, cancel)))
        {
            return proper;
        }

        Notices.Add(
            $"{plain.Path}: mail readers do not show this folder, since it is not laid out as the rest of {root}; "
            + $"to move its mail, run: hato fetch --delete {Printable.ShellWord(plain.Path)} "
            + $"{Printable.ShellWord(proper.Path)}/");
        return plain;
    }

    public override LocalFolder Open(Branch branch, CancellationToken cancel)
    {
        // As cp would, a new tree takes the layout of its source. A lone maildir is most likely a server's INBOX.
        layoutOfCopies ??= branch.Layout ?? (Top.IsMaildir ? TreeLayout.MaildirPlusPlus : TreeLayout.Nested);
        var format = formatOfCopies ?? defaultFormat;
        if (format == FolderFormat.Maildir && layoutOfCopies == TreeLayout.MaildirPlusPlus)
            return InMaildirPlusPlus(MaildirPlusPlusPath(branch));

        var folder = format == FolderFormat.Mbox ? MboxPath(branch) : branch.Path.Aggregate(root, DirectoryIn);
        return LocalStores.OpenDestination(folder, format, FileSystem.Exists(folder) ? null : format);
    }

    private static bool IsEmpty(LocalFolder folder, CancellationToken cancel) => folder is DirectoryFolder directory
        ? directory.List(LockWait.Default(cancel)) is []
        : FileSystem.Status(folder.Path)?.Length == 0;

    private LocalFolder OpenNested(string literal, string name)
    {
        var format = FileSystem.Exists(literal) ? defaultFormat : demanded ?? Top.Format ?? defaultFormat;
        var isUnderMbox = Top.Format == FolderFormat.Mbox && !FileSystem.Exists(literal)
            && name.Split('/') is [var first, .., not ("" or ".")] && FileSystem.IsFile($"{root}/{first}");
        return LocalStores.OpenDestination(
            isUnderMbox ? MboxPath(new Branch(name.Split('/'), new MboxFolder(literal))) : literal, format);
    }

    private string MaildirPlusPlusPath(Branch branch) =>
        branch.IsInbox ? root : $"{root}/{FolderNames.ToMaildirPlusPlus(branch.Path)}";

    private LocalFolder InMaildirPlusPlus(string folder) => FileSystem.Exists(folder)
        ? LocalStores.OpenDestination(folder)
        : new MaildirFolder(LocalStores.Normalize(folder)) { IsSubfolder = folder != root };

    /// <summary>In an MH folder, a message may have the number that a folder is named by.</summary>
    private static string DirectoryIn(string parent, string name)
    {
        var plain = FolderNames.ToFileName(name);
        var disguised = $"{parent}/{FolderNames.Disguise(plain)}";
        var isTaken = FileSystem.IsFile($"{parent}/{plain}") || FileSystem.IsDirectory(disguised);
        return isTaken ? disguised : $"{parent}/{plain}";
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
