using Hato.Filtering.Databases;
using Hato.Filtering.Language;
using Hato.Mail;
using Hato.Mail.Stores;

namespace Hato.Filtering;

/// <summary>Runs a user's filter on each message and carries out its verdict. When in doubt, it delivers.</summary>
public sealed class FilteredDelivery : IDestination
{
    private const string RefusedFolder = "refused";

    private readonly SchemeFilter filter;
    private readonly MailDirectory directory;
    private readonly MailSettings settings;
    private readonly FilterLog log;
    private string? databaseFailure;

    /// <exception cref="Scheme.SchemeException">The filter cannot be read, or has a syntax error.</exception>
    public FilteredDelivery(string filterPath, MailSettings settings)
        : this(filterPath, settings, new FilterLimits())
    {
    }

    internal FilteredDelivery(string filterPath, MailSettings settings, FilterLimits limits)
    {
        filter = new SchemeFilter(filterPath, limits);
        directory = new MailDirectory(settings);
        this.settings = settings;
        log = new FilterLog(Path.Join(settings.HatoDirectory, "filter.log"));
    }

    public IReadOnlyList<string> Warnings => [.. new[] { log.Failure, databaseFailure }.OfType<string>()];

    public IReadOnlyList<Delivery> Deliver(IReadOnlyList<Message> messages, CancellationToken cancel = default)
    {
        using var databases = new DatabaseSet(settings);
        var folders = new BatchFolders(directory, filter.SpellsOut);
        var surroundings = new FilterSurroundings(
            directory.DefaultFolder, folders.Exists, databases, new DatabaseChanges());
        try
        {
            Route[] routes = [.. messages.Select(message => Plan(message, surroundings, folders, cancel))];
            Store(routes, cancel);
            Store([.. routes.Where(route => FallBack(route, folders))], cancel);
            Commit(routes);
            return Array.ConvertAll(routes, route => route.Delivery);
        }
        finally
        {
            log.Flush();
        }
    }

    private static string Identify(Message message) =>
        message.Headers.Get("Message-Id") is { Length: > 0 and < 300 } id ? $"{message.Origin} {id}" : message.Origin;

    private Route Plan(Message message, FilterSurroundings surroundings, BatchFolders folders, CancellationToken cancel)
    {
        var verdict = filter.Decide(message, surroundings, cancel);
        log.WriteOutput(verdict.Output);
        surroundings.Earlier.Add(verdict.Changes);

        var delivery = new Delivery(message) { IsDiscarded = verdict.Action == VerdictAction.Discard };
        var route = new Route(delivery, verdict.Changes);
        if (verdict.Action != VerdictAction.Deliver)
        {
            var action = delivery.IsDiscarded ? "discarded" : "refused";
            log.Write("notice", $"{action} {Identify(message)}{(verdict.Reason is null ? "" : $": {verdict.Reason}")}");
        }

        if (verdict.Error is not null)
            Divert(route, verdict.Error);
        foreach (var address in verdict.Addresses)
            Divert(route, $"cannot forward to {Shorten(address)}: Hato does not send mail");
        foreach (var name in verdict.Action == VerdictAction.Refuse ? [RefusedFolder] : verdict.Folders)
        {
            if (folders.Open(name, out var fault) is { } folder)
                route.Add(folder);
            else
                Divert(route, $"cannot file into \"{Shorten(name)}\": {fault}");
        }

        if (verdict.KeepsDefault || delivery.Diversion is not null)
            AddDefault(route, folders);
        return route;
    }

    private static string Shorten(string name) => name.Length <= 200 ? name : $"{name[..200]}...";

    private void Divert(Route route, string reason)
    {
        route.Delivery.Diversion ??= reason;
        log.Write("error", $"{reason}; using the default folder for {Identify(route.Delivery.Message)}");
    }

    private static void AddDefault(Route route, BatchFolders folders)
    {
        if (folders.OpenDefault(out var fault) is { } folder)
            route.Add(folder);
        else
            route.Delivery.Failure = fault;
    }

    /// <summary>
    /// Sends a message to the default folder in place of copies that failed. True if there is more to store.
    /// </summary>
    private bool FallBack(Route route, BatchFolders folders)
    {
        var failed = route.Copies.FindAll(copy => copy.Failure is not null);
        if (failed is [])
            return false;

        var defaultPath = folders.OpenDefault(out _)?.Path;
        foreach (var copy in failed.Where(copy => copy.Folder.Path != defaultPath))
        {
            Divert(route, $"cannot file into \"{directory.NameOf(copy.Folder)}\": {copy.Failure}");
            route.Copies.Remove(copy);
        }

        route.Stored = route.Copies.Count;
        AddDefault(route, folders);
        return true;
    }

    private static void Store(Route[] routes, CancellationToken cancel)
    {
        if (routes is not [])
            LocalDelivery.Deliver([.. routes.SelectMany(route => route.Copies.Skip(route.Stored))], cancel);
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
            delivery.Folders.AddRange(
                route.Copies.Where(copy => copy.Failure is null).Select(copy => directory.NameOf(copy.Folder)));
            delivery.Failure ??= route.Copies.Find(copy => copy.Failure is not null)?.Failure;
            if (delivery.Failure is null)
                changes.Add(route.Changes);
            else
                log.Write("error", $"not delivered: {Identify(delivery.Message)}: {delivery.Failure}");
        }

        try
        {
            changes.Commit();
        }
        catch (MailException failure)
        {
            databaseFailure = $"the filter's database changes were not saved: {failure.Message}";
            log.Write("error", databaseFailure);
        }
    }

    private sealed class Route(Delivery delivery, DatabaseChanges? changes)
    {
        public Delivery Delivery { get; } = delivery;

        public DatabaseChanges? Changes { get; } = changes;

        public List<FolderCopy> Copies { get; } = [];

        /// <summary>How many of the copies have been attempted.</summary>
        public int Stored { get; set; }

        public void Add(LocalFolder folder)
        {
            if (!Copies.Exists(copy => copy.Folder.Path == folder.Path))
                Copies.Add(new FolderCopy(Delivery.Message, folder));
        }
    }
}
