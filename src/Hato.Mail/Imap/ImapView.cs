using System.Globalization;
using Hato.Mail.Content;
using Hato.Mail.Network;
using Hato.Mail.Selection;
using MailKit;

namespace Hato.Mail.Imap;

/// <summary>The messages that a mailbox had, by UID, fetched a batch to a command.</summary>
internal sealed class ImapView : SourceView
{
    private const MessageSummaryItems Summary = MessageSummaryItems.UniqueId | MessageSummaryItems.Flags
        | MessageSummaryItems.InternalDate | MessageSummaryItems.Size;

    private readonly OpenMailbox open;
    private readonly ImapListing listing;
    private readonly Dictionary<uint, string>? idsWithoutValidity;
    private ImapListing? relisted;

    public ImapView(OpenMailbox open, ImapListing listing, CancellationToken cancel)
    {
        (this.open, this.listing) = (open, listing);

        // With no UIDVALIDITY, nothing tells when a UID has come to mean another message.
        if (listing is { Validity: 0, Summaries: null })
        {
            idsWithoutValidity = SummarizeAll(new FetchRequest(Summary), cancel).ToDictionary(
                each => each.Uid,
                each => $"{each.Uid} {each.Size} {each.Arrived?.ToUnixTimeSeconds()}");
        }
    }

    public override IReadOnlyCollection<string> Ids => field ??= Array.ConvertAll(listing.Uids, IdOf);

    public override string Generation => $"{listing.Validity}";

    public override int? Count => listing.Uids.Length;

    // A new message always has a higher UID than any before it.
    public override string Stamp => listing.Validity == 0 ? Summarize(Ids) : $"{listing.Status}";

    public override (int Count, long FirstId)? Omitted => listing.Omitted is { } then ? (then.Count, then.Next) : null;

    public override bool KeepsSeenFlags => true;

    public override string? Shortfall => listing.Shortfall;

    private ImapMailbox Mailbox => open.Mailbox;

    public override IEnumerable<MessageBatch> Read(
        Func<string, bool> isWanted, Criterion hint, CancellationToken cancel)
    {
        var batches = Read(Array.FindAll(listing.Uids, uid => isWanted(IdOf(uid))), hint, cancel);
        return NeedsBody is null ? batches : Gather(batches);
    }

    public StoreIndex Index(CancellationToken cancel)
    {
        var request = new FetchRequest(MessageSummaryItems.UniqueId | MessageSummaryItems.Flags)
        {
            Headers = new HeaderSet(MessageKey.Fields),
        };
        var (keys, receipts) = (new Dictionary<uint, string>(), new HashSet<string>());
        foreach (var summary in SummarizeAll(request, cancel))
        {
            using var outline = summary.Outline();
            keys[summary.Uid] = MessageKey.Of(outline.Headers);
            if (!outline.Flags.HasFlag(MessageFlags.Deleted) && listing.Validity != 0)
                receipts.Add($"{new ImapReceipt(listing.Validity, summary.Uid)}");
        }

        return new StoreIndex(
            listing.Uids.Select(uid => keys.GetValueOrDefault(uid)),
            positions => Read([.. positions.Select(at => listing.Uids[at])], Criterion.Everything, cancel))
        {
            DigestOf = Mailbox.DigestOf,
            Honours = receipts.Contains,
        };
    }

    public override void MarkSeen(IReadOnlyList<MessageLocation> messages, CancellationToken cancel) =>
        new ImapChanges(open).MarkSeen(messages.Select(each => ((ImapLocation)each).Uid), cancel);

    public override void Remove(IReadOnlyList<Removal> removals, CancellationToken cancel)
    {
        var changes = new ImapChanges(open);
        var remaining = changes.Remove(
            removals.Select(each => ((ImapLocation)each.Location).Uid), RemovesToTrash, cancel);
        foreach (var removal in removals)
        {
            removal.IsDone = !remaining.Contains(((ImapLocation)removal.Location).Uid);
            removal.Failure = removal.IsDone ? null : "the server kept it";
        }

        if (Notices is [] && removals.FirstOrDefault(each => each.IsDone)?.Location is ImapLocation { GmailId: { } id })
        {
            Notices.Add($"{Mailbox.Name}: " + (RemovesToTrash
                ? "the deleted messages are in Gmail's Trash, and have left every label"
                : changes.DescribeExpunging(id, cancel)));
        }
    }

    // Each batch costs a MOVE for each folder, and each MOVE has the server look over the whole mailbox.
    private static IEnumerable<MessageBatch> Gather(IEnumerable<MessageBatch> batches)
    {
        var (gathered, bytes) = (new MessageBatch(), 0L);
        foreach (var batch in batches)
        {
            bytes += batch.Messages.Sum(message => message.Held.Length);
            gathered.Absorb(batch);
            if (bytes < MailLimits.SortingBatchBytes && gathered.Messages.Count < MailLimits.SortingBatchMessages)
                continue;
            yield return gathered;
            (gathered, bytes) = (new MessageBatch(), 0);
        }

        yield return gathered;
    }

    private string IdOf(uint uid) => idsWithoutValidity is null
        ? uid.ToString(CultureInfo.InvariantCulture)
        : idsWithoutValidity.GetValueOrDefault(uid) ?? $"{uid} unknown";

    private string Describe(uint uid) => $"{Mailbox.Name}, UID {uid}";

    private string? SharedIdOf(ImapSummary summary) =>
        summary.GmailId is { } shared ? $"{Mailbox.Connection.Account.Key} {shared}" : null;

    private IEnumerable<ImapSummary> SummarizeAll(FetchRequest request, CancellationToken cancel) =>
        open.Pages(listing.Uids).SelectMany(page => open.Summarize(page, request, cancel).Summaries.Values);

