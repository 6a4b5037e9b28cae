using Hato.Mta.Delivering;
using Hato.Mta.Dispatching;
using Hato.Mta.Routing;

namespace Hato.Mta.Queueing;

/// <summary>One try at all that is pending for a queued message. Each success is noted before the next step.</summary>
internal sealed class Attempt(QueueContext context, QueueFile file)
{
    private readonly List<Pending> pending = [.. file.Progress.Pending];
    private readonly List<RoutingStep> answered = [];

    /// <summary>Returns when to try again, or null if nothing is left.</summary>
    public DateTimeOffset? Run(CancellationToken cancel)
    {
        using var received = file.ReadMessage();
        var attempts = file.Progress.Attempts + 1;
        var isLast = attempts >= context.Settings.Sending.Attempts;
        var dispatch = new Dispatch(context, received);
        var local = pending.ConvertAll(each => each.Target).FindAll(target => target.Kind != TargetKind.Remote);
        var steps = local is [] ? [] : dispatch.Walk(local, mayRefuse: false).GetAwaiter().GetResult();
        Note(received, local, steps, isLast);

        var remote = pending.ConvertAll(each => each.Target).FindAll(target => target.Kind == TargetKind.Remote);
        foreach (var group in context.Remote.Group(remote))
        {
            var sent = context.Remote.Send(received, group, cancel);
            Note(received, group, [.. group.Zip(sent, (target, result) => new RoutingStep(target, result))], isLast);
        }

        context.Queue.AddAnswers(context, received, file.Arrived, answered);
        pending.RemoveAll(each => answered.Exists(step => step.IsRejection && step.Target == each.Target));
        file.Update(
            new Progress(pending, attempts, DateTimeOffset.UtcNow + context.Settings.Sending.WaitAfter(attempts)));
        dispatch.Confirm(steps).GetAwaiter().GetResult();
        return pending is [] ? null : file.Progress.Due;
    }

    // A failure stays pending until its bounce is in the queue.
    private void Note(ReceivedMessage received, IReadOnlyList<Target> tried, List<RoutingStep> steps, bool isLast)
    {
        pending.RemoveAll(each => tried.Contains(each.Target));
        foreach (var found in steps)
        {
            var step = isLast && found.Disposition is { Fate: Fate.Deferred } late
                ? found with { Disposition = late with { Fate = Fate.Failed, Status = late.Status ?? "4.4.7" } }
                : found;
            context.Log.Record(received, step);
            if (step.IsRejection || step.Disposition.Reply is not null)
                answered.Add(step);
            if ((step.IsPending || step.IsRejection) && !pending.Exists(each => each.Target.Key == step.Target.Key))
            {
                pending.Add(new Pending(
                    step.Target, step.Disposition.RemoteHost is null
                        ? step.Disposition.Detail
                        : step.Disposition.Explanation));
            }
        }

        if (pending is not [] && steps.Exists(step => !step.IsPending && !step.IsRejection))
            file.Update(file.Progress with { Pending = [.. pending] });
    }
}
