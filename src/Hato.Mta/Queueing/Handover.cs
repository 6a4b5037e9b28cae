using Hato.Mail;
using Hato.Mail.Content;
using Hato.Mta.Delivering;

namespace Hato.Mta.Queueing;

/// <summary>Puts in the queue what a message's steps leave to be done: the rest of them, replies and reports.</summary>
internal sealed class Handover(QueueContext context, ReceivedMessage received, DateTimeOffset arrived)
{
    public static bool IsNeededFor(RoutingStep step) =>
        step.IsPending || step.IsRejection || step.Disposition is { Reply: not null } or { Notifications: not [] };

    /// <summary>When a message's sender is to hear that it is late, unless they never are.</summary>
    public static DateTimeOffset? WarningTime(QueueContext context, string sender, DateTimeOffset arrived) =>
        sender == "" ? null : arrived + context.Settings.Sending.DelayWarning;

    /// <summary>The time of a try, which comes early if a warning would otherwise be late.</summary>
    public static DateTimeOffset NextTry(QueueContext context, int attempts, DateTimeOffset? warning) =>
        DateTimeOffset.UtcNow + context.Settings.Sending.WaitAfter(attempts) is var usual
        && warning?.AddSeconds(1) is { } soonAfter && soonAfter < usual
            ? soonAfter
            : usual;

    /// <summary>Takes on all that a new message's first steps have left to do.</summary>
    public void TakeOver(List<RoutingStep> steps)
    {
        AddPending(steps);
        AddReplies(steps);
        AddReports(steps.FindAll(step => step.IsRejection));
    }

    /// <summary>What a filter has edited waits as a message of its own.</summary>
    public void AddPending(IEnumerable<RoutingStep> steps)
    {
        foreach (var group in steps.Where(step => step.IsPending).GroupBy(step => step.Edited ?? received))
        {
            var attempts = group.Any(step => step.Disposition.Fate == Fate.Queued) ? 0 : 1;
            var due = attempts == 0
                ? DateTimeOffset.UtcNow
                : NextTry(context, attempts, WarningTime(context, received.Sender, DateTimeOffset.UtcNow));
            Pending[] pending = [.. group.Select(step => new Pending(step.Target, step.Disposition.Trouble))];
            context.Queue.Add(group.Key, new Progress(pending, attempts, due));
            if (group.Key.Id != received.Id)
                context.Log.Info($"{received.Id} has the edited copy {group.Key.Id}");
        }
    }

    public void AddReplies(List<RoutingStep> steps)
    {
        foreach (var (target, disposition) in steps)
        {
            // Only to the sender, whatever a user's worker says.
            if (disposition.Reply is { } reply && reply.To == received.From(target.Sender).Sender)
                Add("reply", reply.Message.Content, reply.To);
            foreach (var notification in disposition.Notifications)
                Add("notification", notification.Message.Content, notification.To);
        }
    }

    /// <summary>Tells the sender, or the owner of a list, of steps that have all failed or are all late.</summary>
    public void AddReports(List<RoutingStep> steps)
    {
        // An empty sender is how a bounce says that it must not get one (RFC 5321 6.1).
        foreach (var group in steps.Where(_ => received.Sender != "").GroupBy(step => step.Target.Sender))
        {
            var sent = received.From(group.Key);
            var report = DeliveryReport.Compose(context.Settings, sent, arrived, [.. group]);
            Add(group.First().IsRejection ? "bounce" : "delay warning", report, sent.Sender);
        }
    }

    private void Add(string kind, MessageContent content, string recipient)
    {
        var answer = new ReceivedMessage(ReceivedMessage.NewId(), new Envelope { Sender = "" }, content, IsOwn: true);
        context.Queue.Add(answer, Progress.For([recipient]));
        context.Log.Info($"{received.Id} has the {kind} {answer.Id}");
    }
}
