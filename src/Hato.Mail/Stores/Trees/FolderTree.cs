namespace Hato.Mail.Stores.Trees;

/// <summary>
/// Folders by name, wherever they are and however they are laid out. Opening a folder does not create it.
/// </summary>
internal abstract class FolderTree
{
    private IReadOnlyList<Branch>? listed;

    /// <summary>What the user knows it as.</summary>
    public abstract string Name { get; }

    /// <summary>The same for every spelling of it. Its folders' keys start with this.</summary>
    public abstract string Key { get; }

    /// <summary>The folders that it has now.</summary>
    public abstract IReadOnlyList<Branch> List(CancellationToken cancel);

    /// <summary>
    /// As it was at first, so that a folder which this run creates does not change where later mail goes.
    /// </summary>
    public IReadOnlyList<Branch> Listed(CancellationToken cancel) => listed ??= List(cancel);

    public abstract MessageSource OpenInbox(CancellationToken cancel);

    /// <summary>The folder that a person means by a name with slashes between its levels.</summary>
    public abstract MessageSource Open(string name, CancellationToken cancel);

    /// <summary>The folder with the name that another tree's has.</summary>
    public abstract MessageSource Open(Branch branch, CancellationToken cancel);

    /// <summary>
    /// Another tree's folder under the name that it has here: its own, or else that of its special use.
    /// </summary>
    public Branch Match(Branch branch, CancellationToken cancel) =>
        (branch.Use ?? SpecialUses.Guess(branch.Path)) is { } use && !Has(branch.Path, cancel)
            && FindByUse(use, cancel) is { } found
            ? branch with { Path = found.Path, Suffix = found.Suffix }
            : branch;

    /// <summary>
    /// The levels of a name as a server's users write it. Scripts from servers that keep everything under INBOX start
    /// each name with that, and Junk is whichever folder has that use. A folder that really has the name comes first.
    /// </summary>
    protected IReadOnlyList<string> Interpret(string name, char separator, CancellationToken cancel)
    {
        var path = name.Split(['/', separator], StringSplitOptions.RemoveEmptyEntries);
        if (path is [var first, ..] && first.StartsWith($"{Branch.Inbox}.", StringComparison.OrdinalIgnoreCase)
            && !Has(path, cancel))
        {
            path = name.Split(['/', '.', separator], StringSplitOptions.RemoveEmptyEntries);
        }

        if (path is [var top, _, ..] && top.Equals(Branch.Inbox, StringComparison.OrdinalIgnoreCase))
            path = Has([Branch.Inbox, .. path[1..]], cancel) ? [Branch.Inbox, .. path[1..]] : path[1..];
        return SpecialUses.Named(path) is { } use && !Has(path, cancel) && FindByUse(use, cancel) is { } found
            ? found.Path
            : path;
    }

    protected void NoteFolders(IReadOnlyList<Branch>? folders) => listed = folders;

    private bool Has(IReadOnlyList<string> path, CancellationToken cancel) =>
        Listed(cancel).Any(branch => branch.Path.SequenceEqual(path));

    public Branch? FindByUse(SpecialUse use, CancellationToken cancel) =>
        Listed(cancel).FirstOrDefault(branch => branch.Use == use)
        ?? Listed(cancel).FirstOrDefault(branch => SpecialUses.Named(branch.Path) == use)
        ?? Listed(cancel).FirstOrDefault(branch => SpecialUses.Guess(branch.Path) == use);
}
