using Hato.Configuration;
using Hato.Delivery.Destinations;
using Hato.Delivery.Folders;
using Hato.Filtering.Verdicts;
using Hato.Mail;

namespace Hato.Delivery.Verdicts;

/// <summary>Turns the verdicts of one batch into routes.</summary>
internal sealed class RoutePlanner(BatchFolders folders, FilterSource? source, Log log, CancellationToken cancel)
{
    public required Predicate<Message> CanBeRefused { get; init; }

    public Func<Message, string?>? BeforeDiscarding { get; init; }

    /// <summary>Whether what goes to addresses is left for a server to send.</summary>
    public bool LeavesSending { get; init; }

    public Route Plan(Message message, Verdict verdict, EarlierAttempt earlier)
    {
        var route = new Route(message, verdict, earlier, source, cancel);
        route.Delivery.Places.AddRange(earlier.Places);
        if (earlier.IsComplete)
        {
            new Placement(verdict, folders).Copies.ForEach(route.Add);
            return route;
        }

        Report(verdict, message);
        route.Delivery.IsDiscarded = verdict.Action == VerdictAction.Discard;
        if (verdict.Action == VerdictAction.Refuse && CanBeRefused(message))
        {
            route.Leave().Refusal = verdict.Reason ?? "";
            return route;
        }

        var placement = new Placement(verdict, folders);
        placement.Diversions.ForEach(reason => route.Divert(log, reason));
        placement.Copies.ForEach(route.Add);
        foreach (var call in verdict.Pipes)
            route.Add(new Handover($"|{call.Program}", Place.OfProgram(call), call.Edited, call));
        foreach (var (address, edited) in LeavesSending ? [] : verdict.Forwardings)
            route.Add(new Handover(address, Place.OfAddress(address), edited));
        if (LeavesSending)
            LeaveSending(route);
        if (placement.UsesDefault && !folders.HasDefault)
            (route.Leave().NeedsDefault, route.Leave().Edited) = (true, placement.EditedForDefault);
        route.Delivery.Failure = route.Delivery.IsDiscarded ? BeforeDiscarding?.Invoke(message) : placement.Failure;
        route.ChooseMove();
        return route;
    }

    private static void LeaveSending(Route route)
    {
        var verdict = route.Verdict;
        if (verdict is { Forwardings: [], Reply: null, Notifications: [] })
            return;
        var rest = route.Leave();
        rest.Addresses.AddRange(verdict.Addresses);
        (rest.Reply, rest.Notifications) = (verdict.Reply, verdict.Notifications);
        rest.Edited = verdict.Forwardings is [.., var last] ? last.Edited : null;
    }

    private void Report(Verdict verdict, Message message)
    {
        log.WriteOutput(verdict.Output);
        foreach (var warning in verdict.Warnings)
            log.Write("error", $"{warning}: {message.Description}");
        if (verdict.Action != VerdictAction.Deliver)
        {
            var action = verdict.Action == VerdictAction.Discard ? "discarded" : "refused";
            log.Write(
                "notice", $"{action} {message.Description}{(verdict.Reason is null ? "" : $": {verdict.Reason}")}");
        }
    }
}
