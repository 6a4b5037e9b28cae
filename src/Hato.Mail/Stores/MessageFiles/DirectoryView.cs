using Hato.Mail.Files;
using Hato.Mail.Selection;
using Hato.Mail.Stores.Mbox;

namespace Hato.Mail.Stores.MessageFiles;

/// <summary>A folder with a file for each message.</summary>
internal interface IMessageFiles
{
    /// <summary>Whether a name may soon be another message's, as an MH number may.</summary>
    bool ReusesNames { get; }

    /// <summary>The messages that are there now, oldest first.</summary>
    List<FolderEntry> List(LockWait wait);

    /// <summary>Drops what the folder keeps about messages whose files have been removed.</summary>
    void Forget(IReadOnlyList<FolderEntry> removed, LockWait wait);
}

/// <summary>The files that such a folder had, followed as mail readers rename them to change flags.</summary>
internal sealed class DirectoryView(IMessageFiles folder, List<FolderEntry> entries) : SourceView
{
    private const int MostRelistings = 3;

    private string?[]? ids;
    private HashSet<string>? listedPaths;
    private ILookup<string, FolderEntry>? latest;

    // A name alone will not do: MH uses its numbers again, and so do people who fill a maildir by hand.
    public override IReadOnlyCollection<string> Ids =>
        field ??= [.. (ids ??= [.. entries.Select(IdOf)]).OfType<string>()];

    public override int? Count => entries.Count;

    public static StoreIndex Index(IMessageFiles folder, CancellationToken cancel)
    {
        var entries = folder.List(LockWait.Default(cancel));
        var keys = new string?[entries.Count];
        Parallel.For(
            0, keys.Length, new() { CancellationToken = cancel }, at => keys[at] = MessageFile.ReadKey(entries[at]));

        var view = new DirectoryView(folder, entries) { IsSkimmed = true };
        return new StoreIndex(keys, positions => view.ReadAt(positions, cancel));
    }

    public override IEnumerable<MessageBatch> Read(
        Func<string, bool> isWanted, Criterion hint, CancellationToken cancel) =>
        ReadAt([.. Enumerable.Range(0, entries.Count).Where(at => ids?[at] is not { } id || isWanted(id))], cancel);

    public override void Remove(IReadOnlyList<Removal> removals, CancellationToken cancel)
    {
        var removed = new List<FolderEntry>();
        foreach (var removal in removals)
        {
            var (entry, status) = (FileLocation)removal.Location;
            try
            {
                if (Follow(entry, current => TryRemove(current, status), cancel) is not { } gone)
                    continue;
                removal.IsDone = true;
                removed.Add(gone);
            }
            catch (MailException failure)
            {
                removal.Failure = Cause(failure, entry);
            }
        }

        foreach (var directory in removed.Select(entry => FileSystem.ParentOf(entry.Path)).Distinct())
            FileSystem.SyncDirectory(directory);
        folder.Forget(removed, LockWait.Default(cancel));
    }

    private string? IdOf(FolderEntry entry)
    {
        try
        {
            return FileSystem.Status(entry.Path) is { } status
                ? $"{FileName.Spell(entry.Identity)} {(folder.ReusesNames ? status.Stamp : status.ContentStamp)}"
                : null;
        }
        catch (FileException)
        {
            // Reading it will report why.
            return null;
        }
    }

    private static string Cause(MailException failure, FolderEntry entry) =>
        failure.Message.Replace($"{entry.Path}: ", "");

    private static FolderEntry? TryRemove(FolderEntry entry, FileStatus whenRead)
    {
        if (FileSystem.Status(entry.Path) is not { } status)
            return null;
        if (!status.IsUnchangedSince(whenRead))
            throw new MailException("another program changed it after it was read");
        FileSystem.Delete(entry.Path);
        return entry;
    }

    private IEnumerable<MessageBatch> ReadAt(List<int> positions, CancellationToken cancel)
    {
        for (var next = 0; next < positions.Count;)
        {
            cancel.ThrowIfCancellationRequested();
            var batch = IsSkimmed ? MessageBatch.InLentMemory() : new MessageBatch();
            for (; next < positions.Count && !batch.IsFull; next++)
                ReadInto(batch, entries[positions[next]], ids?[positions[next]], cancel);
            batch.Progress = (double)next / positions.Count;
            yield return batch;
        }
    }

    private void ReadInto(MessageBatch batch, FolderEntry entry, string? id, CancellationToken cancel)
    {
        try
        {
            if (Follow(entry, current => MessageFile.TryLoad(current, id, batch), cancel) is not { } message)
            {
                batch.Skips.Add(Omission.TakenAway(entry.Path));
                return;
            }

            batch.Add(message);
            if (entry.Form == FileForm.Saved && MboxReader.SeemsToHoldOthers(message))
                batch.Doubts.Add(MboxReader.HoldsOthers(entry.Path));
        }
        catch (MailException failure)
        {
            batch.Failures.Add(new Omission(entry.Path, Cause(failure, entry)));
        }
    }

    /// <summary>Uses a file under the name that it has now. Null if it has none.</summary>
    private T? Follow<T>(FolderEntry entry, Func<FolderEntry, T?> use, CancellationToken cancel)
        where T : class
    {
        if (use(entry) is { } unmoved)
            return unmoved;

        listedPaths ??= [.. entries.Select(listed => listed.Path)];
        if (latest is not null && !latest.Contains(entry.Identity))
            return null;
        if (Renamed() is { } result)
            return result;

        // A busy reader may rename it again, or back, between the listing and the opening.
        for (var tries = 0; tries < MostRelistings && latest?.Contains(entry.Identity) != false; tries++)
        {
            if (FileSystem.TryStatus(entry.Path, follows: false) is { IsLink: true })
                throw new MailException("it cannot be opened: it is a broken link");
            latest = folder.List(LockWait.Default(cancel)).ToLookup(current => current.Identity);
            if ((use(entry) ?? Renamed()) is { } found)
                return found;
        }

        return null;

        T? Renamed() => latest?[entry.Identity]
            .Where(current => !listedPaths.Contains(current.Path))
            .Select(use)
            .FirstOrDefault(found => found is not null);
    }

}
