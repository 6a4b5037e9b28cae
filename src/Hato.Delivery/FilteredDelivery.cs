using Hato.Configuration;
using Hato.Delivery.Destinations;
using Hato.Delivery.Folders;
using Hato.Filtering;
using Hato.Filtering.Databases;
using Hato.Filtering.Language;
using Hato.Filtering.Verdicts;
using Hato.Mail;
using Hato.Mail.Files;
using Hato.Mail.Stores;
using Hato.Mail.Stores.Maildir;
using Hato.Mail.Stores.Trees;

namespace Hato.Delivery;

/// <summary>Runs a user's filter on each message and carries out its verdict. When in doubt, it delivers.</summary>
internal sealed class FilteredDelivery : Destination
{
    /// <summary>
    /// The place of a copy that could not even be tried, which keeps its message from looking complete.
    /// </summary>
    private const string Nowhere = "";

    private readonly Filter filter;
    private readonly MailSettings settings;
    private readonly Relay? relay;
    private readonly Log log;
    private readonly string pass = DuplicateScope.NewPass();
    private FilterSource? source;
    private DuplicateScope? scope;
    private bool isNew;
    private string? databaseFailure;
    private string? forwardingFailure;
    private string? relayFailure;

    /// <param name="filterPath">The filter.</param>
    /// <param name="settings">Whose it is.</param>
    /// <param name="relay">Sends mail to addresses. Without one, that is left as <see
    /// cref="DeliveryResult.Remainder"/>.</param>
    /// <param name="limits">What the filter may use.</param>
    /// <exception cref="Scheme.SchemeException">The filter cannot be read, or has a syntax error.</exception>
    public FilteredDelivery(string filterPath, MailSettings settings, Relay? relay, FilterLimits? limits = null)
    {
        filter = new Filter(filterPath, settings, limits ?? new FilterLimits());
        Directory = new MailDirectory(settings);
        (this.settings, this.relay) = (settings, relay);
        log = new Log(Path.Join(settings.HatoDirectory, "filter.log"));
        Name = $"hato:{filterPath}";

        Key = FilterKey.Of(filterPath, Directory.Key);
        Holdings = new Holdings(_ => Directory.ListFolders());
    }

    public override string Name { get; }

    public override string Key { get; }

    public MailDirectory Directory { get; }

    public override Holdings Holdings { get; }

    public override IReadOnlyList<MessageSource> OutlyingStores =>
        field ??= [.. filter.AbsoluteNames.SelectMany(Directory.ListFoldersAt).Where(each => !Directory.Contains(each.Key))];

    public override long? Version => filter.Version;

    /// <summary>Tells whether a message's sender is still waiting, and so can be told that it is refused.</summary>
    public Predicate<Message> CanBeRefused { get; set; } = _ => false;

    /// <summary>Is given each message that is discarded, and returns why that must fail, or null.</summary>
    public Func<Message, string?>? BeforeDiscarding { get; set; }

    /// <summary>Whether the default folder's copies are left as <see cref="DeliveryResult.Remainder"/> too.</summary>
    public bool LeavesDefault { get; init; }

    public override IReadOnlyList<string> Warnings =>
        [.. new[] { log.Failure, databaseFailure, forwardingFailure }.OfType<string>()];

    public override string? FindGeneration(CancellationToken cancel) => Path.Exists(Directory.Root) ? "" : null;

    public override void Create(CancellationToken cancel)
    {
        SyncBarrier.Around(barrier => FileSystem.CreateDirectory(Directory.Root, barrier));
        isNew = Holdings.Stores(cancel) is [];
    }

    public override bool Overlaps(string key) => Directory.Contains(FilterKey.Parse(key)?.Directory ?? key);

    /// <summary>Says where the next messages come from. Without this, each batch is mail that has just arrived.</summary>
    public void Begin(FilterSource from, CancellationToken cancel)
    {
        source = from;
        scope = Directory.ScopeFor(from.Key, Holdings, cancel) with
        {
            Deletes = from.Deletes,
            IsNew = isNew,
            IsMatching = from.IsMatching,
        };
        scope = scope.IsResorting ? scope : scope with { Pass = pass };
    }

