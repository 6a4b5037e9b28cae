using System.Collections.Concurrent;
using Hato.Fetch.Endpoints;
using Hato.Fetch.Sync.Merging;
using Hato.Fetch.Sync.Model;
using Hato.Fetch.Sync.Replicas;
using Hato.Fetch.Sync.State;
using Hato.Mail;
using Hato.Mail.Imap;

namespace Hato.Fetch.Sync;

/// <summary>One look at both sides, which brings the state up to date with them. It changes neither.</summary>
internal sealed class Observation(
    SourcePlan source, SyncState state, ReplicaPair replicas, SyncSummary summary, CancellationToken cancel)
{
    private readonly SyncOptions options = source.Sync!;
    private readonly List<Pair> arrivals = [];
    private readonly List<Pair> departures = [];

    /// <summary>
    /// Whether a message or a folder has just gone, and not turned up elsewhere. One that is moved while the folders are
    /// looked at in turn may be seen in none of them.
    /// </summary>
    public bool FoundLosses => state.Folders.Any(folder => folder.IsUnreadable)
        || departures.Exists(pair => Sides.Both.Any(pair.IsDeletedOn));

    /// <summary>The directories in the near side that are other syncs' trees.</summary>
    public required IReadOnlySet<string> InnerTrees { get; init; }

    /// <summary>Whether to look into the folders that are set aside too.</summary>
    public bool FollowsLosses { get; init; }

    public void Run()
    {
        BindFolders();
        var changes = replicas.AskBoth(replica => replica.FindChanges(
            [.. state.Folders.Where(each => each.IsWatched && each[replica.Side].Exists).Select(
                each => MirrorOf(each, replica.Side))],
            cancel));
        foreach (var side in Sides.Both)
            Apply(side, changes[(int)side]);
        DescribeNewMail();
        MarkForFilter();
        state.LoadNamesakes(arrivals);

        var rewrites = Sides.Both.Any(side => replicas[side].Quirks?.RewritesMail == true);
        new Reconciler(state, new ContentMatcher(FindDigests, rewrites), replicas.IsServer).Run();
        LoadWhatThePlanNeeds();
        state.Commit();
        summary.Notices.UnionWith(Sides.Both.SelectMany(side => replicas[side].Notices));
    }

    private Mirror MirrorOf(SyncFolder folder, Side side) => new(state, folder, side);

    private void BindFolders()
    {
        var listed = replicas.AskBoth(replica => replica.ListFolders(cancel));
        if (listed[(int)Side.Near] is [] && options.Restored is []
            && state.Folders.Any(each => each[Side.Near].Address is not null))
        {
            throw new MailException(
                $"{replicas[Side.Near].Name}: all its folders are missing, so nothing was synced; if its disk is not "
                + "mounted, mount it; to copy all its mail back, run again with --restore '*'");
        }

        state.ForgetUnsyncedFolders();
        var binding = new FolderBinding(state, new FolderNaming(source.Renamings, options.Flatten));
        foreach (var side in Sides.Both)
            binding.Bind(side, listed[(int)side]);
        binding.NameNewEnds();

        var patterns = ((Endpoint.Imap)source.Endpoint).Mailboxes ?? MailboxPatterns.All;
        foreach (var folder in state.Folders)
        {
            folder.IsSelected = patterns.Included.Any(folder.Fits) && !patterns.Excepted.Any(folder.Fits)
                && !IsInInnerTree(folder);
            (folder.IsWatched, folder.IsUnreadable) = (folder.IsSelected || (FollowsLosses && folder.IsSetAside), false);
        }

        var named = patterns.Included.Concat(options.Restored);
        foreach (var name in named.Where(name => !state.Folders.Any(folder => folder.Fits(name))))
            summary.AddError($"{replicas[Side.Far].Name}/{name}: there is no such mailbox");
    }

    private bool IsInInnerTree(SyncFolder folder)
    {
        var place = $"{folder[Side.Near].Address ?? folder.Name}/";
        if (folder.HasBeenSynced || !InnerTrees.Any(tree => OtherSyncs.PathWithin(tree, place) is not null))
            return false;
        if (folder[Side.Far].Exists)
        {
            summary.AddError(
                $"{replicas[Side.Far].NameOf(folder)}: it was not synced, since {folder.Name} is in the tree of another "
                + "account; --map can give it another name");
        }

        return true;
    }

    private void Apply(Side side, Dictionary<SyncFolder, FolderChanges> found)
    {
        foreach (var folder in state.Folders.Where(folder => folder.IsSelected && folder[side].IsMissing))
        {
            state.LoadAll(folder);
            found[folder] = new FolderChanges(folder[side].Generation, null) { Gone = MirrorOf(folder, side).Ids() };
        }

        foreach (var (folder, changes) in found)
        {
            if (changes.IsRenewed)
                Renew(folder, side);
            else if (folder[side].Generation is not null)
                state.Load(folder, side, changes.Entries.Select(entry => entry.Id).Concat(changes.Gone));
        }

        // One that has gone and come back is known again by its id.
        var known = state.Pairs.Where(pair => pair[side] is { Entry.Id: > 0 })
            .OrderBy(pair => pair[side]!.Presence)
            .DistinctBy(pair => (pair[side]!.Folder, pair[side]!.Entry.Id))
            .ToDictionary(pair => (pair[side]!.Folder, pair[side]!.Entry.Id));
        foreach (var (folder, changes) in found)
        {
            if (changes.Failure is { } failure)
            {
                folder.IsUnreadable = true;
                if (folder.IsSelected)
                    summary.AddError(failure);
                continue;
            }

            folder[side] = folder[side] with { Generation = changes.Generation, Stamp = changes.Stamp };
            foreach (var entry in side == Side.Far ? [.. changes.Entries.OrderBy(entry => entry.Id)] : changes.Entries)
                NoteEntry(known.GetValueOrDefault((folder, entry.Id)), folder, side, entry);
            foreach (var pair in changes.Gone.Select(id => known.GetValueOrDefault((folder, id))).OfType<Pair>())
            {
                pair[side] = pair[side]! with { Presence = Presence.Gone };
                departures.Add(pair);
            }
        }
    }

    private void Renew(SyncFolder folder, Side side)
    {
        summary.Notices.Add(
            $"{replicas[side].NameOf(folder)}: its UIDVALIDITY has changed, so its messages are matched by content");
        state.LoadAll(folder);
        foreach (var pair in state.Pairs.Where(pair => pair[side]?.Folder == folder))
            pair[side] = Instance.Expected(folder, pair[side]!.Agreed);
    }

    private void NoteEntry(Pair? pair, SyncFolder folder, Side side, Entry entry)
    {
        if (pair is null)
            arrivals.Add(pair = state.Add(folder));
        pair[side] = new Instance(folder, entry, pair[side]?.Agreed ?? entry.Flags);
    }

    private void DescribeNewMail()
    {
        var (failures, undescribed) =
            (new ConcurrentQueue<Omission>(), state.Pairs.Where(pair => pair.Print is null).ToList());
        var prints = replicas.AskBoth(replica => replica.Describe(
            [.. undescribed.Select(pair => pair.HereOn(replica.Side)).OfType<Instance>().Where(
                each => each.Folder.IsInSight)],
            failures.Enqueue,
            cancel));
        foreach (var pair in undescribed)
        {
            pair.Print = Sides.Both.Select(
                side => pair[side] is { } instance ? prints[(int)side].GetValueOrDefault(instance) : null)
                .FirstOrDefault(print => print is not null);
        }

        foreach (var failure in failures)
            summary.Failures.Add(failure);
    }

    /// <summary>What the filter has put in the place of a message, with an edit, is not new.</summary>
    private void MarkForFilter()
    {
        var replaced = departures.Where(pair => pair.Mark == PairMark.ToSort).Select(
            pair => pair.Print?.Key).ToHashSet();
        foreach (var pair in arrivals.Where(pair => pair.Folder.IsInbox && !replaced.Contains(pair.Print?.Key)))
            pair.Mark = PairMark.ToSort;
        foreach (var pair in state.Pairs.Where(pair => pair.Mark == PairMark.ToSort))
            pair.Mark = options.Filter is not null && pair.Folder.IsInbox ? PairMark.ToSort : PairMark.None;
    }

    private void FindDigests(List<Pair> pairs)
    {
        var groups =
            from pair in pairs
            let side = pair.HereOn(Side.Near) is null ? Side.Far : Side.Near
            where pair.HereOn(side) is not null
            group pair by (Side: side, pair[side]!.Folder);
        foreach (var group in groups)
        {
            var replica = replicas[group.Key.Side];
            var byId = group.ToDictionary(pair => pair[replica.Side]!.Entry.Id);
            foreach (var message in MessageBatch.Each(replica.Read([.. group], cancel)))
            {
                var pair = byId[replica.IdOf(message)];
                pair.Print = pair.Print! with { Digest = MessagePrint.DigestOf(message) };
            }
        }
    }

    private void LoadWhatThePlanNeeds()
    {
        // One more than have gone shows whether any is left.
        foreach (var side in Sides.Both)
        {
            foreach (var (folder, count) in state.Pairs.Where(pair => pair[side]?.Presence == Presence.Gone)
                .CountBy(pair => pair[side]!.Folder).ToList())
            {
                state.LoadSome(folder, side, count + 1);
            }
        }

        if (options.MostMessages is not { } most)
            return;
        foreach (var folder in state.Pairs.Where(pair => pair.IsNewOn(Side.Far)).Select(pair => pair.Folder).ToHashSet())
            state.LoadNewest(folder, most);
    }
}
