using Hato.Mail.Files;
using Hato.Mail.Stores.Maildir;
using Hato.Mail.Stores.MessageFiles;
using Hato.Mail.Stores.Mh;
using Hato.Mail.Stores.Opening;

namespace Hato.Mail.Stores.Trees;

internal enum ScanDepth
{
    /// <summary>The files of one directory.</summary>
    Files,

    /// <summary>The folders that a mail reader would show.</summary>
    Folders,

    /// <summary>Whatever may hold mail: hidden directories, archives and damaged files too.</summary>
    Everything,
}

/// <summary>Every folder under a directory, in whatever mixture of formats and layouts.</summary>
internal sealed class TreeScan
{
    private readonly HashSet<(ulong Device, ulong Inode)> visited = [];
    private readonly List<Branch> found = [];
    private readonly ScanDepth depth;

    /// <exception cref="MailException">Nothing is there.</exception>
    public TreeScan(string root, ScanDepth depth)
    {
        (root, this.depth) = (LocalStores.Normalize(root), depth);
        if (FileSystem.IsDirectory(root))
            VisitDirectory(root, []);
        else if (LocalStores.OpenSource(root) is var source && source is MailArchive archive)
            AddFolders(archive, []);
        else
            found.Add(new Branch([], source));

        if (depth == ScanDepth.Everything && ChildrenBeside(root) is { } children)
            VisitDirectory(children, []);
        if (found is [] && root != "/" && !FileSystem.IsDirectory(root))
            throw new MailException($"{root}: there is no mail in this archive");
    }

    public TreeLayout Layout { get; private set; } = TreeLayout.Nested;

    public IReadOnlyList<Branch> Branches =>
        field ??= Branch.InOrder(found.Select(each => each with { Layout = Layout }));

    /// <summary>Files that are not mail, such as a mail reader's indexes.</summary>
    public List<Omission> Skips { get; } = [];

    /// <summary>What could not be looked into, and so may hold mail.</summary>
    public List<string> Errors { get; } = [];

    /// <summary>Whether a folder has others inside it. It does not look to see if they have mail.</summary>
    public static bool HasSubfolders(string path)
    {
        path = LocalStores.Normalize(path);
        if (ChildrenBeside(path) is { } children && FileSystem.List(children) is not [])
            return true;

        var isApple = LooseMessages.IsAppleMailbox(path);
        return FileSystem.IsDirectory(path) && FileSystem.List(path).Exists(entry => entry.IsDirectory && (
            isApple ? LooseMessages.IsAppleMailbox(entry.Name)
            : MaildirFolder.IsAt(entry.Path) || (entry.IsHidden ? IsKMailChildren(entry) : !MaildirFolder.IsAt(path))));
    }

    /// <summary>Whether a maildir or MH folder has files of mail that are no part of it.</summary>
    public static bool HasStrayMail(string path) => !LocalStores.IsPlainDirectory(path)
        && FileSystem.IsDirectory(path = LocalStores.Normalize(path))
        && LocalStores.DetectDirectory(path) is DirectoryFolder folder
        && FileSystem.Files(path).Any(file => !file.IsHidden && !IsPartOf(folder, file)
            && FileSystem.Status(file.Path) is { IsRegular: true, Length: > 0 }
            && FileKinds.Of(file.Path, looksForDamage: false) != FileKind.NotMail);

    private static bool IsKMailChildren(DirectoryEntry entry) =>
        entry.IsHidden && entry.Name.EndsWith(FolderNames.KMailSuffix, StringComparison.Ordinal);

    /// <summary>mbsync's legacy layout has a dot before every level but the first.</summary>
    private static bool HoldsDotFolder(DirectoryEntry entry) =>
        FileSystem.List(entry.Path).Exists(inner => inner.IsHidden && MaildirFolder.IsAt(inner.Path));

    /// <summary>Thunderbird and KMail keep a folder's subfolders next to it.</summary>
    private static string? ChildrenBeside(string folder) => Array.Find(
        [
            folder + FolderNames.ChildrenSuffix,
            Path.Join(Path.GetDirectoryName(folder), $".{Path.GetFileName(folder)}{FolderNames.KMailSuffix}"),
        ],
        FileSystem.IsDirectory);

