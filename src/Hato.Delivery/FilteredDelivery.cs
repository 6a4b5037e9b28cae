using Hato.Configuration;
using Hato.Delivery.Destinations;
using Hato.Delivery.Folders;
using Hato.Delivery.Verdicts;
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

/// <summary>
/// Runs a user's filter on each message, and turns its verdict into a route for the batch to carry out.
/// </summary>
internal sealed class FilteredDelivery : Destination, IDisposable
{
    private readonly Filter filter;
    private readonly MailSettings settings;
    private readonly Forwarder? forwarder;
    private readonly Log log;
    private readonly string pass = DuplicateScope.NewPass();
    private readonly HashSet<string> logged = [];
    private FilterSource? source;
    private DuplicateScope? scope;
    private bool isNew;
    private string? databaseFailure;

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
        (this.settings, FilterPath) = (settings, filterPath);
        log = new Log(Path.Join(settings.HatoDirectory, "filter.log"));
        forwarder = relay is null ? null : new Forwarder(relay, log);

        Key = FilterKey.Of(filterPath, Directory.Key);
        Holdings = new Holdings(Directory.ListFolders);
    }

    public string FilterPath { get; }

    public override string Name => $"hato:{FilterPath}";

    public override string Key { get; }

    public MailDirectory Directory { get; }

    public override Holdings Holdings { get; }

    public override IReadOnlyList<MessageSource> OutlyingStores =>
        field ??=
            [.. filter.AbsoluteNames.SelectMany(Directory.ListFoldersAt).Where(each => !Directory.Contains(each.Key))];

    public override long? Version => filter.Version;

    /// <summary>Tells whether a message's sender is still waiting, and so can be told that it is refused.</summary>
    public Predicate<Message> CanBeRefused { get; set; } = _ => false;

    /// <summary>Is given each message that is discarded, and returns why that must fail, or null.</summary>
    public Func<Message, string?>? BeforeDiscarding { get; set; }

    /// <summary>Whether the default folder's copies are left as <see cref="DeliveryResult.Remainder"/> too.</summary>
    public bool LeavesDefault { get; init; }

    public override IReadOnlyList<string> Warnings =>
        [.. new[] { log.Failure, databaseFailure, forwarder?.Failure }.OfType<string>()];

    public override IReadOnlyList<string> Notices => [.. Directory.Notices];

    public override string? FindGeneration(CancellationToken cancel) => Directory.Reach(cancel) ? "" : null;

    public override void Create(CancellationToken cancel)
    {
        Directory.Create();
        isNew = Holdings.Stores(cancel) is [];
    }

    public override bool Overlaps(string key) => Directory.Contains(FilterKey.Parse(key)?.Directory ?? key);

    /// <summary>
    /// Says where the next messages come from. Without this, each batch is mail that has just arrived.
    /// </summary>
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
        if (source is null)
            Directory.Refresh();

        using var databases = new DatabaseSet(settings);
        var folders = new BatchFolders(Directory, filter.SpellsOut, cancel)
        {
            HasDefault = !LeavesDefault,
            InPlace = Directory.FindInPlace(source?.Key),
        };
        var context = new FilterContext(Directory.DefaultFolder, folders.Exists, databases, new())
        {
            KeepsInPlace = folders.InPlace is not null,
            Scope = scope ?? Directory.ScopeFor(null, new Holdings(Directory.ListFolders), cancel),
        };
        try
        {
            Route[] routes =
                [.. messages.Select(each => Plan(each, journal.Recall(each), context, folders, cancel))];
            var batch = new VerdictBatch(routes, folders, journal, forwarder, log, cancel);
            var results = batch.Run();
            databaseFailure = batch.DatabaseFailure ?? databaseFailure;
            foreach (var notice in Directory.Notices.Where(logged.Add))
                log.Write("notice", notice);
            return results;
        }
        finally
        {
            log.Flush();
        }
    }

    public override DigestCounts FindArrivals(string place, string mark, int expected, CancellationToken cancel) =>
        (place == source?.Key ? null : Directory.OpenPlace(place))?.FindArrivals(place, mark, expected, cancel) ?? new();

    public override MessageDigest DigestOf(Message message) =>
        settings.MailAccount is null ? message.Digest : MessageDigest.OverImap(message);

    // A maildir's mark is a time, which holds for every maildir. Another's holds for that folder under a new name.
    public override DigestCounts FindStrays(
        string place, string mark, IReadOnlySet<string> besides, CancellationToken cancel)
    {
        var isTime = MaildirFolder.IsMark(mark);
        var others = isTime || (place is ['/', ..] && !FileSystem.Exists(place)) ? Directory.ListFolders(cancel) : [];
        return LocalDelivery.FindArrivals(
            others.OfType<LocalFolder>().Where(folder => folder.Format == FolderFormat.Maildir == isTime
                && folder.Key != source?.Key && !besides.Contains(folder.Key)),
            mark,
            cancel);
    }

    public void Dispose() => Directory.Dispose();

    private Route Plan(
        Message message,
        EarlierAttempt earlier,
        FilterContext context,
        BatchFolders folders,
        CancellationToken cancel)
    {
        // Run even for a message that is all there, since the crash may have come before its databases were written.
        var verdict = filter.Decide(message, context, cancel);
        if (message.IsBodyWanted)
            return new Route(message, null, earlier, source, cancel) { Delivery = { Failure = Message.BodyMissing } };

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
        placement.Diversions.ForEach(reason => route.Divert(log, reason));
        placement.Copies.ForEach(copy => route.Add(copy.Folder, copy.Flags));
        foreach (var address in verdict.Addresses)
        {
            if (forwarder is null)
                route.Leave().Addresses.Add(address);
            else
                route.Add(address);
        }

        if (forwarder is null && verdict.Reply is not null)
            route.Leave().Reply = verdict.Reply;
        route.Reply = forwarder is null || earlier.WasSentTo is not null ? null : verdict.Reply;
        route.Delivery.Failure = route.Delivery.IsDiscarded ? BeforeDiscarding?.Invoke(message) : placement.Failure;
        route.ChooseMove();
        return route;
    }
}
