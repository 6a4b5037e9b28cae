using Hato.Mail.Files;

namespace Hato.Mail.Stores;

public enum FolderFormat
{
    Maildir,
    Mbox,
    Mh,
}

/// <summary>A folder on this machine. It need not exist until something is delivered to it.</summary>
public abstract class LocalFolder : IMessageSource
{
    private protected LocalFolder(string path) => Path = path;

    public string Path { get; }

    public abstract FolderFormat Format { get; }

    public abstract IEnumerable<MessageBatch> Read(CancellationToken cancel = default);

    /// <summary>Creates the folder, empty, if it is not there.</summary>
    public void Create()
    {
        var barrier = new SyncBarrier();
        Create(barrier);
        barrier.Sync();
    }

    internal abstract void Create(SyncBarrier barrier);

    /// <summary>The first half of a delivery: writes what can be written out of readers' sight.</summary>
    internal abstract void Stage(IReadOnlyList<FolderCopy> copies, SyncBarrier barrier);

    /// <summary>The second half, once the first is durable: makes the messages visible.</summary>
    internal abstract void Publish(IReadOnlyList<FolderCopy> copies, SyncBarrier barrier, LockWait wait);
}
