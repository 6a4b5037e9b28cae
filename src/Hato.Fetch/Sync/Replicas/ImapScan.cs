using Hato.Fetch.Sync.Model;
using Hato.Fetch.Sync.State;
using Hato.Mail;
using Hato.Mail.Imap;
using Hato.Mail.Network;

namespace Hato.Fetch.Sync.Replicas;

/// <summary>
/// Finds what has changed in an account: by QRESYNC, else CONDSTORE, else a listing of flags. Whatever the server
/// says is checked against its own count of messages, since one that is missed would be taken for deleted.
/// </summary>
internal sealed class ImapScan(ImapConnection connection, Side side, CancellationToken cancel)
{
    // The outlines of so many new messages come with a folder's changes, which saves opening it again.
    private const int FewMessages = 256;

    private const int MostOutlinesAtOnce = 32 << 10;

    private readonly ImapSurvey survey = new(connection, cancel);

    private string OutlineItems =>
        $"({survey.SummaryItems} BODY.PEEK[HEADER.FIELDS ({string.Join(' ', MessagePrint.Fields).ToUpperInvariant()})])";

    /// <summary>The fingerprints that came with the changes.</summary>
    public Dictionary<(SyncFolder Folder, long Id), MessagePrint> Prints { get; } = [];

    public static Entry EntryOf(ImapSummary summary) => new(summary.Uid, FlagSet.Of(summary.Flags, summary.Keywords));

    public Dictionary<SyncFolder, FolderChanges> FindChanges(IReadOnlyList<Mirror> mirrors)
    {
        var mailboxes = mirrors.ToDictionary(mirror => mirror, mirror => MailboxOf(mirror.Folder));
        var statuses = survey.Statuses([.. mailboxes.Values]);

        // Without a number for each change, STATUS says nothing of flags.
        var due = mirrors.Where(mirror => StatusOf(mirror) is not { } now || now != Then(mirror)
            || (now.ModSeq == 0 && now.Count > 0) || (now.Count == 0 && mirror.Count() > 0)).ToList();
        var reports = survey.Examine(
            due.ConvertAll(mirror => (mailboxes[mirror], Fetches(Then(mirror), StatusOf(mirror)))));
        return due.Zip(reports).ToDictionary(
            each => each.First.Folder, each =>
                Judge(each.First, each.Second, IsDelta(Then(each.First), StatusOf(each.First))));

        MailboxStatus? StatusOf(Mirror mirror) => statuses.TryGetValue(mailboxes[mirror], out var status)
            ? status
            : null;
    }

    /// <summary>Adds to <see cref="Prints"/> those that the server gives.</summary>
    public void Describe(IEnumerable<Instance> instances)
    {
        // One message can draw a refusal of all, so those that are left out are asked for again alone.
        Ask(alone: false);
        Ask(alone: true);

        void Ask(bool alone)
        {
            var unknown = instances.Where(each => !Prints.ContainsKey((each.Folder, each.Entry.Id)));
            foreach (var some in unknown.Chunk(MostOutlinesAtOnce))
            {
                var folders = some.GroupBy(each => each.Folder, each => (uint)each.Entry.Id).ToList();
                var reports = survey.Examine(folders.ConvertAll(uids => (
                    MailboxOf(uids.Key),
                    (alone ? uids.Chunk(1) : PagesOf(uids.Key, uids))
                        .Select(page => $"{OpenMailbox.Spell(page)} {OutlineItems}"))));
                foreach (var (folder, report) in folders.Select(uids => uids.Key).Zip(reports))
                {
                    if (folder[side].Generation == $"{report.Status.Validity}")
                        NotePrints(folder, report);
                }
            }
        }
    }

    private static MailboxStatus? Then(Mirror mirror) => MailboxStatus.Parse(mirror.End.Stamp);

    // A server that has lost its index starts its numbers again.
    private static bool IsDelta(MailboxStatus? then, MailboxStatus? now) =>
        (then, now) is ({ ModSeq: > 0 } old, { } status)
        && status.Validity == old.Validity && status.ModSeq >= old.ModSeq && status.Next >= old.Next;

    private ImapMailbox MailboxOf(SyncFolder folder) => new(connection, folder[side].Address!);

    private IEnumerable<uint[]> PagesOf(SyncFolder folder, IEnumerable<uint> uids) =>
        new OpenMailbox(MailboxOf(folder), validity: 0).Pages(uids);

    private IEnumerable<string> Fetches(MailboxStatus? then, MailboxStatus? now)
    {
        var first = then?.Validity == now?.Validity ? Math.Max(then?.Next ?? 1, 1) : 1;
        var hasFew = now is { } status && status.Next > first
            && Math.Min(status.Count, status.Next - first) <= FewMessages;
        if (now?.Count == 0)
            yield break;
        var vanished = connection.TellsVanished ? " VANISHED" : "";
        if (IsDelta(then, now))
            yield return $"1:* (UID FLAGS) (CHANGEDSINCE {then!.Value.ModSeq}{vanished})";
        else if (!hasFew || first > 1)
            yield return "1:* (UID FLAGS)";
        if (hasFew)
            yield return $"{first}:* {OutlineItems}";
    }

