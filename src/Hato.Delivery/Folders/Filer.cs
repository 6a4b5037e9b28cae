using Hato.Delivery.Destinations;
using Hato.Mail;
using Hato.Mail.Network;

namespace Hato.Delivery.Folders;

/// <summary>Stores one batch's copies in their folders, wherever those are.</summary>
internal sealed class Filer(CancellationToken cancel)
{
    private readonly Dictionary<string, string> refusals = [];
    private readonly Dictionary<string, string> marks = [];

    /// <summary>Has the next copies be marked afresh, since some have been stored.</summary>
    public void ForgetMarks() => marks.Clear();

    /// <summary>Where a folder ends before its copies are stored. A mailbox has to be created to have an end.</summary>
    public string MarkOf(StoreDestination folder)
    {
        if (marks.TryGetValue(folder.Key, out var mark))
            return mark;
        try
        {
            if (folder is ImapDestination)
                folder.Create(cancel);
            return marks[folder.Key] = folder.Mark(cancel);
        }
        catch (MailException failure) when (failure is not (ServerUnavailableException or ConnectionLostException))
        {
            refusals[folder.Key] = failure.Message;
            return marks[folder.Key] = "";
        }
    }

    public void Store(IEnumerable<PendingCopy> copies)
    {
        var byKind = copies.ToLookup(copy => copy.Folder is FolderDestination);
        if (byKind[true].ToList() is [_, ..] local)
            FolderDestination.PutAll(local, cancel);

        foreach (var group in byKind[false].GroupBy(copy => copy.Folder.Key, (_, group) => group.ToList()))
        {
            var (folder, mark) = (group[0].Folder, MarkOf(group[0].Folder));
            if (refusals.TryGetValue(folder.Key, out var refusal))
                group.ForEach(copy => copy.Failure = refusal);
            else
                folder.Put(group, mark, cancel);
        }
    }
}
