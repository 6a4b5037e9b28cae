using Hato.Fetch.Endpoints;
using Hato.Fetch.Sync.Model;

namespace Hato.Fetch.Sync.Merging;

/// <summary>
/// Finds the folders that a side has renamed: one is missing, and most of its messages are in one that is new. Where
/// the other side cannot do the same in one step, its messages are moved instead.
/// </summary>
internal static class FolderRenames
{
    /// <summary>Each folder comes before those inside it.</summary>
    public static List<Step> Find(IReadOnlyList<SyncFolder> folders, IReadOnlyList<Pair> pairs, SyncOptions options)
    {
        var steps = new List<Step>();
        foreach (var side in Sides.Both.Where(side =>
            options.Direction.Reaches(side) && options.NewFolders.Reaches(side) && options.FolderRemovals.Reaches(side)))
        {
            foreach (var old in folders.Where(folder => IsLeft(folder, side)).OrderBy(folder => folder[side].Path.Count))
            {
                if (!steps.Exists(step => step.From == old) && FindSuccessor(old, side, pairs) is { } renamed
                    && WithChildren(old, renamed, side, folders) is { } family
                    && !family.Exists(each => steps.Exists(step => step.Folder == each.Folder)))
                {
                    steps.AddRange(family);
                }
            }
        }

        return steps;
    }

    private static bool IsLeft(SyncFolder folder, Side side) =>
        folder is { IsActive: true, IsInbox: false } && folder[side].Exists && folder[side.Other].IsMissing;

    private static bool IsNew(SyncFolder folder, Side side) =>
        folder is { IsActive: true, IsInbox: false } && folder[side].Address is null && folder[side.Other].Exists;

    private static bool IsWithin(FolderEnd inner, FolderEnd outer) =>
        inner.Path.Take(outer.Path.Count).SequenceEqual(outer.Path);

    private static SyncFolder? FindSuccessor(SyncFolder old, Side side, IReadOnlyList<Pair> pairs)
    {
        var places = pairs.Where(pair => pair.HereOn(side)?.Folder == old && pair[side.Other] is not null)
            .Select(pair => pair.HereOn(side.Other)?.Folder)
            .ToList();
        return places.OfType<SyncFolder>().CountBy(folder => folder)
            .FirstOrDefault(each => each.Value > places.Count / 2 && IsNew(each.Key, side)).Key;
    }

    /// <summary>Renaming a folder takes along those inside it, and so is right only if they were renamed too.</summary>
    private static List<Step>? WithChildren(
        SyncFolder old, SyncFolder renamed, Side side, IReadOnlyList<SyncFolder> folders)
    {
        var present = folders.Where(each => each[side].Exists).ToList();
        if (present.Exists(each => IsWithin(each[side], renamed[side])) || IsWithin(renamed[side], old[side]))
            return null;
        var steps = new List<Step>();
        foreach (var member in present.Where(each => IsWithin(each[side], old[side]))
            .OrderBy(each => each[side].Path.Count))
        {
            var name = renamed[side].Path.Concat(member[side].Path.Skip(old[side].Path.Count));
            var target = folders.FirstOrDefault(each => IsNew(each, side) && each[side].Path.SequenceEqual(name));
            if (target is null || !IsLeft(member, side))
                return null;

            steps.Add(new Step(StepKind.RenameFolder, side, target) { From = member });
        }

        return steps;
    }
}
