using Hato.Delivery;
using Hato.Delivery.Destinations;
using Hato.Delivery.Verdicts;
using Hato.Fetch.Endpoints;
using Hato.Fetch.History;
using Hato.Mail;
using Hato.Mail.Files;
using Hato.Mail.Imap;
using Hato.Mail.Stores.Trees;

namespace Hato.Fetch.Transfers;

/// <summary>What one destination did with one message, and its record if it is safe there and history is kept.</summary>
internal sealed record TransferResult(DeliveryResult Delivery, Evidence Evidence, Copy? Copy)
{
    /// <summary>Whether it has been carried before.</summary>
    public bool IsRepeat { get; init; }

    /// <summary>
    /// A copy that Hato does not know itself to have made, and so may be the message under another name.
    /// </summary>
    public HeldCopy? Stranger { get; init; }
}

/// <summary>Carries one source's messages to one destination, leaving out those that it has.</summary>
internal sealed class DestinationTransfer
{
    private readonly FolderJob job;
    private readonly Retention retention;
    private readonly CopySearch? search;
    private readonly string? sourceKey;

    // Whether the source is one of a filter's own folders.
    private readonly bool isResorting;

    /// <summary>Reaches the destination, and creates it if need be.</summary>
    public DestinationTransfer(
        FolderJob job, SourceView view, Destination destination, HistoryFile file, CancellationToken cancel)
    {
        (this.job, Destination, retention) = (job, destination, job.RetentionIn(view));
        var generations = new Generations(view.Generation, destination.FindGeneration(cancel) ?? Create(file, cancel));
        var filter = destination as FilteredDelivery;
        sourceKey = filter?.Directory.KeyOf(job.Source, cancel) ?? job.Source.Key;
        search = destination.Holdings is null ? null : new CopySearch(destination, sourceKey);
        isResorting = filter?.Directory.Contains(sourceKey) == true;
        SortsOnServer = retention.Moves && job.Destinations is [_]
            && filter?.Directory.SharesAccountWith(job.Source) == true;
        isResorting |= SortsOnServer;
        Reconsiders = isResorting && filter!.Filter.MayChangeItsMind;
        if (job.IsRecorded && destination.Key is not null)
        {
            History = new RouteHistory(
                file,
                job.Source.Key!,
                destination,
                generations,
                job.Plan.Selection,
                isEmpty: () => !isResorting && !IgnoresHistory && search?.IsEmpty(cancel) != false);
        }

        var isMatching = History?.IsMatching == true && !IgnoresHistory;
        filter?.Begin(
            new FilterSource(sourceKey, search!.Claims, retention.Deletes || retention.UsesUp, isMatching)
            {
                SortsOnServer = SortsOnServer,
                Branch = job.Branch,
            },
            cancel);
    }

    public Destination Destination { get; }

    public RouteHistory? History { get; }

    /// <summary>Whether a filter is moving mail between the mailboxes of one account.</summary>
    public bool SortsOnServer { get; }

    /// <summary>
    /// Whether mail that a filter left in its folder is to be filtered again, since it has aged or been read.
    /// </summary>
    public bool Reconsiders { get; }

    /// <summary>How many messages the history did not know, and the destination was found to have.</summary>
    public long Matched { get; private set; }

    private bool IgnoresHistory => job.Whole.IgnoresHistory;

    /// <summary>
    /// Whether a message needs no reading for this destination's sake. One is always read before it is deleted.
    /// </summary>
    public bool IsDoneWith(string id) => History?.Ledger.Find(id) is { } copy && IsSettled(copy, copy.Arrived);

    /// <summary>Whether a record is enough: its message is neither to leave, nor to be filtered again.</summary>
    public bool IsSettled(Copy copy, DateTimeOffset? arrived) => !IgnoresHistory
        && !(Reconsiders && copy.State == CopyState.Stays)
        && (copy.FilterVersion == Destination.Version || !(copy.WasDiscarded || isResorting))
        && (copy.State == CopyState.Stays || (copy.State == CopyState.Orphaned && !retention.IsPrompt)
            || !retention.IsLeaving(arrived ?? copy.Arrived));

    /// <summary>
    /// Has a mailbox send only headers where those are enough. A dry run of the filter, on the thread and the login that
    /// read the mailbox, tells where.
    /// </summary>
    public FilterTrial LeaveBodies(SourceView view, CancellationToken cancel)
    {
        var (filter, mailbox) = ((FilteredDelivery)Destination, (ImapMailbox)job.Source);
        var trial = new FilterTrial(filter.FilterPath, job.Whole.Settings, explains: false, mailbox.Connection);
        trial.Begin(sourceKey, job.Branch);
        var isMatching = History?.IsMatching == true;
        var known = view.Ids.Where(id => History?.Ledger.Find(id) is not null).ToHashSet();
        view.NeedsBody = header => job.Plan.Selection.ReadsBody
            || trial.NeedsBody(header, sourceKey, isMatching || known.Contains(header.Id!), cancel);
        return trial;
    }

