using Hato.Configuration;
using Hato.Delivery.Destinations;
using Hato.Delivery.Folders;
using Hato.Filtering.Databases;
using Hato.Filtering.Verdicts;
using Hato.Mail;

namespace Hato.Delivery.Verdicts;

/// <summary>Carries out the routes of one batch. When in doubt, it delivers.</summary>
internal sealed class VerdictBatch(
    Route[] routes, BatchFolders folders, DeliveryJournal journal, Forwarder? forwarder, ProgramRunner runner, Log log,
    CancellationToken cancel)
{
    private readonly Filer filer = new(cancel);

    /// <summary>Why what the filter wrote was not saved, if it was not.</summary>
    public string? DatabaseFailure { get; private set; }

    /// <summary>Why the last program that was run after a delivery failed, if one did.</summary>
    public string? ProgramFailure { get; private set; }

    /// <param name="recording">Work that is under way, and must be over before any copy is stored.</param>
    public DeliveryResult[] Run(Task recording)
    {
        try
        {
            SaveAttachments();
            RecordIntents(routes);
        }
        finally
        {
            recording.GetAwaiter().GetResult();
        }

        StoreCopies(routes);
        HandOver();
        MoveOnServer();
        FallBackToDefault();
        Conclude();
        SaveFilterWrites();
        FollowUp();
        return Array.ConvertAll(routes, route => route.Delivery);
    }

    // First, so that no crash leaves a message that counts as delivered without its files.
    private void SaveAttachments()
    {
        foreach (var route in routes.Where(route => route is { Verdict.Files: not [], IsOver: false }))
        {
            try
            {
                AttachmentFiles.Save(route.Verdict.Files);
            }
            catch (Exception failure) when (MailException.IsExpected(failure))
            {
                route.Divert(log, $"cannot save an attachment: {failure.Message}");
                route.HasUnsavedFile = route.Delivery.Remainder?.Refusal is null;
                route.Delivery.IsDiscarded = false;
            }
        }
    }

    private void RecordIntents(Route[] chosen)
    {
        var intents = new List<Intent>();
        foreach (var route in chosen.Where(route => !route.Delivery.WasThere))
        {
            var message = route.Delivery.Message;
            intents.AddRange(
                route.NewCopies.Select(copy => new Intent(message, copy.Folder.Key, filer.MarkOf(copy.Folder))));
            intents.AddRange(route.Handovers.Select(handover => new Intent(message, handover.Place, "")));
            if (route.Delivery.Failure is not null)
                intents.Add(new Intent(message, Place.Unreachable, ""));
        }

        journal.Intend(intents);
    }

    private void StoreCopies(Route[] chosen)
    {
        var copies = chosen.SelectMany(route => route.NewCopies);
        folders.NoteFilings(copies, log);
        filer.Store(copies.Where(copy => copy.Method != CopyMethod.ServerMove));
    }

    private void HandOver()
    {
        foreach (var route in routes.Where(route => route.Handovers is not []))
            route.Handovers.ToList().ForEach(handover => HandOver(route, handover));
    }

    private void HandOver(Route route, Handover handover)
    {
        var message = route.Delivery.Message;
        var failure = handover.Program is { } program
            ? runner.Pipe(program, handover.Edited ?? message, message.Envelope)
            : forwarder!.Forward(handover.Edited ?? message, handover.Name, cancel) is { } why ? new(why, Status: null)
            : null;
        if (failure is null)
        {
            journal.Confirm([message], handover.Place);
            route.Complete(handover);
        }
        else if (failure.AsksForRetry && route is { Copies: [], Handovers: [_], HasLandedAnywhere: false })
        {
            // With no other copy, trying again doubles nothing.
            route.Delivery.Failure = failure.Reason;
            route.Handovers.Clear();
        }
        else
        {
            route.Divert(log, failure.Reason);
        }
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
        if (failed is [] && route is { Handovers: [], HasUnsavedFile: false })
            return false;

        var usual = folders.OpenDefault(out var fault);
        foreach (var copy in failed.Where(copy => copy.Folder.Key != usual?.Key))
        {
            route.Divert(log, $"cannot file into \"{folders.NameOf(copy.Folder)}\": {copy.Failure}");
            route.Delivery.IsPartial |= copy.IsPublished;
            route.Copies.Remove(copy);
        }

        route.Handovers.Clear();
        route.MarkAttempted();
        if (usual is not null)
            route.Add(new PlacedCopy(usual, [], Edited: null));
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
            changes.Add(route.Verdict.Changes);
        try
        {
            changes.Commit(log);
        }
        catch (Exception failure) when (MailException.IsExpected(failure))
        {
            log.Write("error", DatabaseFailure = $"the filter's database changes were not saved: {failure.Message}");
        }
    }

    private void FollowUp()
    {
        foreach (var route in routes.Where(route => route.Delivery.Failure is null))
        {
            var (verdict, delivery) = (route.Verdict, route.Delivery);
            if (delivery.Remainder is { } rest)
                delivery.Remainder = rest with { Changes = DeferredEffects.Of(verdict, delivery.Message, runner, log) };
            if (route.IsOver)
                continue;

            if (route.IsFirstTime && verdict.Reply is { } reply)
                forwarder?.Answer(reply, "an automatic reply", cancel);

            // Mail that is only being sorted again, or is found to be there, is no news.
            if (delivery.Folders is [] && (!route.IsFirstTime || delivery.Found is not []))
                continue;
            foreach (var notification in verdict.Notifications)
                forwarder?.Answer(notification, "a notification", cancel);
            if (verdict.AfterDelivery is not [] && delivery.Remainder is null)
            {
                ProgramFailure = DeferredEffects.RunPrograms(
                    verdict.AfterDelivery, verdict.Edited ?? delivery.Message, delivery.Message.Envelope, runner, log)
                    ?? ProgramFailure;
            }
        }
    }
}
