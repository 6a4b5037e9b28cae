using Hato.Import.Drafting;

namespace Hato.Import.Syncing;

/// <summary>What a sync carries, and which way.</summary>
internal sealed record SyncRules
{
    public Ways Direction { get; init; } = Ways.Both;

    public Ways Deletions { get; init; } = Ways.Both;

    public Ways NewFolders { get; init; } = Ways.Both;

    public Ways FolderRemovals { get; init; }

    /// <summary>The sides that really lose a message. On any other, a deletion only sets a flag.</summary>
    public Ways Removals { get; init; }

    /// <summary>Whether those sides also lose what their own reader has flagged as deleted.</summary>
    public bool Expunges { get; init; }

    /// <summary>The entries for all that is not as Hato has it anyway.</summary>
    public IEnumerable<Form> ToEntries()
    {
        if (Direction != Ways.Both)
            yield return Entry("direction", Direction);
        foreach (var (key, ways) in new[]
            { ("deletions", Deletions), ("new-folders", NewFolders), ("folder-removals", FolderRemovals) })
        {
            if ((ways & Direction) != Direction)
                yield return Entry(key, ways & Direction);
        }

        if (Expunges && Removals != Ways.None)
            yield return Form.Call("expunge?", Form.True);
        if ((~Removals & (Expunges && Removals != Ways.None ? Ways.Both : Deletions & Direction)) is not 0 and var kept)
        {
            yield return Form.Call(
                "keep-deleted", Form.Word(kept == Ways.Both ? "both" : kept == Ways.Pull ? "near" : "far"));
        }
    }

    private static Form Entry(string key, Ways ways) =>
        Form.Call(
            key, Form.Word(ways switch { Ways.Both => "both", Ways.Pull => "pull", Ways.Push => "push", _ => "none" }));
}
