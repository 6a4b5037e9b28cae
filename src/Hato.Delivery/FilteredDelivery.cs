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
    private readonly MailSettings settings;
    private readonly Forwarder? forwarder;
    private readonly Log log;
    private readonly FilterLimits limits;
    private readonly EditRecord edits;
    private readonly string pass = DuplicateScope.NewPass();
    private readonly HashSet<string> logged = [];

    // The last of each kind.
    private readonly Dictionary<string, string> notices = [];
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
        Filter = new Filter(filterPath, settings, this.limits = limits ?? new FilterLimits());
        Directory = new MailDirectory(settings);
        (this.settings, FilterPath) = (settings, filterPath);
        log = new Log(Path.Join(settings.HatoDirectory, "filter.log"));
        forwarder = relay is null ? null : new Forwarder(relay, log);

        Key = FilterKey.Of(filterPath, Directory.Key);
        edits = new EditRecord(settings);
        Holdings = new Holdings(Directory.ListFolders) { EditsOf = FindEdits };
    }

    public Filter Filter { get; }

    public string FilterPath { get; }

    public override string Name => $"hato:{FilterPath}";

    public override string Key { get; }

    public MailDirectory Directory { get; }

    public override Holdings Holdings { get; }

    public override IReadOnlyList<MessageSource> OutlyingStores =>
        field ??=
            [.. Filter.AbsoluteNames.SelectMany(Directory.ListFoldersAt).Where(each => !Directory.Contains(each.Key))];

    public override long? Version => Filter.Version;

    /// <summary>Tells whether a message's sender is still waiting, and so can be told that it is refused.</summary>
    public Predicate<Message> CanBeRefused { get; set; } = _ => false;

    /// <summary>Is given each message that is discarded, and returns why that must fail, or null.</summary>
    public Func<Message, string?>? BeforeDiscarding { get; set; }

    /// <summary>Whether the default folder's copies are left as <see cref="DeliveryResult.Remainder"/> too.</summary>
    public bool LeavesDefault { get; init; }

    /// <summary>Whom a server runs the filter for, which gives its programs their environment.</summary>
    public Account? ServerUser { get; init; }

    /// <summary>Whether a delivery may have to wait for a program.</summary>
    public bool DeliversToPrograms => Filter.Mentions("pipe-to", "after-delivery");

    public override IReadOnlyList<string> Warnings =>
        [.. new[] { log.Failure, databaseFailure, forwarder?.Failure }.OfType<string>()];

    public override IReadOnlyList<string> Notices => [.. Directory.Notices, .. notices.Values];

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
        var folders = new BatchFolders(Directory, Filter.SpellsOut, cancel)
        {
            HasDefault = !LeavesDefault,
            InPlace = Directory.FindInPlace(source?.Key),
        };
        var runner = new ProgramRunner(limits.ProgramTime, ServerUser);
        var context = ContextFor(folders.Exists, databases) with
        {
            KeepsInPlace = folders.InPlace is not null,
            Scope = scope ?? Directory.ScopeFor(null, new Holdings(Directory.ListFolders), cancel),
            Programs = runner,
        };
        var planner = new RoutePlanner(folders, source, log, cancel)
        {
            CanBeRefused = CanBeRefused,
            BeforeDiscarding = BeforeDiscarding,
            LeavesSending = forwarder is null,
        };
        Route[] routes = [];
        try
        {
            routes = [.. messages.Select(each => Plan(each, journal.Recall(each), context, planner, cancel))];
            var batch = new VerdictBatch(routes, folders, journal, forwarder, runner, log, cancel);
            var results = batch.Run(RecordEdits(routes));
            if (batch.ProgramFailure is { } failure)
                notices["after-delivery"] = failure;
            databaseFailure = batch.DatabaseFailure ?? databaseFailure;
            foreach (var notice in Directory.Notices.Where(logged.Add))
                log.Write("notice", notice);
            return results;
        }
        finally
        {
            log.Flush();
            foreach (var route in routes)
            {
                var passedOn = route.Delivery.Remainder?.Edited;
                foreach (var revision in route.Verdict.Revisions.Where(each => each != passedOn))
                    revision.Dispose();
            }
        }
    }

    public override IReadOnlyList<Fingerprint> EditsOf(MessageDigest original) => edits.Find(original);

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

    private FilterContext ContextFor(Func<string, bool> folderExists, DatabaseSet databases) =>
        new(Directory.DefaultFolder, folderExists, databases, new())
        {
            SourceFolder = SourceFolder.NameOf(source?.Branch, Directory),
            FindSpecialFolder = Directory.FindSpecial,
        };

    /// <summary>As they were recorded; or else as a dry run makes them, since the record may have been lost.</summary>
    private List<Fingerprint> FindEdits(Message message)
    {
        // Mail that is sorted again may itself be an edit, whose original is then no new message either.
        var relatives = scope?.IsResorting == true ? edits.FindRelatives(DigestOf(message)) : [];
        List<Fingerprint> recorded = [.. edits.Find(DigestOf(message)).Union(relatives)];
        if (recorded is not [] || !Filter.MayEdit)
            return recorded;

        using var databases = new DatabaseSet(settings);
        var asIfNew = new DuplicateScope(Directory.Key, _ => []) { IsNew = true };
        var revisions =
            Filter.Decide(message, ContextFor(Directory.Exists, databases) with { Scope = asIfNew }).Revisions;
        foreach (var revision in revisions)
        {
            using (revision)
                recorded.AddRange(edits.FingerprintsOf(revision));
        }

        return recorded;
    }

    /// <summary>On another thread, since taking the digests is most of what an edit costs.</summary>
    private Task RecordEdits(Route[] routes)
    {
        // Mail that was pushed in has no source where it could be met again.
        var made = (source is null ? [] : routes).Where(route => route.Verdict.Edited is not null)
            .SelectMany(route => route.Copies.Select(copy => copy.Original).Distinct()
                .Where(form => form != route.Delivery.Message)
                .Select(form => (DigestOf(route.Delivery.Message), form)))
            .ToList();
        return made is [] ? Task.CompletedTask : Task.Run(() => edits.Add(made));
    }

    private Route Plan(
        Message message,
        EarlierAttempt earlier,
        FilterContext context,
        RoutePlanner planner,
        CancellationToken cancel)
    {
        // Run even for a message that is all there, since the crash may have come before its databases were written.
        var verdict = Filter.Decide(message, context, cancel);
        if (message.IsBodyWanted)
            return new Route(message, new(), earlier, source, cancel) { Delivery = { Failure = Message.BodyMissing } };

        // What a program makes of a message could not be looked for until now.
        if (verdict is { Edited: not null, Consulted: not [] } && source?.IsMatching == true
            && edits.Find(DigestOf(message)) is [])
        {
            earlier = earlier with { LooksFirst = _ => true };
        }

        context.Earlier.Add(verdict.Changes);
        var route = planner.Plan(message, verdict, earlier);
        if (verdict.Warnings is [.., var warning])
            notices["pass-through"] = warning;
        if (route.Delivery.Stays && verdict.Edited is not null)
            notices["stays"] = $"{Name}: mail that stays in the folder that is being sorted is left unedited";
        return route;
    }
}
