using Hato.Mail.Network;
using Hato.Mail.Selection;
using MimeKit.Utils;

namespace Hato.Mail.Pop;

/// <summary>
/// The messages that a POP server listed, followed across sessions. QUIT is said only when all that the session
/// retrieved is safe, since some servers never show that again.
/// </summary>
internal sealed class PopView : SourceView
{
    private readonly ServerAccount account;
    private readonly IReadOnlyList<PopEntry> listed;
    private readonly List<int> deletedNumbers = [];
    private PopSession session;
    private Dictionary<string, PopEntry>? renumbered;

    public PopView(ServerAccount account, CancellationToken cancel)
    {
        this.account = account;
        session = Dialling.Persist(() => new PopSession(account, hasAnswered: false, cancel), cancel);
        (listed, HidesWhatIsRead) = (session.Entries, session.HidesRetrievedMail);
    }

    public override IReadOnlyCollection<string> Ids => field ??= [.. listed.Select(entry => entry.Id).OfType<string>()];

    public override int? Count => listed.Count;

    public override bool RemovesLast => true;

    public override bool HidesWhatIsRead { get; }

    public override bool ShowsMoreOnceEmptied => HidesWhatIsRead;

    public override string? Shortfall => HidesWhatIsRead && listed.Count >= Quirks.LeastPopWindow
        ? $"the server lists {listed.Count} messages, and shows the next only once those are fetched; IMAP shows all"
        : null;

    public override IEnumerable<MessageBatch> Read(
        Func<string, bool> isWanted, Criterion hint, CancellationToken cancel)
    {
        var wanted = listed.Where(entry => entry.Id is null || isWanted(entry.Id)).ToList();
        if (hint.Fields.Any() && wanted is not [])
        {
            var ruledOut = RuleOut(wanted, hint, cancel);
            yield return new MessageBatch { Unselected = wanted.RemoveAll(ruledOut.Contains), Progress = 0 };
        }

        var downloading = new Downloading<PopEntry>(
            () => Dialling.Persist(() => Connect(cancel), cancel),
            (entries, receive) => Download(entries, receive, cancel),
            Describe);
        foreach (var batch in downloading.GetAll(wanted, entry => entry.Size))
            yield return batch;
    }

    public override string? Mark() => Ids.Count == listed.Count ? null : MarkOf(listed.Count);

    public override bool StillHolds(string mark, CancellationToken cancel) =>
        int.TryParse(mark.Split(' ')[0], out var count) && MarkOf(count) == mark;

    public override void Remove(IReadOnlyList<Removal> removals, CancellationToken cancel) => Dialling.Persist(() =>
    {
        var targets = Match(removals, cancel);
        var hasOthers = !session.Retrieved.IsSubsetOf(targets.Keys);
        if (hasOthers && HidesWhatIsRead)
        {
            // Only a session that has seen nothing else can be ended.
            session.HangUp();
            targets = Match(removals, cancel);
        }
        else if (hasOthers && !IsAllSafe)
        {
            session.Reset(cancel);
        }

        if (HidesWhatIsRead)
            session.Retrieve([.. targets.Keys.Except(session.Retrieved)], (_, content) => content.Dispose(), cancel);

        var refusals = session.DeleteAndQuit([.. targets.Keys.Where(entry => !targets[entry].OnlyHides)], cancel);
        foreach (var (entry, removal) in targets)
        {
            (removal.IsDone, removal.Failure) = (!refusals.ContainsKey(entry), refusals.GetValueOrDefault(entry));
            if (removal.IsDone && entry.Id is null)
                deletedNumbers.Add(((Location)removal.Location).Entry.Number);
        }

        return refusals;
    }, cancel);

    public override void Dispose()
    {
        if (session.Retrieved.Count == 0 || (IsAllSafe && !HidesWhatIsRead))
            session.Dispose();
        else
            session.HangUp();
    }

