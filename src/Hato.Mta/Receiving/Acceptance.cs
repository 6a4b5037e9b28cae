using Hato.Mail;
using Hato.Mta.Delivering;
using Hato.Mta.Dispatching;
using Hato.Mta.Queueing;
using Hato.Mta.Routing;

namespace Hato.Mta.Receiving;

/// <summary>
/// Delivers a message while its sender waits, and queues what is left. So a filter can refuse it, most mail is written
/// only once, and 250 is said only when every copy is durable in a folder or in the queue.
/// </summary>
internal static class Acceptance
{
    /// <summary>A reply for each group of recipients: SMTP has one group, and LMTP one for each recipient.</summary>
    public static async Task<SmtpAnswer[]> Take(
        ServerContext context, ReceivedMessage received, IReadOnlyList<IReadOnlyList<Target>> groups)
    {
        using var dispatch = new Dispatch(context, received, _ => MtaLimits.Step);
        var results = await Task.WhenAll(groups.Select(group => Settle(dispatch, group)));
        var accepted = results.Where(result => result.Rejection is null).SelectMany(result => result.Steps).Distinct()
            .ToList();
        var steps = results.SelectMany(result => result.Steps).Distinct().ToList();
        SmtpAnswer? failure = null;
        try
        {
            if (accepted.Exists(Handover.IsNeededFor))
                await Blocking.Run(() => new Handover(context, received, DateTimeOffset.UtcNow).TakeOver(accepted));
        }
        catch (Exception trouble) when (MailException.IsExpected(trouble))
        {
            context.Log.Error($"{received.Id} cannot be queued: {trouble.Message}");
            failure = SmtpAnswer.ForStorage(trouble);
        }

        steps.ForEach(step => context.Log.Record(received.Id, received.Sender, step));

        // A filter may have a program to run now, which the sender need not see out.
        if (failure is null)
        {
            await dispatch.Confirm(steps).WaitAsync(context.Settings.Receiving.CommandWait)
                .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }

        return Array.ConvertAll(results, result => result.Rejection is { } rejection
            ? new SmtpAnswer(550, rejection.Status ?? "5.7.1", rejection.Explanation)
            : (result.Steps.Exists(Handover.IsNeededFor) ? failure : null)
                ?? new(250, "2.0.0", $"Taken as {received.Id}"));
    }

    private static async Task<(List<RoutingStep> Steps, Disposition? Rejection)> Settle(
        Dispatch dispatch, IReadOnlyList<Target> group)
    {
        var steps = await dispatch.Walk(group, mayRefuse: true);
        var ends = steps.FindAll(step => step.Disposition.Fate != Fate.Forwarded);

        // What fails on a list is for its owner to hear of.
        if (ends is [var first, ..] && ends.TrueForAll(step => step.IsRejection && step.Target.Sender is null))
            return (steps, first.Disposition);

        // Someone takes it, so its sender cannot be told that others did not.
        return (ends.Exists(step => step.Disposition.Fate == Fate.Refused)
            ? await dispatch.Walk(group, mayRefuse: false)
            : steps, null);
    }
}
