using Hato.Mta.Delivering;
using Hato.Mta.Routing;

namespace Hato.Mta.Queueing;

/// <summary>A queued message whose lock is held, with what has been read and worked out since it was taken.</summary>
internal sealed class HeldMessage(QueueContext context, IQueuedMessage queued) : IDisposable
{
    private readonly Lazy<ReceivedMessage> received = new(queued.ReadMessage);
    private readonly Dictionary<(string? Sender, string Forwarder), ReceivedMessage> prepared = [];
    private bool isChanged;

    public IQueuedMessage Queued => queued;

    public ReceivedMessage Received => received.Value;

    public List<Pending> Pending { get; } = [.. queued.Progress.Pending];

    public Handover Handover => new(context, Received, queued.Arrived);

    /// <summary>The message as it leaves for a target. It is signed once, however many servers it goes to.</summary>
    public ReceivedMessage LeavingFor(Target target)
    {
        lock (prepared)
        {
            return prepared.TryGetValue((target.Sender, target.Address), out var leaving)
                ? leaving
                : prepared[(target.Sender, target.Address)] =
                    context.Outgoing.Prepare(Received.From(target.Sender), target.Address);
        }
    }

    /// <summary>Puts steps in place of the targets that they came of. A failure stays until it is bounced.</summary>
    public void Replace(IReadOnlyList<Target> tried, IEnumerable<RoutingStep> steps)
    {
        var done = tried.ToHashSet();
        Pending.RemoveAll(each => done.Contains(each.Target));
        var keys = Pending.Select(each => each.Target.Key).ToHashSet();
        Pending.AddRange(steps.Where(step => (step.IsPending || step.IsRejection) && keys.Add(step.Target.Key))
            .Select(step => new Pending(step.Target, step.Disposition.Trouble)));
        isChanged = true;
    }

    public void Save(Progress progress, bool isDurable)
    {
        queued.Update(progress with { Pending = [.. Pending] }, isDurable);
        isChanged = false;
    }

    public void SaveChanges()
    {
        if (isChanged)
            Save(queued.Progress, isDurable: false);
    }

    public void Dispose()
    {
        foreach (var leaving in prepared.Values)
            leaving.Dispose();
        if (received.IsValueCreated)
            Received.Dispose();
        queued.Dispose();
    }
}
