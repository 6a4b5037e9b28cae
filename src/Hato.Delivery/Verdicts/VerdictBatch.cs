using Hato.Configuration;
using Hato.Delivery.Destinations;
using Hato.Delivery.Folders;
using Hato.Filtering.Databases;
using Hato.Mail;

namespace Hato.Delivery.Verdicts;

/// <summary>Carries out the routes of one batch. When in doubt, it delivers.</summary>
internal sealed class VerdictBatch(
    Route[] routes, BatchFolders folders, DeliveryJournal journal, Forwarder? forwarder, Log log,
    CancellationToken cancel)
{
    private readonly Filer filer = new(cancel);

    /// <summary>Why what the filter wrote was not saved, if it was not.</summary>
    public string? DatabaseFailure { get; private set; }

    public DeliveryResult[] Run()
    {
        RecordIntents(routes);
        StoreCopies(routes);
        ForwardToAddresses();
        MoveOnServer();
        FallBackToDefault();
        Conclude();
        SaveFilterWrites();
        SendReplies();
        return Array.ConvertAll(routes, route => route.Delivery);
    }

    private void RecordIntents(Route[] chosen)
    {
        var intents = new List<Intent>();
        foreach (var route in chosen.Where(route => !route.Delivery.WasThere))
        {
            var message = route.Delivery.Message;
            intents.AddRange(
                route.NewCopies.Select(copy => new Intent(message, copy.Folder.Key, filer.MarkOf(copy.Folder))));
            intents.AddRange(route.Addresses.Select(address => new Intent(message, Place.OfAddress(address), "")));
            if (route.Delivery.Failure is not null)
                intents.Add(new Intent(message, Place.Unreachable, ""));
        }

        journal.Intend(intents);
    }

    private void StoreCopies(Route[] chosen) =>
        filer.Store(chosen.SelectMany(route => route.NewCopies).Where(copy => copy.Method != CopyMethod.ServerMove));

    private void ForwardToAddresses()
    {
        foreach (var route in routes)
            forwarder?.Forward(route, journal, cancel);
    }

    // After the rest, since a message that has been moved cannot be tried again.
    private void MoveOnServer()
    {
        filer.Store(routes.Select(route => route.TakeMove()).OfType<PendingCopy>());
        if (routes.Select(route => route.Kept).OfType<PendingCopy>().ToList() is [{ Folder: ImapDestination own }, ..] kept)
            own.FlagOriginals(kept, cancel);
    }

    private void FallBackToDefault()
    {
        Route[] diverted = [.. routes.Where(ReplaceFailures)];
        filer.ForgetMarks();
        RecordIntents(diverted);
        StoreCopies(diverted);
    }

    /// <summary>Routes a message to the default folder in place of copies that failed. False if none did.</summary>
    private bool ReplaceFailures(Route route)
    {
        var failed = route.Copies.FindAll(copy => copy.Failure is not null);
        if (failed is [] && route.Addresses is [])
            return false;

        var usual = folders.OpenDefault(out var fault);
        foreach (var copy in failed.Where(copy => copy.Folder.Key != usual?.Key))
        {
            route.Divert(log, $"cannot file into \"{folders.NameOf(copy.Folder)}\": {copy.Failure}");
            route.Delivery.IsPartial |= copy.IsPublished;
            route.Copies.Remove(copy);
        }

        route.Addresses.Clear();
        route.MarkAttempted();
        if (usual is not null)
            route.Add(usual, []);
        else if (fault is null)
            route.Leave().NeedsDefault = true;
        else
            route.Delivery.Failure = fault;
        return true;
    }

    private void Conclude()
    {
        foreach (var route in routes)
        {
            var delivery = route.Delivery;
            foreach (var copy in route.Copies.Where(copy => copy.Failure is null))
                delivery.Add(copy, folders.NameOf(copy.Folder), copy.Folder.Key);
            delivery.Failure ??= route.Copies.Find(copy => copy.Failure is not null)?.Failure;
            delivery.IsPartial |= route.HasLandedAnywhere;
            delivery.WasThere |= delivery is { Folders: [], IsDiscarded: false, Failure: null, Remainder: null };
            if (delivery.Failure is not null)
                log.Write("error", $"not delivered: {delivery.Message.Description}: {delivery.Failure}");
        }
    }

    // Only a delivered message's writes are kept, so one that is tried again is not its own duplicate.
    private void SaveFilterWrites()
    {
        var changes = new DatabaseChanges();
        foreach (var route in routes.Where(route => route.Delivery is { Failure: null, Remainder: null }))
            changes.Add(route.Changes);
        try
        {
            changes.Commit();
        }
        catch (Exception failure) when (MailException.IsExpected(failure))
        {
            log.Write("error", DatabaseFailure = $"the filter's database changes were not saved: {failure.Message}");
        }
    }

    private void SendReplies()
    {
        foreach (var route in routes.Where(route => route is { Reply: not null, Delivery.Failure: null }))
            forwarder!.Answer(route.Reply!, cancel);
    }
}