    /// <summary>Delivers what the destination lacks, and records it.</summary>
    public TransferResult[] Carry(IReadOnlyList<Message> messages, CancellationToken cancel)
    {
        var items = messages.Select(Recall).ToList();
        search?.Prepare([.. items.Where(NeedsLook).Select(item => item.Message)], cancel);
        items.ForEach(item => item.TransferResult = item.IsResumed ? null : Find(item, cancel));

        var fresh = items.FindAll(item => item.TransferResult is null);
        fresh.ForEach(Advise);
        var deliveries = fresh is []
            ? []
            : Destination.Deliver(
                fresh.ConvertAll(item => item.Message), History?.Journal ?? DeliveryJournal.None, cancel);
        foreach (var (item, delivery) in fresh.Zip(deliveries))
            item.TransferResult = Record(item, delivery);

        SyncBarrier.Around(barrier => items.ForEach(item => Conclude(item, barrier)));
        History?.Ledger.Commit(History.Journal.Finish(deliveries));
        return [.. items.Select(item => item.TransferResult!)];
    }

    private static Evidence WordOf(Copy copy) => copy.State switch
    {
        CopyState.Stays => Evidence.Stays,
        CopyState.Orphaned => Evidence.CopyGone,
        CopyState.Moving => Evidence.MoveBegun,
        _ => Evidence.Hearsay,
    };

    // The history goes first: were it left over a new, empty destination, mail would be taken for copied.
    private string Create(HistoryFile file, CancellationToken cancel)
    {
        var key = Destination.Key!;
        using var creating = job.IsRecorded || file.Exists
            ? file.Lock($"creating {key}", Destination.Name, cancel)
            : null;
        if (Destination.FindGeneration(cancel) is { } madeMeanwhile)
            return madeMeanwhile;

        file.Forget(key);
        Destination.Holdings?.Stores(cancel);
        Destination.Create(cancel);
        return Destination.FindGeneration(cancel)
            ?? throw new MailException($"{Destination.Name}: it could not be created");
    }

    private Item Recall(Message message)
    {
        var copy = History?.Ledger.Claim(message);
        var isResumed = copy is null && History?.Journal.TryResume(message) == true;
        if (copy is null && !isResumed && !IgnoresHistory && History?.Neighbours.TakeUnverifiable(message) is { } other)
        {
            copy = History.Ledger.Adopt(other, message.Id, message.Arrived);
            Matched++;
        }

        return new Item(message, copy, retention.IsLeaving(message.Arrived ?? copy?.Arrived), isResumed);
    }

    /// <summary>
    /// Whether to search all of the destination. Not for mail that is being sorted again, whose other copies are no
    /// reason to take it from where the filter wants it.
    /// </summary>
    private bool NeedsLook(Item item) =>
        search is not null && History is not null && !IgnoresHistory && !isResorting && !item.IsResumed
        && (item.Copy is not { } copy ? History.MayHaveMissed(item.Message)
            : copy.WasDiscarded ? copy.FilterVersion != Destination.Version
            : !IsSettled(copy, item.Message.Arrived));

    /// <summary>What shows that the destination need not be given a message, or null if nothing does.</summary>
    private TransferResult? Find(Item item, CancellationToken cancel)
    {
        var (message, copy) = (item.Message, item.Copy);
        if (message.SharedId is { } shared && job.Shown.TryGetValue(new(Destination, shared), out var shown)
            && (shown != Evidence.Hearsay || !item.IsLeaving))
        {
            return item.There(shown);
        }

        if (copy is not null && IsSettled(copy, message.Arrived))
            return item.There(WordOf(copy) is Evidence.MoveBegun ? Evidence.Hearsay : WordOf(copy));
        if (NeedsLook(item) && Look(item, cancel) is { } seen)
            return seen;
        if (copy is null || History!.Journal.TryResume(message) || IgnoresHistory || Destination is FilteredDelivery)
            return null;
        return search is null ? item.There(WordOf(copy)) : retention.IsPrompt ? null : Orphan(item);
    }

