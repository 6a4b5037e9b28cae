using Hato.Mail.Files;
using Hato.Mail.Stores.Maildir;
using Hato.Mail.Stores.Mbox;
using Hato.Mail.Stores.Mh;

namespace Hato.Mail.Stores.Trees;

/// <summary>Every folder under a directory, in whatever mixture of formats and layouts.</summary>
internal sealed class TreeScan
{
    /// <summary>Thunderbird keeps the folders inside NAME in a directory with this ending.</summary>
    public const string ChildrenSuffix = ".sbd";

    public const string MboxSuffix = ".mbox";

    private readonly HashSet<(ulong Device, ulong Inode)> visited = [];
    private readonly List<Branch> found = [];

    /// <exception cref="MailException">Nothing is there.</exception>
    public TreeScan(string root)
    {
        root = LocalStores.Normalize(root);
        if (Directory.Exists(root))
            VisitDirectory(root, []);
        else
            found.Add(new Branch([], LocalStores.OpenSource(root)));
    }

    public TreeLayout Layout { get; private set; } = TreeLayout.Nested;

    public IReadOnlyList<Branch> Branches =>
        field ??= Branch.InOrder(found.Select(each => each with { Layout = Layout }));

    /// <summary>Files that are not mail, such as a mail reader's indexes.</summary>
    public List<Omission> Skips { get; } = [];

    /// <summary>What could not be looked into, and so may hold mail.</summary>
    public List<string> Errors { get; } = [];

    private static string WithoutSuffix(string name, string suffix) =>
        name.Length > suffix.Length && name.EndsWith(suffix, StringComparison.Ordinal) ? name[..^suffix.Length] : name;

    /// <summary>Mboxes named by year look like an MH folder, whose files are one message each.</summary>
    private static bool HoldsNumberedMboxes(LocalFolder? folder)
    {
        if (folder is not MhFolder numbered || MhFolder.HasSequences(folder.Path))
            return false;
        if (folder.Path.EndsWith(ChildrenSuffix, StringComparison.Ordinal))
            return true;

        var files = numbered.List(LockWait.Default(default)).Select(entry => entry.Path);
        var largest = files.MaxBy(file => FileSystem.Status(file)?.Length)!;
        if (!LocalStores.IsMailFile(largest) || LocalStores.OpenSource(largest) is not MboxFolder mbox)
            return false;
        return mbox.Read().Take(2).Sum(batch =>
        {
            using (batch)
                return batch.Messages.Count;
        }) > 1;
    }

    private void VisitDirectory(string directory, string[] path)
    {
        if (FileSystem.Status(directory) is not { } status || !visited.Add((status.Device, status.Inode)))
            return;
        if (path.Length > MailLimits.TreeDepth)
            throw new MailException($"{directory}: more than {MailLimits.TreeDepth} folders deep");

        var folder = LocalStores.DetectDirectory(directory) is var detected && HoldsNumberedMboxes(detected)
            ? null
            : detected;
        if (folder is not null)
            found.Add(new Branch(path, folder));
        foreach (var entry in Directory.GetFileSystemEntries(directory).Order(StringComparer.Ordinal))
        {
            try
            {
                Visit(entry, path, folder);
            }
            catch (Exception failure) when (MailException.IsExpected(failure))
            {
                Errors.Add(failure.Message);
            }
        }
    }

    private void Visit(string entry, string[] parent, LocalFolder? holder)
    {
        var name = Path.GetFileName(entry);
        if (!Directory.Exists(entry))
        {
            if (name[0] != '.' && !name.EndsWith(".lock", StringComparison.Ordinal) && entry != holder?.Path)
                VisitFile(entry, name, parent, holder);
        }
        else if (name[0] == '.')
        {
            if (!MaildirFolder.IsAt(entry))
                return;
            Layout = TreeLayout.MaildirPlusPlus;
            VisitDirectory(entry, [.. parent, .. FolderNames.FromMaildirPlusPlus(name)]);
        }
        else if (holder is not MaildirFolder || !MaildirFolder.Subdirectories.Contains(name))
        {
            var bare = WithoutSuffix(WithoutSuffix(name, ChildrenSuffix), MboxSuffix);
            VisitDirectory(entry, [.. parent, FolderNames.FromFileName(bare)]);
        }
    }

    private void VisitFile(string file, string name, string[] parent, LocalFolder? holder)
    {
        // An MH folder's messages, the backups that its tools make of them, and a server's own records.
        if (holder?.Format == FolderFormat.Mh && (name.All(char.IsAsciiDigit) || name[0] is ',' or '#'))
            return;
        if (FileSystem.Status(file) is not { IsRegular: true } status || (holder is not null && status.Length == 0))
            return;
        if (!LocalStores.IsMailFile(file))
        {
            if (holder is null && !name.EndsWith(".msf", StringComparison.Ordinal))
                Skips.Add(new Omission(file, "not mail"));
            return;
        }

        var source = LocalStores.OpenSource(file);
        var bare = WithoutSuffix(WithoutSuffix(name, ".gz"), MboxSuffix);
        var suffix = WithoutSuffix(name, ".gz")[bare.Length..];

        // A single message belongs to the folder that it lies in.
        var isMessage = source is MailFile && PackedMail.IsMessage(LocalStores.ReadStart(file), file);
        found.Add(isMessage
            ? new Branch(parent, source)
            : new Branch([.. parent, FolderNames.FromFileName(bare)], source) { Suffix = suffix });
    }
}
