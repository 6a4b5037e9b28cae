using Hato.Mail.Content;
using Hato.Mail.Files;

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

    public sealed override IEnumerable<MessageBatch> Read(CancellationToken cancel = default)
    {
        var entries = List(LockWait.Default(cancel));
        var moved = new MovedEntries(entries, () => List(LockWait.Default(cancel)));
        for (var next = 0; next < entries.Count;)
        {
            cancel.ThrowIfCancellationRequested();
            var batch = new MessageBatch();
            while (next < entries.Count && !batch.IsFull)
                ReadInto(batch, entries[next++], moved);
            batch.Progress = (double)next / entries.Count;
            yield return batch;
        }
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

    /// <summary>The messages that are there now, oldest first.</summary>
    protected abstract List<FolderEntry> List(LockWait wait);

    private static void ReadInto(MessageBatch batch, FolderEntry entry, MovedEntries moved)
    {
        try
        {
            if ((TryLoad(entry) ?? moved.Find(entry, TryLoad)) is { } message)
                batch.Add(message);
            else
                batch.Skips.Add(new Omission(entry.Path, "another program took it away"));
        }
        catch (MailException failure)
        {
            batch.Failures.Add(new Omission(entry.Path, failure.Message.Replace($"{entry.Path}: ", "")));
        }
    }

    private static Message? TryLoad(FolderEntry entry)
    {
        OpenFile? file = null;
        try
        {
            file = new OpenFile(entry.Path, OpenFlags.Read);
            var status = file.Status;
            if (!status.IsRegular || status.Length > MailLimits.MessageBytes)
            {
                throw new MailException(
                    status.IsRegular ? MailLimits.TooLarge(MailLimits.MessageBytes) : "not a regular file");
            }

            MessageContent content;
            if (status.Length <= MailLimits.InMemoryBytes)
                content = new MessageContent(file.ReadStart(status.Length));
            else
                (content, file) = (new MessageContent(file, status.Length), null);
            return new Message(content) { Flags = entry.Flags, Arrived = status.Modified, Origin = entry.Path };
        }
        catch (FileException gone) when (gone.Error == Errno.NoSuchFile)
        {
            return null;
        }
        finally
        {
            file?.Dispose();
        }
    }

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

    /// <summary>
    /// Follows messages that a mail reader renamed, to change their flags, after the folder was listed.
    /// </summary>
    private sealed class MovedEntries(List<FolderEntry> listed, Func<List<FolderEntry>> listAgain)
    {
        private HashSet<string>? listedPaths;
        private ILookup<string, FolderEntry>? latest;

        public Message? Find(FolderEntry missing, Func<FolderEntry, Message?> load)
        {
            listedPaths ??= [.. listed.Select(entry => entry.Path)];
            if (latest is not null && !latest.Contains(missing.Identity))
                return null;
            if (Renamed() is { } message)
                return message;

            latest = listAgain().ToLookup(entry => entry.Identity);
            return latest[missing.Identity].Any(entry => entry.Path == missing.Path)
                ? throw new MailException("it cannot be opened: it is a broken link, or its name is not UTF-8")
                : Renamed();

            Message? Renamed() => latest?[missing.Identity]
                .Where(entry => !listedPaths.Contains(entry.Path))
                .Select(load)
                .FirstOrDefault(found => found is not null);
        }
    }
}

/// <summary>A message's file. Its identity is the part of its name that stays the same when its flags change.</summary>
internal sealed record FolderEntry(string Path, string Identity, MessageFlags Flags);
