using System.Collections.Concurrent;
using Hato.Mail.Files;

namespace Hato.Mail.Stores;

/// <summary>One message on its way into one folder.</summary>
public sealed class FolderCopy(Message message, LocalFolder folder)
{
    public Message Message { get; } = message;

    public LocalFolder Folder { get; } = folder;

    /// <summary>After a delivery: why the copy is not safely there, or null if it is.</summary>
    public string? Failure { get; private set; }

    /// <summary>The file that holds it until it is made visible.</summary>
    internal string? StagedPath { get; set; }

    /// <summary>The file in which readers can see it.</summary>
    internal string? PublishedPath { get; set; }

    internal bool IsPublished => PublishedPath is not null;

    /// <summary>Gives the staged file its name, unless that is taken.</summary>
    internal void TryPublish(string path, bool isUnique) =>
        PublishedPath = FileSystem.TryMove(StagedPath!, path, isUnique) ? path : null;

    /// <summary>Takes a step for some copies, and fails those that it leaves undone.</summary>
    internal static void Attempt(IEnumerable<FolderCopy> copies, Action step, bool undoesPublished = false)
    {
        try
        {
            step();
        }
        catch (Exception failure) when (MailException.IsExpected(failure) || failure is OperationCanceledException)
        {
            foreach (var copy in copies.Where(copy => undoesPublished || !copy.IsPublished))
                copy.Failure ??= failure is OperationCanceledException ? "interrupted" : failure.Message;
        }
    }
}

/// <summary>Puts messages into folders, with the locks and syncs that each format needs.</summary>
public static class LocalDelivery
{
    /// <summary>
    /// Stores a batch: writes it, syncs, makes it visible, and syncs again, however many folders it goes to. On
    /// return each copy is either durable or has a <see cref="FolderCopy.Failure"/>.
    /// </summary>
    /// <param name="copies">The batch. Each folder gets its messages in this order.</param>
    /// <param name="cancel">Ends a wait for a lock, which fails that folder's copies.</param>
    public static void Deliver(IReadOnlyList<FolderCopy> copies, CancellationToken cancel = default) =>
        Deliver(copies, LockWait.Default(cancel));

    internal static void Deliver(IReadOnlyList<FolderCopy> copies, LockWait wait)
    {
        using var barrier = new SyncBarrier();
        ForEachFolder(copies, (folder, group) =>
        {
            folder.Create(barrier);
            folder.Stage(group, barrier);
        });
        FolderCopy.Attempt(copies, barrier.Sync);

        ForEachFolder(copies, (folder, group) => folder.Publish(group, barrier, wait));
        FolderCopy.Attempt(copies, barrier.Sync, undoesPublished: true);

        foreach (var copy in copies.Where(copy => copy is { IsPublished: false, StagedPath: not null }))
            FileSystem.DeleteIfPossible(copy.StagedPath!);
    }

    /// <summary>
    /// A folder's mark; or, if it cannot be read, one that is before everything. Delivering will say why.
    /// </summary>
    internal static string MarkOf(LocalFolder folder)
    {
        try
        {
            return folder.Mark();
        }
        catch (Exception failure) when (MailException.IsExpected(failure))
        {
            return "";
        }
    }

    /// <summary>
    /// What folders have gained since a mark. It is synced, since whoever put it there may have died first.
    /// </summary>
    internal static DigestCounts FindArrivals(IEnumerable<LocalFolder?> folders, string mark, CancellationToken cancel)
    {
        using var barrier = new SyncBarrier();
        var batches = folders.SelectMany(folder => folder?.ReadSince(mark, cancel) ?? []);
        var arrivals = DigestCounts.Of(batches, message =>
        {
            message.Location!.AddTo(barrier);
            return message.Digests;
        });
        barrier.Sync();
        return arrivals;
    }

    // The kernel creates files in one directory one at a time, but in different directories side by side.
    private static void ForEachFolder(IReadOnlyList<FolderCopy> copies, Action<LocalFolder, FolderCopy[]> step)
    {
        FolderCopy[][] groups =
        [
            .. copies.Where(copy => copy.Failure is null)
                .GroupBy(copy => copy.Folder.Path, (_, group) => group.ToArray())
                .OrderByDescending(group => group.Length),
        ];
        if (groups is [var only])
            Run(only);
        else
            Parallel.ForEach(Partitioner.Create(groups, loadBalance: true), Options, Run);

        void Run(FolderCopy[] group) => FolderCopy.Attempt(group, () => step(group[0].Folder, group));
    }

    private static ParallelOptions Options =>
        new() { MaxDegreeOfParallelism = Math.Min(Environment.ProcessorCount, 4) };
}
