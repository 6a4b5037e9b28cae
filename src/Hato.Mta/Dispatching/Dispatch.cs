using System.Collections.Concurrent;
using Hato.Configuration;
using Hato.Mta.Delivering;
using Hato.Mta.Routing;

namespace Hato.Mta.Dispatching;

/// <summary>
/// Takes one message through every local step that its recipients lead to. A step that several lead to is taken once.
/// </summary>
internal sealed class Dispatch(DeliveryContext context, ReceivedMessage received)
{
    private readonly ConcurrentDictionary<Try, Lazy<Task<RoutingStep>>> taken = [];

    /// <summary>Every step on the way from some targets.</summary>
    public async Task<List<RoutingStep>> Walk(IEnumerable<Target> targets, bool mayRefuse)
    {
        var steps = new List<RoutingStep>();
        await Visit([.. targets.SelectMany(Expand)], [], steps, mayRefuse);
        return steps;
    }

    /// <summary>Has filters save what they wrote, now that the message is safe.</summary>
    public async Task Confirm(IEnumerable<RoutingStep> steps)
    {
        foreach (var step in steps.Where(step => step.Disposition.Ticket != 0))
        {
            var saved = await context.LocalTransport.Run(
                new DeliveryRequest(step.Target, null) { Ticket = step.Disposition.Ticket });
            if (saved.Fate != Fate.Delivered)
                context.Log.Error($"{received.Id} what the filter of {step.Target} wrote was not saved: {saved.Detail}");
        }
    }

    private async Task Visit(List<Target> targets, Target[] trail, List<RoutingStep> steps, bool mayRefuse)
    {
        // All are started before any is waited for, so that one user's slow filter holds up no other's copy.
        var started = targets.ConvertAll(target => Take(Break(target, trail), mayRefuse));
        foreach (var task in started)
        {
            var step = await task;
            if (steps.Exists(each => ReferenceEquals(each, step)))
                continue;
            steps.Add(step);
            if (step.Disposition.Forwards is not [])
                await Visit(Onward(step), [.. trail, step.Target], steps, mayRefuse);
        }
    }

    /// <summary>Mail that comes round to a user again, or has come too far, stays with that user.</summary>
    private Target Break(Target target, Target[] trail)
    {
        if (target.Kind is not (TargetKind.Local or TargetKind.User or TargetKind.Unforwarded))
            return target;
        if (trail.Length > MtaLimits.RoutingDepth
            || trail.Any(
                earlier => earlier.Kind is TargetKind.User or TargetKind.Unforwarded && earlier.Name == target.Name))
        {
            return target with { Kind = TargetKind.Mailbox };
        }

        var isFiltered = target.Kind == TargetKind.Local
            && (trail.Any(earlier => earlier.Kind == TargetKind.Local)
                || !File.Exists(context.Settings.Paths.SystemFilter));
        return isFiltered ? target with { Kind = TargetKind.User } : target;
    }

    /// <summary>What a filter or .forward names. A user can name only their own folders, pipes and files.</summary>
    private List<Target> Onward(RoutingStep step)
    {
        var origin = step.Target;
        var isSystem = origin.Kind == TargetKind.Local;
        var stays =
            origin with { Kind = isSystem ? TargetKind.User : TargetKind.Mailbox, Name = origin.User!, Owner = null };
        var onward = new List<Target>();
        foreach (var named in step.Disposition.Forwards)
        {
            var target = origin with { Kind = named.Kind, Name = named.Name, Owner = null };
            onward.AddRange(named.Kind switch
            {
                TargetKind.Address or TargetKind.Unforwarded => Expand(target).Select(each => each.Kind switch
                {
                    TargetKind.Unknown or TargetKind.Loop => Stay(each),
                    TargetKind.Local or TargetKind.Unforwarded when !isSystem => each with { Original = each.Address },
                    _ => each,
                }),
                TargetKind.Pipe or TargetKind.File => [target with { Owner = isSystem ? null : origin.User }],
                _ => [isSystem ? target : stays],
            });
        }

        return onward;

        // When in doubt, deliver.
        Target Stay(Target nobody)
        {
            context.Log.Error(
                $"{received.Id} {origin} forwards to {nobody.Name}, who is nobody; it stays with {origin.User}");
            return stays;
        }
    }

    // One that cannot be routed for now stays as it is, and is put off when it is taken.
    private List<Target> Expand(Target target)
    {
        try
        {
            return target.Kind is TargetKind.Address or TargetKind.Unforwarded
                ? context.Router.Expand(target)
                : [target];
        }
        catch (Exception failure) when (KnownFailures.IsExpected(failure))
        {
            context.Log.Error($"{received.Id} cannot route {target.Name}: {failure.Message}");
            return [target with { Kind = TargetKind.Address }];
        }
    }

    private Task<RoutingStep> Take(Target target, bool mayRefuse)
    {
        // Only a refusal is ever tried a second time, to be filed.
        var first = Once(target, isAgain: false, mayRefuse);
        return mayRefuse ? first : Again();

        async Task<RoutingStep> Again() =>
            (await first).Disposition.Fate == Fate.Refused ? await Once(target, isAgain: true, mayRefuse) : await first;
    }

    private Task<RoutingStep> Once(Target target, bool isAgain, bool mayRefuse) => taken.GetOrAdd(
        new Try(target.Key, isAgain),
        _ => new(async () => new RoutingStep(target, target.Kind switch
        {
            TargetKind.Remote => new(Fate.Queued),
            TargetKind.Address => new(Fate.Deferred, "it cannot be routed for now"),
            TargetKind.Unknown => Disposition.Failed("5.1.1", "there is no such user"),
            TargetKind.Loop => Disposition.Failed("5.4.6", "its aliases lead only to each other"),
            _ => await context.LocalTransport.Run(new DeliveryRequest(target, received) { MayRefuse = mayRefuse }),
        }))).Value;

    /// <summary>The first try at a target, or the second that a refusal may get.</summary>
    private readonly record struct Try(TargetKey Target, bool IsAgain);
}
