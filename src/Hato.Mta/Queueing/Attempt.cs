using Hato.Mta.Delivering;
using Hato.Mta.Dispatching;
using Hato.Mta.Routing;
using Hato.Mta.Sending;

namespace Hato.Mta.Queueing;

/// <summary>
/// One try at all that is pending for a queued message. Each next hop has its turn apart from the others, and the
/// message is locked only while one is having it. Each success is noted at once.
/// </summary>
internal sealed class Attempt(QueueContext context, string id, NextHop[] hops)
{
    private readonly Lock gate = new();
    private readonly HashSet<(Transport, string)> waiting = [.. hops.Select(hop => hop.Share)];
    private readonly HashSet<TargetKey> tried = [];
    private readonly List<RoutingStep> undelivered = [];
    private HeldMessage? held;
    private int running;
    private bool isAbandoned;

    public string Id => id;

    /// <summary>What is left once it is over, or null if it was broken off.</summary>
    public Progress? Outcome { get; private set; }

    /// <summary>Begins a hop's turn, and gives what is to be tried in it. <see cref="Leave"/> must follow.</summary>
    public Target[] Enter(NextHop hop, bool isGivingUp)
    {
        lock (gate)
        {
            waiting.Remove(hop.Share);
            running++;
            isAbandoned |= isGivingUp;
            if (!isAbandoned && held is null)
                held = context.Queue.TryLock(id) is { } queued ? new HeldMessage(context, queued) : null;

            // Another process is at work on it, or has been since it was scheduled.
            isAbandoned |= held is null || held.Queued.Progress.Due > DateTimeOffset.UtcNow;
            return isAbandoned ? [] :
            [
                .. held!.Pending.Select(each => each.Target)
                    .Where(target => NextHop.Of(target, context.Settings).Share == hop.Share && tried.Add(target.Key)),
            ];
        }
    }

    public void Deliver(NextHop hop, Target[] targets, CancellationToken cancel)
    {
        if (targets is [])
            return;
        if (hop.Transport == Transport.Remote)
            Send(targets, cancel);
        else
            DeliverLocally(targets, waitsForCommands: hop.Transport == Transport.Command);
    }

    /// <summary>Gives up on the rest. What has been done stays done.</summary>
    public void Abandon()
    {
        lock (gate)
            isAbandoned = true;
    }

    /// <summary>Ends a turn. Gives the hops that now need one, or null if the attempt is over.</summary>
    public NextHop[]? Leave(Action<Action> guarded)
    {
        lock (gate)
        {
            var untried = isAbandoned ? [] : held!.Pending.FindAll(each => !tried.Contains(each.Target.Key));
            var more = Array.FindAll(NextHop.Of(untried, context.Settings), hop => waiting.Add(hop.Share));
            if (--running > 0)
                return more;
            if (held is not null)
                guarded(waiting.Count == 0 && !isAbandoned ? Finish : held.SaveChanges);
            held?.Dispose();
            held = null;
            return waiting.Count == 0 ? null : more;
        }
    }

    private void Send(Target[] targets, CancellationToken cancel)
    {
        foreach (var group in targets.GroupBy(target => (target.Sender, target.Address))
            .SelectMany(group => group.Chunk(SmtpTransport.MostRecipients)))
        {
            var sent = context.Remote.Send(
                () => held!.LeavingFor(group[0]), Array.ConvertAll(group, target => target.Name), cancel);
            Note(group, [.. group.Zip(sent, (target, disposition) => new RoutingStep(target, disposition))]);
        }
    }

    // A command that the other steps lead to gets a turn of its own if it is slow.
    private void DeliverLocally(Target[] targets, bool waitsForCommands)
    {
        using var dispatch = new Dispatch(context, held!.Received, target =>
            target.Kind == TargetKind.Pipe && !waitsForCommands ? MtaLimits.Step : null);
        var steps = dispatch.Walk(targets, mayRefuse: false).GetAwaiter().GetResult();
        held.Handover.AddPending(steps.Where(step => step.Edited is not null));
        held.Handover.AddReplies(steps);
        Note(targets, steps);
        dispatch.Confirm(steps).GetAwaiter().GetResult();
    }

    private void Note(Target[] targets, List<RoutingStep> steps)
    {
        lock (gate)
        {
            var own = steps.FindAll(step => step is not { Edited: not null, IsPending: true });
            held!.Replace(targets, own);
            foreach (var step in own.Where(step => step.IsRejection || step.Disposition.Fate == Fate.Deferred))
            {
                tried.Add(step.Target.Key);
                undelivered.Add(step);
            }

            steps.ForEach(Record);
            if (own.Count < steps.Count || own.Exists(step => !step.IsPending && !step.IsRejection))
                held.Save(held.Queued.Progress, isDurable: true);
        }
    }

    private void Record(RoutingStep step) => context.Log.Record(id, held!.Queued.Envelope.Sender!, step);

    private void Finish()
    {
        var (queued, progress) = (held!.Queued, held.Queued.Progress);
        if (progress.Pending is [])
        {
            Outcome = progress;
            return;
        }

        var (failed, late) = (undelivered.FindAll(step => step.IsRejection), undelivered.FindAll(step => step.IsPending));
        var warning = progress.IsWarned ? null : Handover.WarningTime(context, queued.Envelope.Sender!, queued.Arrived);
        var warns = late is not [] && warning <= DateTimeOffset.UtcNow;

        // The try that a warning brought forward does not count, or the warning would shorten the message's life.
        var attempts = progress.Attempts + (warns ? 0 : 1);
        if (warns)
            held.Handover.AddReports(late);
        else if (attempts >= context.Settings.Sending.Attempts)
            failed.AddRange(late.Select(Expire));
        if (failed is not [])
            held.Handover.AddReports(failed);

        held.Replace(failed.ConvertAll(step => step.Target), []);
        var due = Handover.NextTry(context, attempts, warns ? null : warning);
        held.Save(
            progress with { Attempts = attempts, Due = due, IsWarned = progress.IsWarned || warns },
            isDurable: warns || failed is not []);
        Outcome = queued.Progress;
    }

    private RoutingStep Expire(RoutingStep late)
    {
        var step = late with
        {
            Disposition = late.Disposition with { Fate = Fate.Failed, Status = late.Disposition.Status ?? "4.4.7" },
        };
        Record(step);
        return step;
    }
}