    private FolderChanges Judge(Mirror mirror, MailboxReport report, bool isDelta)
    {
        var (name, status) = (MailboxOf(mirror.Folder).Name, report.Status);
        if (report.Refusal is { } refusal)
            return FolderChanges.Failed($"{name}: the server will not open it: {Quirks.Explain(refusal)}");

        // UIDs that go back are a restored backup's, and will be given out again.
        var isRenewed = mirror.End.Generation is { } generation
            && (generation != $"{status.Validity}" || (status.Next > 0 && status.Next < Then(mirror)?.Next));
        var changes = new FolderChanges($"{status.Validity}", $"{status}") { IsRenewed = isRenewed };
        NotePrints(mirror.Folder, report);
        List<Entry> entries = [.. report.Summaries.Values.Select(EntryOf)];
        if (ImapListing.Of(report, connection.Quirks) is not null)
            return Whole(mirror, changes, entries);
        isDelta &= !isRenewed && report.FetchRefusal is null && connection.Quirks.MessageLimit > entries.Count;
        if (isDelta && FindVanished(mirror, report) is { } gone)
            return changes with { Entries = entries, Gone = gone };
        try
        {
            return ListSlowly(mirror, changes, report, isDelta);
        }
        catch (MailException failure) when (failure is not (ConnectionLostException or ServerUnavailableException))
        {
            return FolderChanges.Failed(failure.Message);
        }
    }

    private static FolderChanges Whole(Mirror mirror, FolderChanges changes, List<Entry> entries)
    {
        var (changed, gone) = changes.IsRenewed ? (entries, []) : mirror.Compare(entries);
        return changes with { Entries = changed, Gone = gone };
    }

    /// <summary>The known messages that have gone; or null, unless that accounts for the count.</summary>
    private List<long>? FindVanished(Mirror mirror, MailboxReport report)
    {
        List<long> gone = [.. report.Vanished.SelectMany(range => mirror.Ids(range.First, range.Last)).Distinct()];
        var added = report.Summaries.Keys.Count(uid => mirror.Ids(uid, uid) is []);
        return !report.IsUnsteady && mirror.Count() - gone.Count + added == report.Status.Count
            && connection.Quirks.FindCap(report.Status.Count) is null
            ? gone
            : null;
    }

    /// <summary>For a server that does not tell what has gone, or cuts its answers short.</summary>
    private FolderChanges ListSlowly(Mirror mirror, FolderChanges changes, MailboxReport report, bool isDelta)
    {
        var mailbox = MailboxOf(mirror.Folder);
        var listing = mailbox.List(1, cancel);
        if (listing.Shortfall is { } shortfall)
            return FolderChanges.Failed($"{mailbox.Name}: not all of it could be seen: {shortfall}");
        if (listing.Validity != report.Status.Validity)
            return FolderChanges.Failed($"{mailbox.Name}: its UIDVALIDITY changed in mid-run; run this again");

        var known = changes.IsRenewed ? [] : mirror.Ids().ToHashSet();
        var unheard = listing.Uids.Where(uid => !report.Summaries.ContainsKey(uid) && !(isDelta && known.Contains(uid)));
        var pages = PagesOf(mirror.Folder, unheard).Select(page => $"{OpenMailbox.Spell(page)} (UID FLAGS)").ToList();
        foreach (var summary in pages is [] ? [] : survey.Examine([(mailbox, pages)])[0].Summaries.Values.ToList())
            report.Summaries[summary.Uid] = summary;

        // A new message of which nothing is said is still noted, so that the failure to copy it is.
        return changes with
        {
            Stamp = unheard.Any() ? null : changes.Stamp,
            Entries =
            [
                .. listing.Uids.Where(uid => report.Summaries.ContainsKey(uid) || !known.Contains(uid))
                    .Select(uid =>
                        report.Summaries.TryGetValue(uid, out var heard) ? EntryOf(heard) : new(uid, default)),
            ],
            Gone = [.. known.Where(uid => listing.Uids.BinarySearch((uint)uid) < 0)],
        };
    }

    private void NotePrints(SyncFolder folder, MailboxReport report)
    {
        foreach (var summary in report.Summaries.Values.Where(summary => summary.Size is not null))
        {
            using var outline = summary.Outline();
            Prints[(folder, summary.Uid)] =
                MessagePrint.OfHeader(outline, summary.Size!.Value) with { GmailId = (long?)summary.GmailId };
        }
    }
}