    public override IReadOnlyList<DeliveryResult> Deliver(
        IReadOnlyList<Message> messages, DeliveryJournal journal, CancellationToken cancel = default)
    {
        using var databases = new DatabaseSet(settings);
        var folders = new BatchFolders(Directory, filter.SpellsOut) { HasDefault = !LeavesDefault };
        var context = new FilterContext(Directory.DefaultFolder, folders.Exists, databases, new())
        {
            Scope = scope ?? Directory.ScopeFor(null, new Holdings(_ => Directory.ListFolders()), cancel),
        };
        try
        {
            Route[] routes =
                [.. messages.Select(each => Plan(each, journal.Recall(each), context, folders, cancel))];
            Intend(routes, journal);
            File(routes, cancel);
            foreach (var route in routes)
                Forward(route, journal, cancel);

            Route[] diverted = [.. routes.Where(route => FallBack(route, folders))];
            Intend(diverted, journal);
            File(diverted, cancel);
            Commit(routes);
            foreach (var route in routes.Where(route => route is { Reply: not null, Delivery.Failure: null }))
                Answer(route.Reply!, cancel);
            return Array.ConvertAll(routes, route => route.Delivery);
        }
        finally
        {
            log.Flush();
        }
    }

    public override DigestCounts FindArrivals(string place, string mark, int expected, CancellationToken cancel) =>
        LocalDelivery.FindArrivals(
            place is ['/', ..] && place != source?.Key ? [LocalStores.FindFolder(place)] : [], mark, cancel);

    // A maildir's mark is a time, which holds for every maildir. Another's holds for that folder under a new name.
    public override DigestCounts FindStrays(
        string place, string mark, IReadOnlySet<string> besides, CancellationToken cancel)
    {
        var isTime = MaildirFolder.IsMark(mark);
        var others = isTime || (place is ['/', ..] && !FileSystem.Exists(place)) ? Directory.ListFolders() : [];
        return LocalDelivery.FindArrivals(
            others.OfType<LocalFolder>().Where(folder => folder.Format == FolderFormat.Maildir == isTime
                && folder.Key != source?.Key && !besides.Contains(folder.Key)),
            mark,
            cancel);
    }

    private static void AddDefault(Route route, BatchFolders folders)
    {
        if (folders.OpenDefault(out var fault) is { } folder)
            route.Add(folder, []);
        else if (fault is null)
            route.Leave().NeedsDefault = true;
        else
            route.Delivery.Failure = fault;
    }

    private static void File(Route[] routes, CancellationToken cancel)
    {
        if (routes.SelectMany(route => route.NewCopies).ToList() is [_, ..] copies)
            LocalDelivery.Deliver(copies, cancel);
    }

    private Route Plan(
        Message message,
        EarlierAttempt earlier,
        FilterContext context,
        BatchFolders folders,
        CancellationToken cancel)
    {
        // Run even for a message that is all there, since the crash may have come before its databases were written.
        var verdict = filter.Decide(message, context, cancel);
        context.Earlier.Add(verdict.Changes);
        var route = new Route(message, verdict.Changes, earlier, source, cancel);
        route.Delivery.Places.AddRange(earlier.Places);
        if (earlier.IsComplete)
        {
            new Placement(verdict, folders).Copies.ForEach(copy => route.Add(copy.Folder, copy.Flags));
            return route;
        }

        log.WriteOutput(verdict.Output);
        route.Delivery.IsDiscarded = verdict.Action == VerdictAction.Discard;
        if (verdict.Action != VerdictAction.Deliver)
        {
            var action = route.Delivery.IsDiscarded ? "discarded" : "refused";
            log.Write(
                "notice", $"{action} {message.Description}{(verdict.Reason is null ? "" : $": {verdict.Reason}")}");
        }

        if (verdict.Action == VerdictAction.Refuse && CanBeRefused(message))
        {
            route.Leave().Refusal = verdict.Reason ?? "";
            return route;
        }

        var placement = new Placement(verdict, folders);
        if (placement.UsesDefault && LeavesDefault)
            route.Leave().NeedsDefault = true;
        placement.Diversions.ForEach(reason => Divert(route, reason));
        placement.Copies.ForEach(copy => route.Add(copy.Folder, copy.Flags));
        foreach (var address in verdict.Addresses)
        {
            if (relay is null)
                route.Leave().Addresses.Add(address);
            else
                route.Add(address);
        }

        if (relay is null && verdict.Reply is not null)
            route.Leave().Reply = verdict.Reply;
        route.Reply = relay is null || earlier.WasSentTo is not null ? null : verdict.Reply;
        route.Delivery.Failure = route.Delivery.IsDiscarded ? BeforeDiscarding?.Invoke(message) : placement.Failure;
        return route;
    }

