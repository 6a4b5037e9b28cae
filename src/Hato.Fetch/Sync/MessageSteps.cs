using Hato.Delivery;
using Hato.Fetch.Sync.Model;
using Hato.Fetch.Sync.Replicas;
using Hato.Fetch.Sync.State;
using Hato.Fetch.Transfers;
using Hato.Mail;
using Hato.Mail.Stores.Maildir;

namespace Hato.Fetch.Sync;

/// <summary>Takes steps of one kind, on one side, for messages that are all in one folder and bound for one.</summary>
internal sealed class MessageSteps(SyncState state, StepRecord record, Trash trash, StopTokens stopping)
{
    public required bool IsJournaled { get; init; }

    public void Copy(ReplicaPair replicas, List<Step> steps, Action<int> report)
    {
        var side = steps[0].Side;
        foreach (var batch in Read(replicas[side.Other], steps, readsAhead: true))
        {
            Store(replicas[side], batch, step => step.Pair![side.Other]!.Flags);
            state.Update(() => report(batch.Count));
        }
    }

    public void Restore(ReplicaPair replicas, List<Step> steps)
    {
        var entries = trash.List().ToDictionary(entry => entry.File.Identity);
        var byPresence = steps.ToLookup(step => entries.ContainsKey(step.TrashName!));
        foreach (var step in byPresence[false])
            record.Failed(new Omission($"{step.Folder.Name}: a deleted message", "it is no longer in the trash"));
        foreach (var some in MessageBatch.Split(byPresence[true], step => entries[step.TrashName!].Size))
        {
            using var held = new MessageBatch();
            List<Carried> batch = [.. some.Select(step => (step, entries[step.TrashName!].Load()))
                .Where(each => each.Item2 is not null).Select(each => new Carried(each.step, each.Item2!))];
            batch.ForEach(each => held.Add(each.Message));
            Store(replicas[Side.Near], batch, step => step.Change.Added);
            trash.Remove(
                some.Where(step => step.Pair!.HereOn(Side.Near) is not null).Select(step => entries[step.TrashName!]));
        }
    }

    /// <summary>A clone has its twin's flags. The next look gives it its own.</summary>
    public void Clone(ReplicaPair replicas, List<Step> steps)
    {
        var (side, folder) = (steps[0].Side, steps[0].Folder);
        state.Commit(() => steps.ForEach(step =>
        {
            Expect(step, step.Twin![side]!.Flags);
            step.Pair!.Mark = PairMark.None;
            step.Pair.Print = step.Pair.Print! with { Digest = step.Pair.Print.Digest ?? step.Twin.Print!.Digest };
        }));
        var results = replicas[side].Transfer(
            steps.ConvertAll(step => step.Twin![side]!), folder, moves: false, stopping.Immediate);
        record.Ended(steps, results, step => replicas[side].NameOf(step.Twin![side]!), Land);
        record.NeedsAnotherLook |= steps.Exists(step => !step.Pair![side.Other]!.Change.IsEmpty);
    }

    public void Move(ReplicaPair replicas, List<Step> steps)
    {
        var (replica, folder) = (replicas[steps[0].Side], steps[0].Folder);
        var results = replica.Transfer(InstancesOf(steps), folder, moves: true, stopping.Immediate);
        record.Ended(steps, results, NamingOn(replica), (step, entry) =>
        {
            var (pair, old) = (step.Pair!, step.Pair![step.Side]!);
            pair[step.Side] = Landed(folder, entry, old.Agreed - (old.Flags - entry.Flags));
            if (pair[step.Side.Other]?.Folder == folder)
                pair.Folder = folder;
        });
    }

    public void Flag(ReplicaPair replicas, List<Step> steps)
    {
        var replica = replicas[steps[0].Side];
        foreach (var alike in steps.GroupBy(step => step.Change, (_, same) => same.ToList()))
        {
            var results = replica.ChangeFlags(InstancesOf(alike), alike[0].Change, stopping.Immediate);
            record.Ended(alike, results, NamingOn(replica), (step, entry) =>
                step.Pair!.NoteChange(step.Side, step.Change, entry));
            NoteRefusedKeywords(replica, alike[0].Folder, results.Select(
                result => alike[0].Change.Added - (result.Entry?.Flags ?? alike[0].Change.Added)));
        }
    }

