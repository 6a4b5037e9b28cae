using Hato.Mail.Files;

namespace Hato.Mail.Stores;

/// <summary>How a folder lies on disk.</summary>
public enum FolderFormat
{
    Maildir,
    Mbox,
    Mh,
}

/// <summary>A folder on this machine. It need not exist until something is delivered to it.</summary>
public abstract class LocalFolder : MessageSource
{
    private protected LocalFolder(string path) => Path = path;

    public string Path { get; }

    public override string Name => Path;

    public abstract FolderFormat Format { get; }

    internal override string Key => field ??= FileName.Spell(FileSystem.RealPath(Path));

    internal abstract bool Exists { get; }

    /// <summary>Creates the folder, empty, if it is not there.</summary>
    internal void Create() => SyncBarrier.Around(Create);

    internal abstract void Create(SyncBarrier barrier);

    /// <summary>The first half of a delivery: writes what can be written out of readers' sight.</summary>
    internal abstract void Stage(IReadOnlyList<FolderCopy> copies, SyncBarrier barrier);

    /// <summary>The second half, once the first is durable: makes the messages visible.</summary>
    internal abstract void Publish(IReadOnlyList<FolderCopy> copies, SyncBarrier barrier, LockWait wait);

    /// <summary>Notes where the folder ends now, so that what is delivered next can be found after a crash.</summary>
    internal abstract string Mark();

    /// <summary>What has come since a mark; or everything, if the folder has been rearranged since.</summary>
    internal abstract IEnumerable<MessageBatch> ReadSince(string mark, CancellationToken cancel);
}
