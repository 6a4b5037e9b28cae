using System.Text;
using Hato.Configuration;
using Hato.Filtering.Language;
using Hato.Filtering.Verdicts;
using Hato.Mail;
using Hato.Mail.Files;
using Hato.Mail.Stores;
using Hato.Mail.Stores.Maildir;
using Hato.Mail.Stores.Trees;

namespace Hato.Delivery.Folders;

/// <summary>Turns the folder names that filters give into folders.</summary>
internal sealed class MailDirectory
{
    private const int LongestName = 1024;
    private const int MostLevels = 32;

    // Leaves room in the file system's 255 bytes for the names of a lock and a journal.
    private const int LongestPartBytes = 230;

    private readonly MailSettings settings;
    private readonly FolderFormat formatOfNewDefault;

    public MailDirectory(MailSettings settings)
    {
        this.settings = settings;
        Root = Path.TrimEndingDirectorySeparator(
            Path.GetFullPath(settings.ExpandHome(settings.MailDirectory ?? "~/Mail")));

        var spool = settings is { DefaultFolder: null, MailDirectory: null } ? FindSpool(settings) : null;
        DefaultFolder = spool ?? PathOf(settings.DefaultFolder ?? "inbox");
        formatOfNewDefault = spool is null ? settings.DefaultFormat : FolderFormat.Mbox;
    }

    public string Root { get; }

    /// <summary>The absolute path of the folder for mail that goes nowhere else.</summary>
    public string DefaultFolder { get; }

    /// <summary>The root, whichever way it was spelled.</summary>
    public string Key => field ??= FileSystem.RealPath(Root);

    public LocalFolder OpenDefault() => LocalStores.OpenDestination(DefaultFolder, formatOfNewDefault);

    /// <summary>Where a filter's mail can be expected: under the root, and in the default folder.</summary>
    public IEnumerable<MessageSource> ListFolders()
    {
        var tree = FileSystem.IsDirectory(Root) ? new TreeScan(Root, ScanDepth.Folders).Branches : [];
        return tree.Select(branch => branch.Source).Concat(LocalStores.FindFolder(DefaultFolder) is { } usual ? [usual] : []);
    }

    /// <summary>The folders at an absolute name and under it.</summary>
    public IEnumerable<MessageSource> ListFoldersAt(string name) => PathOf(name) is var path && FileSystem.IsDirectory(path)
        ? new TreeScan(path, ScanDepth.Folders).Branches.Select(branch => branch.Source)
        : LocalStores.FindFolder(path) is { } folder ? [folder] : [];

    /// <summary>Whether a store is one of those.</summary>
    public bool Contains(string? key) => IsUnderRoot(key) || key == FileSystem.RealPath(DefaultFolder);

    public bool IsUnderRoot(string? key) => $"{key}/".StartsWith($"{Key}/", StringComparison.Ordinal);

    /// <summary>What tells duplicates in the mail of one source.</summary>
    public DuplicateScope ScopeFor(string? sourceKey, Holdings holdings, CancellationToken cancel) => new(
        Path.GetRelativePath(FileSystem.RealPath(settings.Home), Key) is var inside and not ['.', '.', ..] ? inside : Key,
        message => holdings.FindNamesakes(message, cancel).Select(copy => copy.Digest))
    {
        IsResorting = Contains(sourceKey),
    };

    /// <summary>Opens a folder by a name that may have come from a message.</summary>
    /// <param name="name">Relative to the mail directory, or absolute.</param>
    /// <param name="mayLeave">
    /// Tells whether an absolute name outside the mail directory is the user's own choice.
    /// </param>
    /// <exception cref="MailException">The name is not a safe one, or what it names is not a folder.</exception>
    public LocalFolder Open(string name, Func<string, bool> mayLeave)
    {
        if (name == DefaultFolder)
            return OpenDefault();
        return FindFault(name, mayLeave) is { } fault
            ? throw new MailException(fault)
            : LocalStores.OpenDestination(PathOf(name), settings.DefaultFormat);
    }

    public bool Exists(string name) => FindFault(name, _ => true) is null && Path.Exists(PathOf(name));

    /// <summary>A folder's name for the user: relative to the mail directory if it is inside.</summary>
    public string NameOf(LocalFolder folder) => IsInside(folder.Path) ? folder.Path[(Root.Length + 1)..] : folder.Path;

    private static string? FindSpool(MailSettings settings) =>
        settings.Spool is { Length: > 0 } chosen ? Path.GetFullPath(chosen)
        : settings.SystemSpool is { } system && FileSystem.IsWritable(system) ? system
        : null;

    /// <summary>One spelling for each place, but with the trailing "/" or "/." that chooses a format.</summary>
    private string PathOf(string name)
    {
        var path = Filing.IsAbsolute(name) ? settings.ExpandHome(name) : $"{Root}/{name}";
        while (path.Replace("/./", "/").Replace("//", "/") is var shorter && shorter != path)
            path = shorter;
        return path;
    }

    private bool IsInside(string path) => path.StartsWith($"{Root}/", StringComparison.Ordinal);

    private string? FindFault(string name, Func<string, bool> mayLeave)
    {
        if (name.Length > LongestName)
            return $"a folder's name may have {LongestName} characters at most";
        if (name.Any(Printable.IsUnsafe))
            return "a folder's name cannot hold control characters";
        if (name is ['~', not '/', ..])
            return "another user's home cannot be named with ~";

        var path = PathOf(name);
        var isInside = IsInside(path);
        var parts = path[(isInside ? Root.Length : 0)..].Split('/', StringSplitOptions.RemoveEmptyEntries)
            .Where(part => part != ".")
            .ToList();
        if (parts.Contains(".."))
            return "a folder's name cannot hold \"..\"";
        if (!isInside && !mayLeave(name))
            return "a folder outside the mail directory must be spelled out in the filter";
        if (parts is [] || parts[^1].Trim() == "")
            return "a folder's name cannot be empty";
        if (parts.Count > MostLevels || parts.Exists(part => Encoding.UTF8.GetByteCount(part) > LongestPartBytes))
            return $"a folder's name may have {MostLevels} levels of {LongestPartBytes} bytes at most";

        // These would be taken for a part of another folder.
        var isInMaildir = parts.Count > 1 || MaildirFolder.IsAt(Root);
        var isMaildirPart = isInside && isInMaildir && MaildirFolder.Subdirectories.Contains(parts[^1]);
        return isMaildirPart || parts.Exists(IsBookkeeping) ? "that name is reserved for a folder's own files" : null;
    }

    private static bool IsBookkeeping(string name) =>
        name.EndsWith(".lock", StringComparison.Ordinal) || name == ".mh_sequences" || name.Contains(".hato-");
}