    private IEnumerable<MessageBatch> Read(uint[] wanted, Criterion hint, CancellationToken cancel)
    {
        var narrowing = new ImapNarrowing(hint, open.Quirks);
        var candidates = wanted is [] ? [] : Search(wanted, narrowing, cancel);
        yield return new MessageBatch { Unselected = wanted.Length - candidates.Length, Progress = 0 };

        var request = new FetchRequest(open.Quirks.HasLabels ? Summary | MessageSummaryItems.GMailMessageId : Summary);
        if (NeedsBody is not null)
            request.Items |= MessageSummaryItems.Headers;
        else if (narrowing.Fields.Count > 0)
            request.Headers = new HeaderSet(narrowing.Fields);

        Dictionary<uint, ImapSummary> summaries = [];
        var downloading = new Downloading<uint>(
            () => open.Persist(_ => true, cancel),
            (group, receive) => Download(group, summaries, receive, cancel),
            Describe)
        {
            IsGone = uid => IsGone(uid, cancel),
        };
        var done = 0;
        foreach (var page in open.Pages(candidates))
        {
            (summaries, var refusals) = listing.Summaries is { } known && NeedsBody is null && narrowing.Fields is []
                ? (known, [])
                : open.Summarize(page, request, cancel);
            relisted = null;
            var leftOut = new MessageBatch();
            var needed = Array.FindAll(page, uid => IsNeeded(uid, leftOut));
            leftOut.Progress = (double)(done += page.Length - needed.Length) / candidates.Length;
            if (needed.Length < page.Length)
                yield return leftOut;

            foreach (var group in MessageBatch.Split(needed, uid => summaries[uid].Size ?? MailLimits.BatchBytes / 64))
            {
                relisted = null;
                var progress = (double)(done += group.Count) / candidates.Length;
                foreach (var batch in downloading.Get(group, new MessageBatch { Progress = progress }))
                    yield return batch;
            }

            bool IsNeeded(uint uid, MessageBatch others)
            {
                if (summaries.GetValueOrDefault(uid) is not { } summary)
                    Account(uid, refusals.GetValueOrDefault(uid), others, cancel);
                else if (!narrowing.MayMatch(summary))
                    others.Unselected++;
                else if (SharedIdOf(summary) is { } shared && SharedMail?.Has(shared) == true)
                    others.Repeats.Add(new Repeat(IdOf(uid), shared, summary.Arrived, new ImapLocation(open, uid)));
                else
                    return true;
                return false;
            }
        }
    }

    /// <summary>An answer that is missing is not an answer that the message is gone.</summary>
    private void Account(uint uid, string? refusal, MessageBatch batch, CancellationToken cancel)
    {
        if (IsGone(uid, cancel))
            batch.Skips.Add(Omission.TakenAway(Describe(uid)));
        else
            batch.Failures.Add(new Omission(Describe(uid), refusal ?? "the server lists it, but did not send it"));
    }

    private bool IsGone(uint uid, CancellationToken cancel) =>
        (relisted ??= ImapListing.Take(Mailbox, 1, cancel)) is { Shortfall: null } now
        && now.Validity == listing.Validity && now.Uids.BinarySearch(uid) < 0;

    private uint[] Search(uint[] wanted, ImapNarrowing narrowing, CancellationToken cancel)
    {
        try
        {
            return narrowing.Query is { } query
                ? open.Persist(folder => wanted.Intersect(folder.Search(query).Select(uid => uid.Id)).ToArray(), cancel)
                : wanted;
        }
        catch (CommandRefusedException)
        {
            // The search only saves time.
            return wanted;
        }
    }

    private void Download(
        IReadOnlyList<uint> group,
        Dictionary<uint, ImapSummary> summaries,
        Action<uint, Message> receive,
        CancellationToken cancel)
    {
        var wanted = new HashSet<uint>();
        foreach (var uid in group)
        {
            if (TryHeaderOnly(summaries[uid]) is { } header)
                receive(uid, header);
            else if (SharedIdOf(summaries[uid]) is { } shared && SharedMail?.Borrow(shared) is { } content)
                receive(uid, ToMessage(content, summaries[uid]));
            else
                wanted.Add(uid);
        }

        if (wanted.Count == 0)
            return;

        Mailbox.Connection.Use("reading it failed", client =>
        {
            // A message that the server answers with NIL comes as an empty stream, and must not be filed.
            open.Selected(client).GetStreams(OpenMailbox.SetOf(wanted), (_, _, uid, stream) =>
            {
                if (stream is ContentBuilder literal && wanted.Contains(uid.Id) && literal.Finish() is var content
                    && (content.Length > 0 || (summaries[uid.Id].Size == 0 && open.Quirks.HasExactSizes)))
                {
                    receive(uid.Id, ToMessage(content, summaries[uid.Id]));
                }
            });
            return true;
        }, cancel);
    }

    private Message? TryHeaderOnly(ImapSummary summary)
    {
        if (NeedsBody is null || summary.HasDoubtfulHeader)
            return null;

        var header = ToMessage(summary.HeaderContent(), summary, isHeaderOnly: true);
        if (!NeedsBody(header))
            return header;
        header.Dispose();
        return null;
    }

    private Message ToMessage(MessageContent content, ImapSummary summary, bool isHeaderOnly = false) => new(content)
    {
        IsHeaderOnly = isHeaderOnly,
        Flags = summary.Flags,
        Keywords = summary.Keywords,
        Arrived = summary.Arrived,
        Origin = Describe(summary.Uid),
        Id = IdOf(summary.Uid),
        SharedId = SharedIdOf(summary),
        Location = new ImapLocation(open, summary.Uid, summary.GmailId),
    };

}