    /// <summary>POP keeps no date, but the last server to handle a message wrote one at its top.</summary>
    private static DateTimeOffset? ArrivalOf(Message message) =>
        message.Headers.Get("Received")?.Split(';') is [_, .., var date] && DateUtils.TryParse(date, out var received)
            ? received
            : message.Headers.GetDate("Date");

    private static string NameOf(PopEntry entry) => entry.Id ?? $"{entry.Number} {entry.Size}";

    private string MarkOf(int count) => $"{count} {Summarize(listed.Take(count).Select(entry => $"{entry.Size}"))}";

    private string Describe(PopEntry entry) => $"{account}, message {entry.Number}";

    private PopSession Connect(CancellationToken cancel)
    {
        if (session.IsOpen)
            return session;

        session = new PopSession(account, hasAnswered: true, cancel);
        renumbered = session.Entries.DistinctBy(NameOf).ToDictionary(NameOf);
        return session;
    }

    /// <summary>What an entry of the first session is in the present one.</summary>
    private PopEntry? Find(PopEntry entry) => renumbered is null
        ? entry
        : renumbered.GetValueOrDefault(
            NameOf(entry with { Number = entry.Number - deletedNumbers.Count(number => number < entry.Number) }));

    /// <summary>The messages that their headers show not to match.</summary>
    private HashSet<PopEntry> RuleOut(List<PopEntry> entries, Criterion hint, CancellationToken cancel) =>
        Dialling.Persist(() =>
        {
            Connect(cancel);
            var (originals, ruledOut) = (ByCurrent(entries), new HashSet<PopEntry>());

            session.RetrieveHeaders([.. originals.Keys], (current, content) =>
            {
                using var outline = new Message(content);
                outline.Arrived = ArrivalOf(outline);
                if (content.Length > 0 && hint.Judge(outline) == false && Quirks.FindStandIn(outline) is null)
                    ruledOut.Add(originals[current]);
            }, cancel);
            return ruledOut;
        }, cancel);

    private Dictionary<PopEntry, PopEntry> ByCurrent(IEnumerable<PopEntry> entries) =>
        entries.Where(entry => Find(entry) is not null).ToDictionary(entry => Find(entry)!);

    private void Download(IReadOnlyList<PopEntry> entries, Action<PopEntry, Message> receive, CancellationToken cancel)
    {
        var originals = ByCurrent(entries);
        var refusal = session.Retrieve([.. originals.Keys], (current, content) =>
        {
            var entry = originals[current];
            var message = new Message(content)
            {
                Origin = Describe(entry),
                Id = entry.Id,
                Location = new Location(entry, session),
            };
            message.Arrived = ArrivalOf(message);

            // An empty answer for a message that has a size is the server's fault, and must not be filed.
            if (content.Length > 0 || entry.Size <= 2)
                receive(entry, message);
        }, cancel);
        if (refusal is not null)
            throw new MailException($"the server refused it: {refusal}");
    }

    /// <summary>
    /// Finds each message in a session that is open, and settles the removals of those that are not there.
    /// </summary>
    private Dictionary<PopEntry, Removal> Match(IReadOnlyList<Removal> removals, CancellationToken cancel)
    {
        Connect(cancel);
        var targets = new Dictionary<PopEntry, Removal>();
        foreach (var removal in removals)
        {
            var location = (Location)removal.Location;
            if (Find(location.Entry) is not { } entry)
                removal.IsDone = location.Entry.Id is not null;
            else if (location.Session == session || entry.Id is not null || IsStill(entry, removal.Digest, cancel))
                targets[entry] = removal;
            else
                removal.Failure = "the server has renumbered its messages";
        }

        return targets;
    }

    /// <summary>Without unique ids, only its content can show that a number still means the same message.</summary>
    private bool IsStill(PopEntry entry, MessageDigest digest, CancellationToken cancel)
    {
        var isSame = false;
        session.Retrieve([entry], (_, content) =>
        {
            using var message = new Message(content);
            isSame = message.Digest == digest;
        }, cancel);
        return isSame;
    }

    private sealed record Location(PopEntry Entry, PopSession Session) : MessageLocation;
}
