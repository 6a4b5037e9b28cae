using Hato.Fetch.Sync.Model;
using Hato.Fetch.Sync.State;

namespace Hato.Fetch.Sync.Merging;

/// <summary>
/// Works out which messages that seem new are known ones: moved, copied by a run that was cut short, renumbered, or on
/// both sides from the start. Afterwards each pair is one message.
/// </summary>
/// <param name="state">With all that both sides have just shown.</param>
/// <param name="matcher">Compares messages.</param>
/// <param name="isServer">Whether a side is an account.</param>
internal sealed class Reconciler(SyncState state, ContentMatcher matcher, Predicate<Side> isServer)
{
    public void Run()
    {
        var inDoubt = state.Pairs.Where(
            pair => Sides.Both.Any(side => pair[side]?.Presence == Presence.Expected)).ToList();
        foreach (var side in Sides.Both)
        {
            // Where it was, then where it is on the other side, and then anywhere.
            Follow(side, pair => pair[side]!.Folder);
            Follow(side, pair => pair[side.Other]?.Folder);
            Follow(side, scopeOf: null);
        }

        // Where one side's id was in doubt, so is whether the other side's deletion was meant for that message.
        foreach (var pair in inDoubt)
        {
            foreach (var side in Sides.Both.Where(pair.IsDeletedOn))
                pair[side] = Instance.Expected(pair[side]!.Folder, default);
        }

        var begun = state.Journal.Pending.Where(step => step is { Kind: StepKind.Move, Pair: not null }).ToList();
        foreach (var side in Sides.Both)
            FinishMoves(side, begun.Where(step => step.Side == side).Select(step => (step.Pair!, step.Folder)));
        foreach (var step in state.Journal.Pending)
            Recover(step);
        foreach (var side in Sides.Both)
        {
            FinishMoves(side, state.Pairs.Where(pair => pair.FindMover() == side.Other)
                .Select(pair => (pair, pair[side.Other]!.Folder)));
        }

        JoinNewMail();
        foreach (var pair in state.Pairs.ToList())
        {
            pair.NoteAgreement();
            if (Sides.Both.All(side => pair.HereOn(side) is null))
                state.Drop(pair);
        }
    }

    private static Candidate CandidateOf(Pair pair, Side side, SyncFolder? scope) => new(pair, scope, pair[side]!.Flags);

    private static MessagePrint Merge(MessagePrint first, MessagePrint second) =>
        first with { Digest = first.Digest ?? second.Digest, GmailId = first.GmailId ?? second.GmailId };

    private IEnumerable<Candidate> NewOn(Side side, bool byFolder = true) => state.Pairs
        .Where(pair => pair.IsNewOn(side) && pair[side]!.Folder.IsInSight)
        .OrderBy(pair => pair.Serial)
        .Select(pair => CandidateOf(pair, side, byFolder ? pair[side]!.Folder : null));

    /// <summary>Gives each message that a side no longer shows under its id the new one that is the same.</summary>
    private void Follow(Side side, Func<Pair, SyncFolder?>? scopeOf)
    {
        var lost = state.Pairs
            .Where(pair => pair[side] is { Presence: not Presence.Here } && pair[side.Other] is not null
                && pair.Mark != PairMark.Leftover && (scopeOf is null || scopeOf(pair) is not null))
            .OrderBy(pair => pair.Serial)
            .Select(pair => CandidateOf(pair, side, scopeOf?.Invoke(pair)));

        // A move keeps the date of arrival. A message that is replaced where it lies, as a draft is, may keep its size.
        foreach (var (pair, found) in matcher.Match(lost, NewOn(side, byFolder: scopeOf is not null), (pair, found) =>
            pair.Print!.Arrived == found.Print!.Arrived
            && (pair[side]!.Presence == Presence.Expected || pair[side]!.Folder != found[side]!.Folder)))
        {
            Adopt(pair, side, found);
        }
    }

    private void Adopt(Pair pair, Side side, Pair found)
    {
        var (then, now) = (pair[side]!, found[side]!);
        var agreed = then.Agreed;

        // A keyword's letter means another in the next maildir, and a copy may have landed without its keywords.
        if (!isServer(side) || then.Presence == Presence.Expected)
        {
            var lacking = agreed.OwnKeywords - now.Flags;
            agreed = (agreed - lacking) | (now.Folder == then.Folder ? default : now.Flags.OwnKeywords);
            if (pair[side.Other] is { } other)
                pair[side.Other] = other with { Agreed = other.Agreed - lacking };
        }

        pair[side] = now with { Agreed = agreed };
        pair.Print = isServer(side) ? Merge(found.Print!, pair.Print!) : Merge(pair.Print!, found.Print!);
        state.Drop(found);
    }

    /// <summary>
    /// Where a message is to be moved to a folder that has just gained its like, that one is taken for it. So it is after
    /// a server without MOVE has copied it, and the run was cut short.
    /// </summary>
    private void FinishMoves(Side side, IEnumerable<(Pair Pair, SyncFolder Target)> moves)
    {
        var movers = moves.Where(move => move.Pair.HereOn(side) is { } here && here.Folder != move.Target)
            .DistinctBy(move => move.Pair)
            .Select(move => CandidateOf(move.Pair, side, move.Target));
        foreach (var (pair, found) in matcher.Match(movers, NewOn(side), (_, _) => true))
        {
            var old = pair[side]!;
            var leftover = state.Add(old.Folder);
            (leftover.Print, leftover.Mark) = (pair.Print, PairMark.Leftover);
            leftover[side] = old with { Agreed = old.Flags };
            leftover[side.Other] = new Instance(old.Folder, default, default, Presence.Gone);
            Adopt(pair, side, found);
        }
    }

    /// <summary>A step that was taken and never recorded is Hato's own change, and not one to carry back.</summary>
    private void Recover(Step step)
    {
        var (side, pair) = (step.Side, step.Pair);
        var (here, other) = (pair?.HereOn(side), pair?.HereOn(side.Other));
        var wasTaken = step.Kind switch
        {
            StepKind.RenameFolder => step.Folder[side].Exists,
            StepKind.RemoveFolder => !step.Folder[side].Exists,
            StepKind.Move => here is not null && here.Folder != step.From,
            StepKind.Flag => here is not null && step.Change.ApplyTo(here.Flags) == here.Flags,
            _ => here is null,
        };

        // A deletion that is still due keeps its copy in the trash.
        if (step.Kind == StepKind.Delete && !wasTaken && other?.Flags.IsDeleted != false)
            return;
        state.Journal.End(step, wasTaken);
        if (!wasTaken || pair is null)
            return;
        if (step.Kind == StepKind.Move)
            pair.Folder = step.Folder;
        else if (step.Kind == StepKind.Flag)
            pair.NoteChange(side, step.Change, here!.Entry);
        else if (other is { Flags.IsDeleted: false })
            pair[side] = null;
    }

    /// <summary>A message that is new on both sides gets the flags of both.</summary>
    private void JoinNewMail()
    {
        foreach (var (far, near) in matcher.Match(NewOn(Side.Far), NewOn(Side.Near), (_, _) => true))
        {
            (far.Print, far.Mark) = (Merge(far.Print!, near.Print!), PairMark.None);
            far[Side.Far] = far[Side.Far]! with { Agreed = default };
            far[Side.Near] = near[Side.Near]! with { Agreed = default };
            state.Drop(near);
        }
    }
}