    private void AddFolders(MailArchive archive, string[] path) =>
        found.AddRange(archive.Folders().Select(each => new Branch([.. path, .. each.Path], each.Source)));

    private void VisitDirectory(string directory, string[] path)
    {
        if (FileSystem.Status(directory) is not { } status || !visited.Add((status.Device, status.Inode)))
            return;
        if (path.Length > MailLimits.TreeDepth)
            throw new MailException($"{directory}: more than {MailLimits.TreeDepth} folders deep");

        var folder = (MessageSource?)LocalStores.DetectDirectory(directory) ?? LooseMessages.FindApple(directory);
        if (folder is not null)
            found.Add(new Branch(path, folder));

        var messages = new List<string>();
        foreach (var entry in FileSystem.List(directory).OrderBy(entry => entry.Name, StringComparer.Ordinal))
        {
            try
            {
                if (FolderNames.IsNeverMail(entry.Name) || IsPartOf(folder, entry))
                    continue;
                if (!entry.IsDirectory)
                    VisitFile(entry, path, folder, messages);
                else if (depth != ScanDepth.Files)
                    VisitSubdirectory(entry, path);
            }
            catch (Exception failure) when (MailException.IsExpected(failure))
            {
                Errors.Add(failure.Message);
            }
        }

        if (messages is not [])
            found.Add(new Branch(path, new LooseMessages(directory, messages)));
    }

    private static bool IsPartOf(MessageSource? folder, DirectoryEntry entry) => folder switch
    {
        MaildirFolder => entry.IsDirectory && MaildirFolder.Subdirectories.Contains(entry.Name),

        // Its messages, and the backups that its tools make of them.
        MhFolder => !entry.IsDirectory && (MhFolder.NumberOf(entry.Name) > 0 || entry.Name[0] is ',' or '#'),
        LooseMessages => !LooseMessages.IsAppleMailbox(entry.Name),
        LocalFolder mbox => entry.Path == mbox.Path,
        _ => false,
    };

    private void VisitSubdirectory(DirectoryEntry entry, string[] parent)
    {
        if (entry.IsHidden && MaildirFolder.IsAt(entry.Path))
            Layout = TreeLayout.MaildirPlusPlus;
        else if (entry.IsHidden && !IsKMailChildren(entry) && depth != ScanDepth.Everything && !HoldsDotFolder(entry))
            return;

        VisitDirectory(entry.Path, [.. parent, .. FolderNames.OfDirectory(entry.Name)]);
    }

    private void VisitFile(DirectoryEntry file, string[] parent, MessageSource? holder, List<string> messages)
    {
        var isThorough = depth != ScanDepth.Folders;
        if (file.IsHidden && (!isThorough || file.Name.StartsWith("._", StringComparison.Ordinal)))
            return;
        if (FileSystem.Status(file.Path) is not { } status)
        {
            // Unless it has just been removed, it is a link to something that is not there, such as an unmounted disk.
            if (!file.IsHidden && file.Name != "lock" && FileSystem.TryStatus(file.Path, follows: false) is not null)
                throw new MailException($"{file.Path}: it is a broken link");
            return;
        }

        if (!status.IsRegular || (status.Length == 0 && (holder is not null || file.IsHidden)))
            return;

        var (name, suffix) = FolderNames.OfFile(file.Name);
        switch (FileKinds.Of(file.Path, looksForDamage: isThorough))
        {
            case FileKind.Message when !file.IsHidden || PackedMail.IsNamedAsMessage(file.Name):
                messages.Add(file.Path);
                break;
            case FileKind.Archive when isThorough && FolderNames.IsNamedAsArchive(file.Name):
                AddFolders(new MailArchive(file.Path), [.. parent, name]);
                break;
            case FileKind.Mbox or FileKind.PackedMbox or FileKind.DamagedMbox:
                var path = PackedMail.IsNamedAsMessage(file.Name) ? parent : [.. parent, name];
                found.Add(new Branch(path, LocalStores.OpenSource(file.Path)) { Suffix = suffix });
                break;
            case var _ when isThorough && (suffix != "" || PackedMail.IsNamedAsMessage(file.Name)):
                throw PackedMail.NotMail(file.Path);
            case var _ when holder is null && !file.IsHidden:
                Skips.Add(new Omission(file.Path, "not mail"));
                break;
        }
    }
}
