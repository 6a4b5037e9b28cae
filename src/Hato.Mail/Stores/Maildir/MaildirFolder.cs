using Hato.Mail.Files;
using Hato.Mail.Stores.MessageFiles;

namespace Hato.Mail.Stores.Maildir;

/// <summary>A maildir. A message with no flags goes to new/, and any other to cur/.</summary>
internal sealed class MaildirFolder(string path) : DirectoryFolder(path)
{
    public static readonly string[] Subdirectories = ["cur", "new", "tmp"];

    private static readonly string[] Notes =
        ["dovecot", "courier", "maildirfolder", ".mbsyncstate", ".uidvalidity", ".isyncuidmap"];

    // A batch's folders are made side by side, and would otherwise poll for each other's lock.
    private static readonly Lock Subscribing = new();

    public override FolderFormat Format => FolderFormat.Maildir;

    /// <summary>Whether it is known to belong to a Maildir++, whose root may not exist yet.</summary>
    public bool IsSubfolder { get; init; }

    internal override bool Exists => IsAt(Path);

    protected override string StagingDirectory => $"{Path}/tmp";

    /// <summary>
    /// One of cur/ and new/ is enough, since archivers drop empty directories; but not a folder so named, nor
    /// an ordinary directory called new.
    /// </summary>
    public static bool IsAt(string path) => Array.FindAll(
            [$"{path}/cur", $"{path}/new"],
            part => FileSystem.IsDirectory(part) && !FileSystem.IsDirectory($"{part}/cur")) switch
    {
        [var only] when only == $"{path}/new" => HoldsOnlyMessages(only),
        var parts => parts is not [],
    };

    /// <summary>Whether some folder's mark is a maildir's: a time in microseconds.</summary>
    public static bool IsMark(string mark) => mark.Length >= 16 && mark.All(char.IsAsciiDigit);

    internal override void Create(SyncBarrier barrier)
    {
        if (System.IO.Path.GetFileName(Path) is ['.', _, ..] directory && !FileSystem.IsDirectory($"{Path}/cur")
            && FileSystem.ParentOf(Path) is var root && (IsSubfolder || IsAt(root)))
        {
            // Subscribed first, so that no crash leaves mail in a folder that is not shown.
            lock (Subscribing)
            {
                new MaildirFolder(root).CreateParts(barrier);
                Subscriptions.Add(root, directory[1..]);
            }

            FileSystem.CreateDirectory(Path, barrier);
            FileSystem.CreateFile($"{Path}/maildirfolder", barrier);
        }

        CreateParts(barrier);
    }

    /// <summary>Gives it another's name. In nested directories, the folders inside it go along.</summary>
    public void RenameTo(MaildirFolder target) => SyncBarrier.Around(barrier =>
    {
        var parent = FileSystem.ParentOf(target.Path);
        FileSystem.CreateDirectory(parent, barrier);
        if (target.IsSubfolder)
            Subscriptions.Add(parent, System.IO.Path.GetFileName(target.Path)[1..]);
        FileSystem.Move(Path, target.Path);
        barrier.AddDirectory(parent);
        barrier.AddDirectory(FileSystem.ParentOf(Path));
        Unsubscribe();
    });

    /// <summary>
    /// Removes it unless it has mail. Its directory stays if that has more than programs' notes on it.
    /// </summary>
    public bool TryRemove()
    {
        if (!FileSystem.TryRemoveDirectory($"{Path}/cur") || !FileSystem.TryRemoveDirectory($"{Path}/new"))
        {
            SyncBarrier.Around(CreateParts);
            return false;
        }

        FileSystem.TryRemoveDirectory($"{Path}/tmp");
        foreach (var file in FileSystem.Files(Path).Where(file => Notes.Any(file.Name.StartsWith)))
            FileSystem.Delete(file.Path);
        FileSystem.SyncDirectory(FileSystem.TryRemoveDirectory(Path) ? FileSystem.ParentOf(Path) : Path);
        Unsubscribe();
        return true;
    }

    private void Unsubscribe()
    {
        if (IsSubfolder)
            Subscriptions.Remove(FileSystem.ParentOf(Path), System.IO.Path.GetFileName(Path)[1..]);
    }

    private void CreateParts(SyncBarrier barrier)
    {
        foreach (var name in Subdirectories)
            FileSystem.CreateDirectory($"{Path}/{name}", barrier);
    }

    internal override void Publish(IReadOnlyList<FolderCopy> copies, SyncBarrier barrier, LockWait wait)
    {
        var (fresh, current) = ($"{Path}/new", $"{Path}/cur");
        var keywords = MaildirKeywords.Define(
            Path, [.. copies.SelectMany(copy => copy.Message.Keywords).Distinct()], wait);
        foreach (var copy in copies)
        {
            var letters = MaildirName.LettersOf(copy.Message, keywords);
            var directory = letters == "" ? fresh : current;
            while (!copy.IsPublished)
            {
                var name = MaildirName.Create(copy.Message.Content.Length, letters);
                copy.TryPublish($"{directory}/{name}", isUnique: true);
            }

            barrier.AddDirectory(directory);
        }
    }

    internal override string Mark() => $"{MaildirName.Tick()}";

    // new/ first: a message that moves to cur/ meanwhile is then seen twice, which reading sorts out, and not never.
    public override List<FolderEntry> List(LockWait wait)
    {
        var keywords = MaildirKeywords.Read(Path);
        return
        [
            .. new[] { $"{Path}/new", $"{Path}/cur" }
                .Where(directory => FileSystem.Status(directory) is not null)
                .SelectMany(FileSystem.Files)
                .Where(file => !file.IsHidden)
                .Select(file => MaildirName.Parse(file.Path, keywords))
                .OrderBy(entry => MaildirName.DeliveryTime(entry.Identity))
                .ThenBy(entry => entry.Identity, StringComparer.Ordinal),
        ];
    }

    protected override Predicate<FolderEntry> CameSince(string mark)
    {
        var time = Math.DivRem(long.TryParse(mark, out var microseconds) ? microseconds : 0, 1_000_000);
        return entry => MaildirName.DeliveryTime(entry.Identity).CompareTo(time) > 0;
    }

    private static bool HoldsOnlyMessages(string directory)
    {
        try
        {
            return FileSystem.List(directory).TrueForAll(entry => entry.IsHidden || (!entry.IsDirectory
                && (MaildirName.LooksLikeOne(entry.Name) || (!PackedMail.IsNamedAsMessage(entry.Name)
                    && FileKinds.Of(entry.Path) is FileKind.Message or FileKind.NotMail))));
        }
        catch (MailException)
        {
            // Reading it as a maildir will say what is wrong.
            return true;
        }
    }
}
