using Hato.Fetch.Sync.Model;
using Hato.Fetch.Sync.State;
using Hato.Mail.Stores.Trees;

namespace Hato.Fetch.Sync.Merging;

/// <summary>Finds each listed folder's counterpart on the other side. Two that were once bound stay so.</summary>
internal sealed class FolderBinding(SyncState state, FolderNaming naming)
{
    private readonly Dictionary<SyncFolder, SpecialUse?> uses = [];

    public void Bind(Side side, List<ListedFolder> listed)
    {
        var byAddress = listed.ToDictionary(each => each.Address);
        foreach (var folder in state.Folders)
        {
            var own = folder[side].Address is { } address && byAddress.Remove(address, out var found) ? found : null;
            folder[side] = folder[side] with { Exists = own is not null };
            NoteUse(folder, own);
        }

        var unbound = listed.FindAll(each => byAddress.ContainsKey(each.Address));
        if (unbound is [])
            return;
        BindBy(side, unbound, _ => true, folder => Exactly(WantedName(folder, side)), each => Exactly(each.Path));
        BindBy(side, unbound, IsNew, folder => FolderNaming.Loosely(WantedName(folder, side)), each =>
            FolderNaming.Loosely(each.Path));
        BindBy(side, unbound, IsNew, folder => uses.GetValueOrDefault(folder)?.ToString(), each =>
            UseOf(each)?.ToString());
        foreach (var each in unbound)
        {
            var own = new FolderEnd(each.Path) { Address = each.Address, Exists = true };
            var other = new FolderEnd(naming.NameOn(side.Other, each.Path));
            NoteUse(side == Side.Far ? state.AddFolder(own, other) : state.AddFolder(other, own), each);
        }

        bool IsNew(SyncFolder folder) => folder[side].Address is null && folder[side.Other].Address is not null;
    }

    /// <summary>Gives each end that is yet to be made the name that the options now call for.</summary>
    public void NameNewEnds()
    {
        foreach (var folder in state.Folders)
        {
            foreach (var side in Sides.Both.Where(side => folder[side].Address is null && folder[side.Other].Exists))
            {
                if (WantedName(folder, side) is var name && !name.SequenceEqual(folder[side].Path))
                    folder[side] = new FolderEnd(name);
            }
        }
    }

    private static string Exactly(IReadOnlyList<string> path) => string.Join('\0', path);

    private static SpecialUse? UseOf(ListedFolder folder) => folder.Use ?? SpecialUses.Guess(folder.Path);

    private void NoteUse(SyncFolder folder, ListedFolder? listed)
    {
        // A name that the user has chosen for it comes before its use.
        if (listed is not null && !naming.IsRenamed(folder[Side.Far].Path))
            uses[folder] = UseOf(listed);
    }

    private IReadOnlyList<string> WantedName(SyncFolder folder, Side side) =>
        naming.NameOn(side, folder[side.Other].Path);

    private void BindBy(
        Side side, List<ListedFolder> unbound, Func<SyncFolder, bool> isOpen, Func<SyncFolder, string?> wanted,
        Func<ListedFolder, string?> offered)
    {
        var byName = unbound.ToLookup(offered);
        foreach (var folder in state.Folders.Where(folder => !folder[side].Exists && isOpen(folder))
            .OrderBy(folder => !folder[side.Other].Exists))
        {
            if (wanted(folder) is not { } name || byName[name].FirstOrDefault(unbound.Contains) is not { } found)
                continue;
            unbound.Remove(found);
            folder[side] = folder[side] with { Path = found.Path, Address = found.Address, Stamp = null, Exists = true };
            NoteUse(folder, found);
        }
    }
}
