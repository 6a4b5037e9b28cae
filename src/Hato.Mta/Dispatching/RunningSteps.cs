using Hato.Mta.Delivering;
using Hato.Mta.Routing;

namespace Hato.Mta.Dispatching;

/// <summary>
/// Steps that were still running when their message was left to the queue. The queue's try at one waits for its
/// outcome, and does not take it a second time.
/// </summary>
internal sealed class RunningSteps
{
    // Those of a message that could not be queued, or was removed, are never called for.
    private static readonly TimeSpan Kept = TimeSpan.FromHours(1);

    private readonly List<Step> steps = [];

    public void Add(string id, Target target, Task<Disposition> outcome)
    {
        lock (steps)
        {
            steps.RemoveAll(step => DateTime.UtcNow - step.Added > Kept);
            steps.Add(new Step(id, target.Key, outcome, DateTime.UtcNow));
        }
    }

    public bool HasAnyOf(string id)
    {
        lock (steps)
            return steps.Exists(step => step.Id == id);
    }

    public Task<Disposition>? Take(string id, Target target)
    {
        lock (steps)
        {
            return steps.Find(step => step.Id == id && step.Target == target.Key) is { } found && steps.Remove(found)
                ? found.Outcome
                : null;
        }
    }

    private sealed record Step(string Id, TargetKey Target, Task<Disposition> Outcome, DateTime Added);
}
