using Hato.Mail.Files;
using Hato.Mail.Selection;

namespace Hato.Mail.Stores.MessageFiles;

/// <summary>
/// What maildir and MH have in common: a file for each message, whose time of change is its arrival date.
/// </summary>
internal abstract class DirectoryFolder(string path) : LocalFolder(path), IMessageFiles
{
    private const string StagedPrefix = ".hato-";

    // The age at which the maildir convention takes a temporary file for abandoned.
    private static readonly TimeSpan AbandonedAfter = TimeSpan.FromHours(36);

    private bool isSwept;

    public bool ReusesNames => Format == FolderFormat.Mh;

    /// <summary>Where messages are written before they are made visible.</summary>
    protected abstract string StagingDirectory { get; }

    public abstract List<FolderEntry> List(LockWait wait);

    public virtual void Forget(IReadOnlyList<FolderEntry> removed, LockWait wait)
    {
    }

    internal sealed override SourceView Open(CancellationToken cancel) =>
        new DirectoryView(this, List(LockWait.Default(cancel)));

    internal sealed override StoreIndex Index(CancellationToken cancel) => DirectoryView.Index(this, cancel);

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
            var path = copy.StagedPath = $"{name}-{index}";
            FolderCopy.Attempt([copy], () => barrier.WriteFile(path, directory, file =>
            {
                copy.Message.Content.CopyTo(file);
                if (copy.Message.Arrived is { } arrived)
                    file.SetModified(arrived);
            }));
        }
    }

    protected abstract Predicate<FolderEntry> CameSince(string mark);

    private void RemoveAbandonedFiles(string directory)
    {
        if (isSwept)
            return;
        isSwept = true;
        foreach (var (path, name, _) in FileSystem.Files(directory))
        {
            if (name.StartsWith(StagedPrefix, StringComparison.Ordinal)
                && DateTimeOffset.UtcNow - FileSystem.TryStatus(path)?.Accessed > AbandonedAfter)
            {
                FileSystem.DeleteIfPossible(path);
            }
        }
    }
}
