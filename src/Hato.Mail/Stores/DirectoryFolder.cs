using Hato.Mail.Files;
using Hato.Mail.Selection;

namespace Hato.Mail.Stores;

/// <summary>
/// What maildir and MH have in common: a file for each message, whose time of change is its arrival date.
/// </summary>
internal abstract class DirectoryFolder(string path) : LocalFolder(path)
{
    private const string StagedPrefix = ".hato-";

    // The age at which the maildir convention takes a temporary file for abandoned.
    private static readonly TimeSpan AbandonedAfter = TimeSpan.FromHours(36);

    private bool isSwept;

    /// <summary>Where messages are written before they are made visible.</summary>
    protected abstract string StagingDirectory { get; }

    /// <summary>The messages that are there now, oldest first.</summary>
    public abstract List<FolderEntry> List(LockWait wait);

    /// <summary>Drops what the folder keeps about messages whose files have been removed.</summary>
    public virtual void Forget(IReadOnlyList<FolderEntry> removed, LockWait wait)
    {
    }

    internal sealed override SourceView Open(CancellationToken cancel) =>
        new DirectoryView(this, List(LockWait.Default(cancel)));

    internal sealed override IEnumerable<MessageBatch> ReadSince(string mark, CancellationToken cancel)
    {
        var entries = List(LockWait.Default(cancel)).FindAll(CameSince(mark));
        return new DirectoryView(this, entries).Read(_ => true, Criterion.Everything, cancel);
    }

    internal sealed override void Stage(IReadOnlyList<FolderCopy> copies, SyncBarrier barrier)
    {
        var directory = StagingDirectory;
        RemoveAbandonedFiles(directory);
        var name = $"{directory}/{StagedPrefix}{Guid.NewGuid():N}";
        foreach (var (index, copy) in copies.Index())
        {
            FolderCopy.Attempt([copy], () =>
            {
                using var file = OpenFile.CreateNew($"{name}-{index}");
                copy.StagedPath = file.Path;
                copy.Message.Content.CopyTo(file);
                if (copy.Message.Arrived is { } arrived)
                    file.SetModified(arrived);
                barrier.AddFile(file.Path, directory);
            });
        }
    }

    protected abstract Predicate<FolderEntry> CameSince(string mark);

    private void RemoveAbandonedFiles(string directory)
    {
        if (isSwept)
            return;
        isSwept = true;
        foreach (var leftover in Directory.EnumerateFiles(directory, $"{StagedPrefix}*"))
        {
            if (DateTime.UtcNow - File.GetLastAccessTimeUtc(leftover) > AbandonedAfter)
                FileSystem.DeleteIfPossible(leftover);
        }
    }
}

/// <summary>A message's file. Its identity is the part of its name that stays the same when its flags change.</summary>
internal sealed record FolderEntry(string Path, string Identity, MessageFlags Flags, IReadOnlyList<string> Keywords);