    private void Divert(Route route, string reason)
    {
        route.Delivery.Diversion ??= reason;
        log.Write("error", $"{reason}; using the default folder for {route.Delivery.Message.Description}");
    }

    private void Intend(Route[] routes, DeliveryJournal journal)
    {
        var marks = new Dictionary<string, string>();
        var intents = new List<Intent>();
        foreach (var route in routes.Where(route => !route.Delivery.WasThere))
        {
            var message = route.Delivery.Message;
            intents.AddRange(route.NewCopies.Select(copy => new Intent(message, copy.Folder.Key, MarkOf(copy.Folder))));
            intents.AddRange(route.Addresses.Select(address => new Intent(message, Place.OfAddress(address), "")));
            if (route.Delivery.Failure is not null)
                intents.Add(new Intent(message, Nowhere, ""));
        }

        journal.Intend(intents);

        string MarkOf(LocalFolder folder) => marks.TryGetValue(folder.Key, out var mark)
            ? mark
            : marks[folder.Key] = LocalDelivery.MarkOf(folder);
    }

    /// <summary>Leaves in the route's addresses those that the message did not reach.</summary>
    private void Forward(Route route, DeliveryJournal journal, CancellationToken cancel)
    {
        var message = route.Delivery.Message;
        foreach (var address in route.Addresses.ToList())
        {
            if (Send(message, address, isReply: false, cancel) is { } failure)
            {
                Divert(route, forwardingFailure = $"cannot forward to {Placement.Shorten(address)}: {failure}");
                continue;
            }

            journal.Confirm([message], Place.OfAddress(address));
            route.Addresses.Remove(address);
            route.Delivery.Folders.Add(address);
            route.Delivery.Places.Add(Place.OfAddress(address));
        }
    }

    // After it is recorded, and only tried once: a reply that is lost does less harm than one that is repeated.
    private void Answer(Reply reply, CancellationToken cancel)
    {
        if (Send(reply.Message, reply.To, isReply: true, cancel) is { } failure)
            log.Write("error", forwardingFailure = $"cannot send the automatic reply to {reply.To}: {failure}");
        else
            log.Write("notice", $"sent an automatic reply to {reply.To}");
    }

    // A server that cannot be reached is not tried again for each message.
    private string? Send(Message message, string address, bool isReply, CancellationToken cancel)
    {
        try
        {
            return relay!.FindFault(address) ?? relayFailure ?? relay.Send(message, address, cancel, isReply);
        }
        catch (MailException failure)
        {
            return relayFailure = failure.Message;
        }
    }

    /// <summary>
    /// Sends a message to the default folder in place of copies that failed. True if there may be more to store.
    /// </summary>
    private bool FallBack(Route route, BatchFolders folders)
    {
        var failed = route.Copies.FindAll(copy => copy.Failure is not null);
        if (failed is [] && route.Addresses is [])
            return false;

        var defaultKey = folders.OpenDefault(out _)?.Key;
        foreach (var copy in failed.Where(copy => copy.Folder.Key != defaultKey))
        {
            Divert(route, $"cannot file into \"{Directory.NameOf(copy.Folder)}\": {copy.Failure}");
            route.Delivery.IsPartial |= copy.IsPublished;
            route.Copies.Remove(copy);
        }

        route.Addresses.Clear();
        route.MarkAttempted();
        AddDefault(route, folders);
        return true;
    }

    /// <summary>
    /// Only a delivered message's database writes are kept, so one that is tried again is not its own duplicate.
    /// </summary>
    private void Commit(Route[] routes)
    {
        var changes = new DatabaseChanges();
        foreach (var route in routes)
        {
            var delivery = route.Delivery;
            foreach (var copy in route.Copies.Where(copy => copy.Failure is null))
                delivery.Add(copy, Directory.NameOf(copy.Folder), copy.Folder.Key);
            delivery.Failure ??= route.Copies.Find(copy => copy.Failure is not null)?.Failure;
            delivery.IsPartial |= route.HasLandedAnywhere;
            delivery.WasThere |= delivery is { Folders: [], IsDiscarded: false, Failure: null, Remainder: null };
            if (delivery.Failure is not null)
                log.Write("error", $"not delivered: {delivery.Message.Description}: {delivery.Failure}");
            else if (delivery.Remainder is null)
                changes.Add(route.Changes);
        }

        try
        {
            changes.Commit();
        }
        catch (Exception failure) when (MailException.IsExpected(failure))
        {
            databaseFailure = $"the filter's database changes were not saved: {failure.Message}";
            log.Write("error", databaseFailure);
        }
    }
}
