using System.Collections.Concurrent;
using Hato.Configuration;
using Hato.Mail;
using Hato.Mail.Content;
using Hato.Mta.Delivering;
using Hato.Mta.Routing;

namespace Hato.Mta.Dispatching;

/// <summary>
/// Takes one message through every local step that its recipients lead to. A step that several lead to is taken once.
/// </summary>
/// <param name="context">The settings.</param>
/// <param name="received">The message.</param>
/// <param name="patience">How long to wait for a step before leaving it to the queue, or null to see it out.</param>
internal sealed class Dispatch(DeliveryContext context, ReceivedMessage received, Func<Target, TimeSpan?> patience)
    : IDisposable
{
    private readonly ConcurrentDictionary<Try, Lazy<Task<RoutingStep>>> taken = new(concurrencyLevel: 1, capacity: 3);
    private readonly ConcurrentDictionary<MessageContent, ReceivedMessage> edits = new(concurrencyLevel: 1, capacity: 1);

    private string[] DeliveredTo => field ??= new Message(received.Content).Headers.GetAll("Delivered-To");

    /// <summary>Every step on the way from some targets.</summary>
    public async Task<List<RoutingStep>> Walk(IEnumerable<Target> targets, bool mayRefuse)
    {
        var steps = new List<RoutingStep>();
        var first = targets.SelectMany(each => each.Kind == TargetKind.Address ? EndLoop(Expand(each)) : Expand(each));
        await Visit([.. first], [], edited: null, steps, mayRefuse);
        return steps;
    }

    public void Dispose()
    {
        foreach (var (content, _) in edits)
            content.Dispose();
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

    private async Task Visit(
        List<Target> targets, Target[] trail, ReceivedMessage? edited, List<RoutingStep> steps, bool mayRefuse)
    {
        // All are started before any is waited for, so that one user's slow filter holds up no other's copy.
        var started = targets.ConvertAll(target => Take(Break(target, trail), edited, mayRefuse));
        foreach (var task in started)
        {
            var step = await task;
            if (steps.Exists(each => ReferenceEquals(each, step)))
                continue;
            steps.Add(step);
            var onward = step.Disposition.Edited is { } content ? edits[content] : step.Edited;
            if (step.Disposition.Forwards is not [])
                await Visit(EndLoop(Onward(step)), [.. trail, step.Target], onward, steps, mayRefuse);
        }
    }

    /// <summary>
    /// An address that has sent a message on before does not do so again (RFC 9228 4). Nor are the copies made that
    /// went with that, since they were made the first time.
    /// </summary>
    private List<Target> EndLoop(List<Target> targets) =>
        targets.Find(target => target is { Kind: TargetKind.Remote or TargetKind.Pipe, Address: not "" }
            && DeliveredTo.Contains(target.Address, StringComparer.OrdinalIgnoreCase)) is { } again
            ? [again with { Kind = TargetKind.Loop, Name = again.Address, Owner = null }]
            : targets;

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
                // To info@two.example.org, a bare info means themselves and not their namesake.
                TargetKind.Address or TargetKind.Unforwarded
                    when !isSystem && origin.Name.StartsWith($"{named.Name}@", StringComparison.OrdinalIgnoreCase) =>
                    [stays],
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

    private async Task<RoutingStep> Take(Target target, ReceivedMessage? edited, bool mayRefuse)
    {
        // Only a refusal is ever tried a second time, to be filed.
        var first = await Once(isAgain: false);
        return !mayRefuse && first.Disposition.Fate == Fate.Refused ? await Once(isAgain: true) : first;

        Task<RoutingStep> Once(bool isAgain) =>
            taken.GetOrAdd(new Try(target.Key, isAgain), _ => new(() => Run(target, edited, mayRefuse))).Value;
    }

    private async Task<RoutingStep> Run(Target target, ReceivedMessage? edited, bool mayRefuse)
    {
        var disposition = target.Kind switch
        {
            TargetKind.Remote => new(Fate.Queued),
            TargetKind.Address => new(Fate.Deferred, "it cannot be routed for now"),
            TargetKind.Unknown => Disposition.Failed("5.1.1", "there is no such user"),
            TargetKind.Loop => Disposition.Failed("5.4.6", "its aliases or its forwarding make a loop"),
            _ => await context.LocalTransport.Run(
                new DeliveryRequest(target, (edited ?? received).From(target.Sender)) { MayRefuse = mayRefuse },
                patience(target)),
        };
        if (disposition.Edited is { } content)
            edits[content] = received with { Id = ReceivedMessage.NewId(), Content = content };
        return new RoutingStep(target, disposition) { Edited = edited };
    }

    /// <summary>The first try at a target, or the second that a refusal may get.</summary>
    private readonly record struct Try(TargetKey Target, bool IsAgain);
}
