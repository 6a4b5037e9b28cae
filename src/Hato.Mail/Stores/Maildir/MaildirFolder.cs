using Hato.Mail.Files;

namespace Hato.Mail.Stores.Maildir;

/// <summary>A maildir. A message with no flags goes to new/, and any other to cur/.</summary>
internal sealed class MaildirFolder(string path) : DirectoryFolder(path)
{
    public static readonly string[] Subdirectories = ["cur", "new", "tmp"];

    public override FolderFormat Format => FolderFormat.Maildir;

    protected override string StagingDirectory => $"{Path}/tmp";

    /// <summary>
    /// One of cur/ and new/ is enough, since archivers drop empty directories; but not a folder so named.
    /// </summary>
    public static bool IsAt(string path) =>
        Subdirectories[..2].Any(name => Directory.Exists($"{path}/{name}") && !Directory.Exists($"{path}/{name}/cur"));

    internal override void Create(SyncBarrier barrier)
    {
        foreach (var name in Subdirectories)
            FileSystem.CreateDirectory($"{Path}/{name}", barrier);
    }

    internal override void Publish(IReadOnlyList<FolderCopy> copies, SyncBarrier barrier, LockWait wait)
    {
        var (fresh, current) = ($"{Path}/new", $"{Path}/cur");
        foreach (var copy in copies)
        {
            var message = copy.Message;
            var directory = message.Flags == MessageFlags.None ? fresh : current;
            while (!copy.IsPublished)
                copy.IsPublished = FileSystem.TryMove(copy.StagedPath!, $"{directory}/{MaildirName.Create(message)}");
            barrier.AddDirectory(directory);
        }
    }

    // new/ first: a message that moves to cur/ meanwhile is then seen twice, which reading sorts out, and not never.
    protected override List<FolderEntry> List(LockWait wait) =>
    [
        .. new[] { $"{Path}/new", $"{Path}/cur" }
            .Where(directory => FileSystem.Status(directory) is not null)
            .SelectMany(Directory.EnumerateFiles)
            .Where(file => System.IO.Path.GetFileName(file.AsSpan())[0] != '.')
            .Select(MaildirName.Parse)
            .OrderBy(entry => MaildirName.DeliveryTime(entry.Identity))
            .ThenBy(entry => entry.Identity, StringComparer.Ordinal),
    ];
}