    private TransferResult? Look(Item item, CancellationToken cancel)
    {
        var stored = item.Copy is { WasDiscarded: false } ? item.Copy : null;
        if (stored is not null && search!.HasReceipt(stored, cancel))
            return item.There(Evidence.Seen);
        if (search!.Find(item.Message, stored, History!.Ledger, item.IsLeaving, cancel) is not { } held)
            return null;

        Matched += stored is null ? 1 : 0;
        var result = item.There(Evidence.Seen) with
        {
            Copy = stored ?? Replace(item, stays: false, places: null),
            Stranger = stored?.Places?.Any(place => place == Place.Destination || place == held.Store.Key) == true
                ? null
                : held,
        };
        result.Delivery.Found.Add(held);
        return result;
    }

    /// <summary>Mail that the user has deleted is not brought back when it comes of age, nor is it deleted.</summary>
    private TransferResult Orphan(Item item)
    {
        History!.Ledger.Update(item.Copy!, item.Copy!.Id, CopyState.Orphaned);
        return item.There(Evidence.CopyGone);
    }

    /// <summary>Tells a filter what not to do again for a message that it may have met.</summary>
    private void Advise(Item item)
    {
        var copy = item.Copy;
        if (History is null || IgnoresHistory || Destination is not FilteredDelivery filter
            || (copy is null && !isResorting && !History.IsNew && !History.MayHaveMissed(item.Message)))
        {
            return;
        }

        // Where new mail keeps arriving, as for a daemon or on a server, looking would cost more than sorting.
        var looksInside = isResorting
            && (copy is not null || History.IsMatching || !(job.Whole.IsRepeated || SortsOnServer));
        History.Journal.Advise(item.Message, EarlierAttempt.None with
        {
            WasSentTo = copy is null ? null : place => copy.Places?.Contains(place) ?? true,
            LooksFirst = folder => looksInside || (!filter.Directory.IsUnderRoot(folder) && folder is ['/', ..]),
            IsUnwanted = item.IsLeaving && !retention.IsPrompt && !isResorting && copy is { WasDiscarded: false },
            IsLeaving = item.IsLeaving,
        });
    }

    private TransferResult Record(Item item, DeliveryResult delivery)
    {
        if (delivery.Failure is not null)
            return new TransferResult(delivery, Evidence.None, null);
        if (delivery.IsMoved)
        {
            if (item.Copy is not null)
                History!.Ledger.Drop(item.Copy);
            return new TransferResult(delivery, Evidence.Moved, null);
        }

        if (delivery is { IsWithheld: true, WasThere: true })
            return Orphan(item);
        if (delivery is { RestsOnHistory: true, WasThere: true, Stays: false, Found: [] })
            return item.There(WordOf(item.Copy!));

        var evidence = delivery.Stays ? Evidence.Stays
            : delivery.IsDiscarded ? Destination is FilteredDelivery ? Evidence.Discarded : Evidence.Dropped
            : delivery.WasThere ? Evidence.Seen
            : Evidence.Stored;
        var places = item.Copy?.Places is { } before
            ? delivery.Places.Union(before.Where(Place.IsHandover))
            : delivery.Places;
        return new TransferResult(delivery, evidence, Replace(item, delivery.Stays, places))
        {
            IsRepeat = item.Copy is not null,
            Stranger = evidence == Evidence.Seen ? delivery.Found.FirstOrDefault() : null,
        };
    }

    private Copy? Replace(Item item, bool stays, IEnumerable<string>? places)
    {
        if (item.Copy is not null)
            History!.Ledger.Drop(item.Copy);
        var state = stays ? CopyState.Stays : retention.IsPrompt ? CopyState.Moving : CopyState.Copied;
        return History?.Ledger.Add(item.Message, state, places, Destination.Version);
    }

    private void Conclude(Item item, SyncBarrier barrier)
    {
        var (delivery, evidence, _) = item.TransferResult!;
        if (item.Message.SharedId is { } shared && evidence is not (Evidence.None or Evidence.Moved))
            job.Shown[new(Destination, shared)] = evidence;

        // Whoever made a copy that was found may not have synced it.
        if (evidence == Evidence.Seen && item.IsLeaving)
            delivery.Found.ForEach(found => found.Sighting.Location?.AddTo(barrier));
    }

    /// <param name="Message">A message of the batch.</param>
    /// <param name="Copy">Its record from an earlier run.</param>
    /// <param name="IsLeaving">Whether it is due to leave its source.</param>
    /// <param name="IsResumed">Whether a crash left it at the destination with no record.</param>
    private sealed record Item(Message Message, Copy? Copy, bool IsLeaving, bool IsResumed)
    {
        public TransferResult? TransferResult { get; set; }

        public TransferResult There(Evidence evidence) =>
            new(new DeliveryResult(Message) { WasThere = true }, evidence, Copy) { IsRepeat = true };
    }
}
