using System.Globalization;
using Hato.Mail.Content;
using Hato.Mail.Network;
using Hato.Mail.Selection;
using MailKit;
using MailKit.Net.Imap;
using MailKit.Search;
using ImapFlags = MailKit.MessageFlags;

namespace Hato.Mail.Imap;

/// <summary>The messages that a mailbox had, by UID, fetched a batch to a command.</summary>
internal sealed class ImapView(ImapMailbox mailbox, uint validity, uint[] uids, bool isGmail) : SourceView
{
    private const MessageSummaryItems Summary = MessageSummaryItems.UniqueId | MessageSummaryItems.Flags
        | MessageSummaryItems.InternalDate | MessageSummaryItems.Size;

    public override IReadOnlyCollection<string> Ids => field ??= Array.ConvertAll(uids, IdOf);

    public override string Generation => $"{validity}";

    public override int? Count => uids.Length;

    // A new message always has a higher UID than any before it.
    public override string Stamp => $"{uids.Length} {uids.LastOrDefault()}";

    public override bool KeepsSeenFlags => true;

    public override IEnumerable<MessageBatch> Read(
        Func<string, bool> isWanted, Criterion hint, CancellationToken cancel)
    {
        var wanted = Array.FindAll(uids, uid => isWanted(IdOf(uid)));
        var narrowing = new ImapNarrowing(hint);
        var candidates = wanted is [] ? [] : Search(wanted, narrowing, cancel);
        yield return new MessageBatch { Unselected = wanted.Length - candidates.Length, Progress = 0 };

        Dictionary<uint, IMessageSummary> summaries = [];
        var downloading = new Downloading<uint>(
            () => Persist(_ => true, cancel),
            (group, receive) => Download(group, summaries, receive, cancel),
            Describe);
        var done = 0;
        foreach (var page in candidates.Chunk(MailLimits.BatchMessages))
        {
            summaries = Summarize(page, narrowing, cancel);
            var there = Array.FindAll(page, summaries.ContainsKey);
            var likely = Array.FindAll(there, uid => narrowing.MayMatch(summaries[uid]));
            done += page.Length - likely.Length;
            var leftOut = new MessageBatch
            {
                Unselected = there.Length - likely.Length,
                Progress = (double)done / candidates.Length,
            };
            leftOut.Skips.AddRange(page.Except(there).Select(uid => Omission.TakenAway(Describe(uid))));
            if (likely.Length < page.Length)
                yield return leftOut;

            foreach (var group in MessageBatch.Split(likely, uid => summaries[uid].Size ?? 0))
            {
                var progress = (double)(done += group.Count) / candidates.Length;
                foreach (var batch in downloading.Get(group, new MessageBatch { Progress = progress }))
                    yield return batch;
            }
        }
    }

    public override void MarkSeen(IReadOnlyList<MessageLocation> messages, CancellationToken cancel) =>
        Persist(folder => TryFlag(folder, SetOf(messages.Select(UidOf)), ImapFlags.Seen), cancel);

    public override void Remove(IReadOnlyList<Removal> removals, CancellationToken cancel)
    {
        var set = SetOf(removals.Select(removal => UidOf(removal.Location)));
        var remaining = Persist(folder =>
        {
            if (!TryFlag(folder, set, ImapFlags.Deleted))
                throw new MailException($"{mailbox.Name}: nothing was deleted, since the mailbox is read-only");

            // By UID, so that what other clients have flagged for deletion stays. A server may agree and do nothing.
            folder.Expunge(set);
            return folder.Search(SearchQuery.Uids(set)).Select(uid => uid.Id).ToHashSet();
        }, cancel);
        foreach (var removal in removals)
        {
            removal.IsDone = !remaining.Contains(UidOf(removal.Location));
            removal.Failure = removal.IsDone ? null : "the server kept it";
        }
    }

    private static string IdOf(uint uid) => uid.ToString(CultureInfo.InvariantCulture);

