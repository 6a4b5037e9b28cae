using Hato.Fetch.Sync.Model;
using Hato.Fetch.Sync.Replicas;
using Hato.Fetch.Sync.State;
using Hato.Mail;
using Hato.Mail.Files;
using Hato.Mail.Imap;

namespace Hato.Fetch.Sync;

/// <summary>Creates, renames and removes folders.</summary>
internal sealed class FolderSteps(SyncState state, StepRecord record, CancellationToken cancel)
{
    /// <summary>Has the state say that a side's folder, with all its messages, is now another's end.</summary>
    public static void NoteRename(SyncState state, Step step, string address)
    {
        var (side, old, renamed) = (step.Side, step.From!, step.Folder);
        state.LoadAll(old);
        foreach (var pair in state.Pairs)
        {
            if (pair[side] is { } instance && instance.Folder == old)
                pair[side] = instance with { Folder = renamed };
            if (pair.Folder == old)
                pair.Folder = renamed;
        }

        renamed[side] = old[side] with { Path = renamed[side].Path, Address = address, Stamp = null };
        old[side] = new FolderEnd(old[side].Path);
    }

    public void Create(ReplicaPair replicas, Step step)
    {
        var (side, folder) = (step.Side, step.Folder);
        var made = replicas[side].CreateFolder(folder[side], cancel);
        record.Taken(step, () =>
        {
            var others = state.Folders.Where(other => other != folder && other[side].Exists);
            if (others.FirstOrDefault(other => other[side].Address == made.Address) is { } taken)
            {
                throw new MailException(
                    $"{replicas[side.Other].NameOf(folder)}: it was not synced, since {replicas[side].NameOf(taken)} is "
                    + $"the counterpart of {taken[side.Other].Name} already; --map can give it another name");
            }

            // The ids of the folder that it replaces will be given out again.
            foreach (var pair in folder[side].IsMissing ? state.Pairs.Where(pair => pair[side]?.Folder == folder) : [])
                pair[side] = pair[side]! with { Entry = pair[side]!.Entry with { Id = 0 } };
            folder[side] = made;
        });
    }

    public void Rename(ReplicaPair replicas, Step step)
    {
        try
        {
            var address = replicas[step.Side].RenameFolder(step.From![step.Side], step.Folder[step.Side].Path, cancel);
            record.Taken(step, () => NoteRename(state, step, address));
        }
        catch (MailException refusal) when (refusal is CommandRefusedException or FileException)
        {
            record.Notice(
                $"{refusal.Message}; so the folder {step.From!.Name} could not be renamed, and only its mail is moved");
        }
    }

    public void Remove(ReplicaPair replicas, Step step)
    {
        var (side, folder) = (step.Side, step.Folder);
        if (replicas[side].TryRemoveFolder(folder[side], cancel))
            record.Taken(step, () => folder[side] = new FolderEnd(folder[side].Path));
        else
            record.Notice($"{replicas[side].NameOf(folder)}: it was not removed, since it has mail or folders in it");
    }
}
