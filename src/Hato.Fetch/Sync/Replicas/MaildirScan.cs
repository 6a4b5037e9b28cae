using Hato.Fetch.Sync.Model;
using Hato.Fetch.Sync.State;
using Hato.Mail.Files;
using Hato.Mail.Stores.Maildir;

namespace Hato.Fetch.Sync.Replicas;

/// <summary>Finds what has changed in one maildir, while mail readers may be renaming its files.</summary>
internal sealed class MaildirScan(string path)
{
    private const int MostPasses = 8;

    // A directory that changes again within one tick of its clock keeps its time, and some tick once in two seconds.
    private static readonly TimeSpan Settling = TimeSpan.FromSeconds(2);

    private static readonly string[] Parts = ["new", "cur"];

    public static Entry EntryOf(string file, MaildirKeywords keywords)
    {
        var name = MaildirName.Split(file.AsSpan("cur/".Length));
        return new Entry(Entry.Hash(name.Identity), FlagSet.Of(name.Flags, keywords.Parse(name.Letters)), file);
    }

    /// <summary>Null if its directories are as they were.</summary>
    public FolderChanges? FindChanges(Mirror mirror)
    {
        var (stamp, isSettled) = TakeStamp();
        if (stamp == mirror.End.Stamp)
            return null;
        var listing = List();
        var (changed, gone) = mirror.Compare(listing);

        // A file that is renamed while its directory is read may be missed, so one counts as gone only if it always is.
        for (var pass = 1; gone is not [] && (pass == 1 || TakeStamp().Text != stamp) && pass < MostPasses; pass++)
        {
            (stamp, isSettled) = (TakeStamp().Text, false);
            var missing = gone.ToHashSet();
            changed.AddRange(List().Where(entry => missing.Remove(entry.Id)));
            gone = [.. missing];
        }

        return gone is not [] && !FileSystem.IsDirectory($"{path}/cur")
            ? FolderChanges.Failed($"{path}: its directory cur is missing")
            : new FolderChanges("", isSettled ? stamp : null) { Entries = changed, Gone = gone };
    }

    private (string Text, bool IsSettled) TakeStamp()
    {
        var statuses = Array.ConvertAll(Parts, part => FileSystem.Status($"{path}/{part}"));
        return (
            string.Join(' ', statuses.Select(status => status?.Stamp)),
            Array.TrueForAll(
                statuses, status => status is null || DateTimeOffset.UtcNow - status.Value.Changed > Settling));
    }

    private List<Entry> List()
    {
        var (keywords, entries) = (MaildirKeywords.Read(path), new List<Entry>());
        var positions = new Dictionary<long, int>();
        foreach (var part in Parts.Where(part => FileSystem.Status($"{path}/{part}") is not null))
        {
            FileSystem.ForEachFile($"{path}/{part}", name =>
            {
                if (name[0] != '.')
                    Add(EntryOf(string.Concat(part, "/", name), keywords));
            });
        }

        return entries;

        void Add(Entry entry)
        {
            if (positions.TryAdd(entry.Id, entries.Count))
            {
                entries.Add(entry);
                return;
            }

            // One file under its old name and its new; or else two that share a unique name, and are told by the rest.
            var at = positions[entry.Id];
            var (first, second) =
                (FileSystem.TryStatus($"{path}/{entries[at].File}"), FileSystem.TryStatus($"{path}/{entry.File}"));
            if (first is { } one && second is { } other && !one.IsSameFile(other))
                entries.Add(entry with { Id = Entry.Hash(entry.File) });
            else if (second is not null)
                entries[at] = entry;
        }
    }
}
