using Hato.Configuration;
using Hato.Mail;
using Hato.Mail.Files;
using Hato.Mail.Selection;
using Hato.Mail.Stores;
using Hato.Mail.Stores.Trees;
using Hato.Spam;
using Hato.Spam.Learning;
using Hato.Spam.Storage;
using Hato.Spam.Tokens;

namespace Hato.Delivery.Junk;

/// <summary>How many moves were taught, what the model then holds, and what it dropped for room.</summary>
internal sealed record Taught(int Moves, int HamCount, int SpamCount, string? Dropped);

/// <summary>Teaches the spam model what the user has moved into junk and out of it, since the last look.</summary>
internal sealed class JunkWatcher(JunkWatch watch, MailSettings settings, CancellationToken cancel)
{
    // A change in the same tick of the clock as a look would leave the stamp as it was.
    private static readonly TimeSpan Settling = TimeSpan.FromSeconds(2);

    /// <summary>Looks at the folders of a tree, and tells what that taught, if anything.</summary>
    public Taught? Look(string tree, IEnumerable<Branch> branches)
    {
        var path = JunkRecords.PathIn(settings);
        SyncBarrier.Around(barrier => FileSystem.CreateDirectory(FileSystem.ParentOf(path), barrier));
        using var turn = LockWait.Default(cancel)
            .For(path, () => OpenFile.TryOpenLocked($"{path}.lock", OpenFlags.ReadWrite | OpenFlags.Create));
        using var records = JunkRecords.Open(settings);
        var whereabouts = new Whereabouts(records, tree);
        var folders = branches.Where(branch => branch.Source.Key is not null && watch.IsJunk(branch) is not null)
            .DistinctBy(branch => branch.Source.Key).ToDictionary(branch => branch.Source.Key!);
        var gone = whereabouts.Folders.FindAll(
            known => !folders.TryGetValue(known.Key, out var now) || watch.IsJunk(now) != known.IsJunk);
        if (gone is not [])
            whereabouts.Remove(gone);
        if (FindNews(folders.Values, whereabouts) is [_, ..] news)
            whereabouts.Record(news);
        return whereabouts.Due is [_, ..] moves ? Teach(moves, folders, whereabouts) : null;
    }

    /// <summary>What shows that a folder on disk is unchanged without listing it, or null.</summary>
    private static string? StampOf(LocalFolder folder)
    {
        var parts = ((string[])["", "/cur", "/new"])
            .Select(part => FileSystem.TryStatus(folder.Path + part)).OfType<FileStatus>().ToList();
        return parts.Exists(part => (DateTimeOffset.UtcNow - part.Modified).Duration() < Settling)
            ? null
            : string.Join(' ', parts.Select(part => part.Stamp));
    }

    private static string IdOf(Message message, SourceView view) =>
        $"{view.Generation} {message.Id ?? $"{JunkRecords.KeyOf(message):x}"}";

    private List<FolderNews> FindNews(IEnumerable<Branch> folders, Whereabouts whereabouts)
    {
        var known = whereabouts.Folders.ToDictionary(folder => folder.Key);
        var all = new List<FolderNews>();
        foreach (var branch in folders.OrderBy(branch => watch.IsJunk(branch) != true))
        {
            // Each look at a server is a round trip, and only a change in junk can make a move of a change elsewhere.
            var before = known.GetValueOrDefault(branch.Source.Key!);
            var isWorthALook = branch.Source is LocalFolder || before is null or { IsJunk: true } || branch.IsInbox
                || all.Exists(news => news.Folder.IsJunk);
            if (isWorthALook && FindNews(branch, before, whereabouts) is { } news)
                all.Add(news);
        }

        return all;
    }

    private FolderNews? FindNews(Branch branch, WatchedFolder? before, Whereabouts whereabouts)
    {
        var stamp = branch.Source is LocalFolder local ? StampOf(local) : null;
        if (stamp is not null && stamp == before?.Stamp)
            return null;
        using var view = branch.Source.Open(cancel);
        var folder = new WatchedFolder(
            branch.Source.Key!, watch.IsJunk(branch) == true, branch.Source is LocalFolder ? stamp : view.Stamp);
        if (folder.Stamp is not null && folder == before)
            return null;

        var had = whereabouts.IdsIn(folder.Key);
        var present = view.Ids.Select(id => $"{view.Generation} {id}").ToHashSet();
        var arrived = new Dictionary<string, long>();
        (view.IsSkimmed, view.NeedsBody) = (true, _ => false);
        foreach (var message in Read(view, id => !had.Contains(id)))
        {
            var id = IdOf(message, view);
            present.Add(id);
            if (!had.Contains(id))
                arrived[id] = JunkRecords.KeyOf(message);
        }

        var news = new FolderNews(folder, arrived, [.. had.Except(present)]);
        return news is { Arrived.Count: 0, Left: [] } && folder == before ? null : news;
    }

    private IEnumerable<Message> Read(SourceView view, Func<string, bool> isWanted) =>
        MessageBatch.Each(view.Read(id => isWanted($"{view.Generation} {id}"), Criterion.Everything, cancel));

    private Taught? Teach(List<Move> moves, Dictionary<string, Branch> folders, Whereabouts whereabouts)
    {
        var (tokenizer, lessons) = (new Tokenizer(), new Dictionary<long, Lesson>());
        foreach (var inFolder in moves.DistinctBy(move => move.Message).GroupBy(move => move.Folder))
        {
            var wanted = inFolder.ToDictionary(move => move.Id);
            using var view = folders[inFolder.Key].Source.Open(cancel);

            // Asking for the ids is what lets a store on disk pass over the others unread.
            _ = view.Ids;
            foreach (var message in Read(view, wanted.ContainsKey))
            {
                if (wanted.TryGetValue(IdOf(message, view), out var move))
                    lessons[move.Message] = Lesson.Of(message, move.IsJunk, tokenizer);
            }
        }

        if (lessons.Count == 0)
            return null;
        var training = Training.Teach(ModelFile.DefaultPath(settings.HatoDirectory), lessons.Values);
        whereabouts.MarkTaught(lessons.Keys);
        return new(lessons.Count, training.HamCount, training.SpamCount, training.Dropped.Notice);
    }
}