    private static uint UidOf(MessageLocation location) => ((Location)location).Uid;

    private static UniqueIdSet SetOf(IEnumerable<uint> members) =>
        new(members.Select(uid => new UniqueId(uid)), SortOrder.Ascending);

    private string Describe(uint uid) => $"{mailbox.Name}, UID {uid}";

    private bool TryFlag(IImapFolder folder, UniqueIdSet set, ImapFlags flag)
    {
        if (folder.Access != FolderAccess.ReadWrite)
            Select(folder, FolderAccess.ReadWrite);
        if (folder.Access == FolderAccess.ReadWrite)
            folder.Store(set, new StoreFlagsRequest(StoreAction.Add, flag) { Silent = true });
        return folder.Access == FolderAccess.ReadWrite;
    }

    private uint[] Search(uint[] wanted, ImapNarrowing narrowing, CancellationToken cancel) => Persist(folder =>
    {
        try
        {
            return narrowing.Query(isByWords: isGmail) is { } query
                ? [.. wanted.Intersect(folder.Search(query).Select(uid => uid.Id))]
                : wanted;
        }
        catch (ImapCommandException)
        {
            // The search only saves time.
            return wanted;
        }
    }, cancel);

    // The answer can include news of other messages, which other clients changed meanwhile.
    private Dictionary<uint, IMessageSummary> Summarize(
        uint[] page, ImapNarrowing narrowing, CancellationToken cancel) =>
        Persist(folder =>
        {
            var request = new FetchRequest(isGmail ? Summary | MessageSummaryItems.GMailMessageId : Summary);
            if (narrowing.Fields.Count > 0)
                request.Headers = new HeaderSet(narrowing.Fields);
            return folder.Fetch(SetOf(page), request)
                .Where(summary => summary.UniqueId.IsValid)
                .DistinctBy(summary => summary.UniqueId)
                .ToDictionary(summary => summary.UniqueId.Id);
        }, cancel);

    private void Download(
        IReadOnlyList<uint> group,
        Dictionary<uint, IMessageSummary> summaries,
        Action<uint, Message> receive,
        CancellationToken cancel) =>
        mailbox.Connection.Use("reading it failed", client =>
        {
            // A message that the server answers with NIL comes as an empty stream, and must not be filed.
            Selected(client).GetStreams(SetOf(group), (_, _, uid, stream) =>
            {
                if (stream is ContentBuilder literal && summaries.TryGetValue(uid.Id, out var summary)
                    && literal.Finish() is var content && (content.Length > 0 || summary.Size == 0))
                {
                    receive(uid.Id, ToMessage(content, summary));
                }
            });
            return true;
        }, cancel);

    private Message ToMessage(MessageContent content, IMessageSummary summary) => new(content)
    {
        Flags = ImapFlagNames.ToLocal(summary.Flags),
        Keywords = [.. summary.Keywords],
        Arrived = summary.InternalDate,
        Origin = Describe(summary.UniqueId.Id),
        Id = IdOf(summary.UniqueId.Id),
        SharedId = summary.GMailMessageId is { } shared ? $"{mailbox.Connection.Account.Key} {shared}" : null,
        Location = new Location(summary.UniqueId.Id),
    };

    private T Persist<T>(Func<IImapFolder, T> exchange, CancellationToken cancel) =>
        mailbox.Connection.Persist(mailbox.Name, client => exchange(Selected(client)), cancel);

    private IImapFolder Selected(ImapClient client)
    {
        var folder = mailbox.FolderIn(client);
        if (!folder.IsOpen || folder.UidValidity != validity)
            Select(folder, FolderAccess.ReadOnly);
        return folder;
    }

    private void Select(IImapFolder folder, FolderAccess access)
    {
        folder.Open(access);
        if (folder.UidValidity != validity)
            throw new MailException($"{mailbox.Name}: its UIDVALIDITY changed in mid-run; run this again");
    }

    private sealed record Location(uint Uid) : MessageLocation;
}
