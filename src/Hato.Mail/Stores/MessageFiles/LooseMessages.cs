using Hato.Mail.Files;

namespace Hato.Mail.Stores.MessageFiles;

/// <summary>
/// Files of one message each that make no maildir or MH folder: .eml files, or Apple Mail's own store.
/// </summary>
/// <param name="directory">Where they are, at whatever depth.</param>
/// <param name="files">Their paths.</param>
internal sealed class LooseMessages(string directory, IReadOnlyList<string> files) : MessageSource, IMessageFiles
{
    private const int MostAppleLevels = 10;

    public override string Name => directory;

    public bool ReusesNames => false;

    // Not the directory's own key, which it keeps for the maildir or MH folder that it may also be.
    internal override string Key => $"{FileName.Spell(FileSystem.RealPath(directory))}/";

    public static bool IsAppleMailbox(string name) =>
        name.EndsWith(".mbox", StringComparison.OrdinalIgnoreCase)
        || name.EndsWith(".imapmbox", StringComparison.OrdinalIgnoreCase);

    /// <summary>A mailbox that Apple Mail keeps, as NAME.mbox/ID/Data/1/2/Messages/21000.emlx; or null.</summary>
    public static LooseMessages? FindApple(string directory) =>
        IsAppleMailbox(directory) && AppleFiles(directory, 0).ToList() is [_, ..] files ? new(directory, files) : null;

    public List<FolderEntry> List(LockWait wait) =>
    [
        .. files.Where(file => FileSystem.TryStatus(file, follows: false) is not null)
            .OrderBy(file => Path.GetFileName(file).TakeWhile(char.IsAsciiDigit).Count())
            .ThenBy(Path.GetFileName, StringComparer.Ordinal)
            .Select(file => FolderEntry.Loose(file, Path.GetRelativePath(directory, file))),
    ];

    public void Forget(IReadOnlyList<FolderEntry> removed, LockWait wait)
    {
    }

    internal override SourceView Open(CancellationToken cancel) => new DirectoryView(this, List(default));

    internal override StoreIndex Index(CancellationToken cancel) => DirectoryView.Index(this, cancel);

    private static IEnumerable<string> AppleFiles(string directory, int depth) => FileSystem.List(directory)
        .Where(entry => !entry.IsHidden)
        .SelectMany(entry => !entry.IsDirectory ? AppleMessage.IsNamedAsOne(entry.Name) ? [entry.Path] : []
            : IsAppleMailbox(entry.Name) || entry.Name == "Attachments" || depth == MostAppleLevels ? []
            : AppleFiles(entry.Path, depth + 1));
}
