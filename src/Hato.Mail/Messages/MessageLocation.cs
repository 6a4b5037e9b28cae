using Hato.Mail.Files;

namespace Hato.Mail;

/// <summary>What a view needs to find a message again. Each kind of view has its own.</summary>
internal abstract record MessageLocation
{
    /// <summary>The file on this machine that holds it, if one does.</summary>
    public virtual string? File => null;

    /// <summary>Notes what must be synced for it to outlast a power cut.</summary>
    public void AddTo(SyncBarrier barrier)
    {
        // One that a reader has renamed since has been through another program's hands, and its syncs.
        if (File is null || !FileSystem.Exists(File))
            return;

        var directory = FileSystem.ParentOf(File);
        barrier.AddFile(File, directory);
        barrier.AddDirectory(directory);
    }
}