    /// <summary>Nothing is removed before the trash has it, and the journal says where.</summary>
    public void Delete(ReplicaPair replicas, List<Step> steps)
    {
        var replica = replicas[steps[0].Side];
        var names = new Dictionary<Pair, string>();
        state.Update(() => names = state.Journal.TrashNames());
        var kept = names.Count == 0 ? [] : trash.List().Select(entry => entry.File.Identity).ToHashSet();
        var byNeed = steps.ToLookup(step => trash.IsOn && !kept.Contains(names.GetValueOrDefault(step.Pair!, "")));
        Remove(replica,
            [.. byNeed[false].Select(step => step with { TrashName = names.GetValueOrDefault(step.Pair!) })]);
        foreach (var batch in Read(replica, [.. byNeed[true]], readsAhead: false))
        {
            batch.ForEach(each => each.Step.Pair![replica.Side]!.Flags.SetOn(each.Message));
            var copies = batch.Zip(trash.Add(batch.Select(each => each.Message), stopping.Immediate)).ToList();
            foreach (var (each, copy) in copies.Where(each => each.Second.Failure is not null))
                record.Failed(new Omission(each.Message.Origin, $"it cannot be kept in the trash: {copy.Failure}"));
            Remove(replica, [.. copies.Where(each => each.Second.Failure is null).Select(each => each.First.Step with
            {
                TrashName = $"{MaildirName.Split(Path.GetFileName(each.Second.PublishedPath)).Identity}",
            })]);
        }
    }

    private static List<Instance> InstancesOf(List<Step> steps) => steps.ConvertAll(step => step.Pair![step.Side]!);

    private static Func<Step, string> NamingOn(Replica replica) => step => replica.NameOf(step.Pair![replica.Side]!);

    private static Instance Landed(SyncFolder folder, Entry entry, FlagSet agreed) =>
        entry.Id == 0 ? Instance.Expected(folder, agreed) : new Instance(folder, entry, agreed);

    private static void Land(Step step, Entry entry) => step.Pair![step.Side] = Landed(step.Folder, entry, entry.Flags);

    /// <summary>
    /// Notes that a copy with some flags is about to be made, so that a crash cannot make it look new.
    /// </summary>
    private static void Expect(Step step, FlagSet flags)
    {
        var pair = step.Pair!;
        (pair[step.Side], pair.Folder) = (Instance.Expected(step.Folder, flags), step.Folder);
        pair[step.Side.Other] = pair.HereOn(step.Side.Other) is { } original
            ? original with { Agreed = flags }
            : Instance.Expected(step.Folder, flags);
    }

    /// <param name="replica">The side.</param>
    /// <param name="steps">Their messages are read.</param>
    /// <param name="readsAhead">Whether another thread may read it, since nothing else uses it meanwhile.</param>
    private IEnumerable<List<Carried>> Read(Replica replica, List<Step> steps, bool readsAhead)
    {
        if (steps is [])
            yield break;
        var (pairs, byId) =
            (steps.ConvertAll(step => step.Pair!), steps.ToDictionary(step => step.Pair![replica.Side]!.Entry.Id));
        var batches = readsAhead
            ? ReadAhead.From(cancel => replica.Read(pairs, cancel), whenIdle: () => { }, stopping.Graceful)
            : replica.Read(pairs, stopping.Graceful);
        foreach (var batch in batches)
        {
            using var held = batch;
            record.Read(batch);
            if (batch.Messages is not [])
                yield return [.. batch.Messages.Select(message => new Carried(byId[replica.IdOf(message)], message))];
        }
    }

    private void Store(Replica replica, List<Carried> batch, Func<Step, FlagSet> flagsOf)
    {
        var prints = batch.ConvertAll(each => each.Step.Pair!.Print is { } known
            ? known with { Digest = known.Digest ?? MessagePrint.DigestOf(each.Message) }
            : MessagePrint.Of(each.Message));
        var flags = batch.ConvertAll(each => flagsOf(each.Step));
        state.Commit(() =>
        {
            foreach (var (at, (step, message)) in batch.Index())
            {
                flags[at].SetOn(message);
                step.Pair!.Print = prints[at];
                Expect(step, flags[at]);
            }
        });

        var folder = batch[0].Step.Folder;
        var results = replica.Store(folder, batch.ConvertAll(each => each.Message), stopping.Immediate);
        record.Ended(batch.Select(each => each.Step), results, step =>
            batch.Find(each => each.Step == step)!.Message.Origin, Land);
        NoteRefusedKeywords(
            replica, folder, flags.Zip(results, (wanted, result) => wanted - (result.Entry?.Flags ?? wanted)));
    }

    private void Remove(Replica replica, List<Step> steps)
    {
        if (steps is [])
            return;
        steps = steps.ConvertAll(step => step with { Change = new(step.Pair![step.Side]!.Flags, default) });
        state.Commit(() =>
        {
            foreach (var step in steps.Where(step => IsJournaled && step.Pair!.Mark != PairMark.Leftover))
                state.Journal.Begin(step);
        });
        record.Ended(steps, replica.Remove(InstancesOf(steps), stopping.Immediate), NamingOn(replica), (step, _) =>
        {
            step.Pair![step.Side] = step.Pair[step.Side]! with { Presence = Presence.Gone };
            if (step.Pair.HereOn(step.Side.Other) is null)
                state.Drop(step.Pair);
        });
    }

    private void NoteRefusedKeywords(Replica replica, SyncFolder folder, IEnumerable<FlagSet> lacking)
    {
        if (lacking.Any(flags => !flags.IsEmpty))
            record.Notice($"{replica.NameOf(folder)}: it cannot hold some keywords, which stay on the other side only");
    }

    private sealed record Carried(Step Step, Message Message);
}
