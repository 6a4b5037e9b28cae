using Hato.Mail;
using Hato.Mail.Files;
using Hato.Mta.Configuration;

namespace Hato.Mta.Queueing;

/// <summary>The queue of one host: a file for each message.</summary>
internal sealed class QueueDirectory(MtaPaths paths) : IMailQueue
{
    private static readonly TimeSpan AbandonedAfter = TimeSpan.FromDays(1);

    // Removals share a sync. One that a power cut undoes repeats a delivery, as a cut just before it would.
    private static readonly TimeSpan RemovalsGather = TimeSpan.FromMilliseconds(100);

    private readonly Lock syncing = new();
    private int hasUnsyncedRemovals;

    public event Action<string, Progress>? Added;

    public string Path { get; } = $"{paths.Queue}/messages";

    public string[] Ids => FileSystem.Status(Path) is null
        ? []
        : [.. FileSystem.List(Path).Select(entry => entry.Name).Where(IsId).Order(StringComparer.Ordinal)];

    public static bool IsId(string text) => text is [_, ..] && text.All(char.IsAsciiHexDigitUpper);

    /// <summary>Removes old drafts. Nobody was told that those were taken.</summary>
    public static void RemoveDrafts(string directory)
    {
        foreach (var draft in Directory.GetFiles(directory, "*.new"))
        {
            if (DateTime.UtcNow - File.GetLastWriteTimeUtc(draft) > AbandonedAfter)
                FileSystem.DeleteIfPossible(draft);
        }
    }

    public IQueuedMessage? Read(string id) => Open(id, path => new OpenFile(path, OpenFlags.Read));

    public IQueuedMessage? TryLock(string id) =>
        Open(id, path => OpenFile.TryOpenLocked(path, OpenFlags.ReadWrite | OpenFlags.Append));

    public void Add(ReceivedMessage received, Progress progress)
    {
        QueueFile.Create($"{Path}/{received.Id}", received, progress);
        Added?.Invoke(received.Id, progress);
    }

    public void Tidy() => RemoveDrafts(Path);

    public void Dispose() => SyncRemovals();

    private void NoteRemoval()
    {
        if (Interlocked.Exchange(ref hasUnsyncedRemovals, 1) == 0)
            Task.Delay(RemovalsGather).ContinueWith(_ => SyncRemovals(), TaskContinuationOptions.LongRunning);
    }

    private void SyncRemovals()
    {
        try
        {
            lock (syncing)
            {
                if (Interlocked.Exchange(ref hasUnsyncedRemovals, 0) == 1)
                    FileSystem.SyncDirectory(Path);
            }
        }
        catch (MailException)
        {
            // Nothing can be lost by it, and the next message that is added will tell of the disk's trouble.
        }
    }

    private QueueFile? Open(string id, Func<string, OpenFile?> open)
    {
        try
        {
            // Whoever had the lock may have finished with it since it was opened.
            var file = IsId(id) ? open($"{Path}/{id}") : null;
            if (file?.Status.Links > 0)
                return new QueueFile(file) { Removed = NoteRemoval };
            file?.Dispose();
            return null;
        }
        catch (FileException gone) when (gone.Error == Errno.NoSuchFile)
        {
            return null;
        }
    }
}
