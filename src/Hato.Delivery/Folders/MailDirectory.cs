using Hato.Configuration;
using Hato.Delivery.Destinations;
using Hato.Delivery.Junk;
using Hato.Filtering.Language;
using Hato.Filtering.Verdicts;
using Hato.Mail;
using Hato.Mail.Files;
using Hato.Mail.Imap;
using Hato.Mail.Network;
using Hato.Mail.Stores;
using Hato.Mail.Stores.Maildir;
using Hato.Mail.Stores.Opening;
using Hato.Mail.Stores.Trees;

namespace Hato.Delivery.Folders;

/// <summary>
/// Turns the folder names that filters give into folders: those of a tree, the default folder, and absolute paths.
/// </summary>
internal sealed class MailDirectory : IDisposable
{
    private readonly MailSettings settings;
    private readonly FolderTree tree;
    private readonly string? spool;
    private readonly ImapConnection? owned;

    /// <param name="settings">Whose it is.</param>
    /// <param name="connection">A login to its account that is to be used, in place of one of its own.</param>
    public MailDirectory(MailSettings settings, ImapConnection? connection = null)
    {
        this.settings = settings;
        if (settings.MailAccount is { } account)
        {
            tree = new ImapTree(connection ?? (owned = new ImapConnection(account)), settings.MailDirectory);
            return;
        }

        var root = Path.GetFullPath(settings.ExpandHome(settings.MailDirectory ?? "~/Mail"));
        tree = new LocalTree(root.TrimEnd('/') is [_, ..] bare ? bare : root, settings.DefaultFormat,
            settings.DemandedFormat, settings.DemandedLayout);
        spool = settings is { DefaultFolder: null, MailDirectory: null } ? FindSpool(settings) : null;
    }

    /// <summary>The same whichever way it was spelled.</summary>
    public string Key => tree.Key;

    /// <summary>The name that filters have for the default folder: its path, if it is on this machine.</summary>
    public string DefaultFolder => field ??= spool ?? (settings.DefaultFolder, tree) switch
    {
        ({ } name, _) when Filing.IsAbsolute(name) => PathOf(name),
        (var name, LocalTree) => PathOf(name ?? "inbox"),
        (var name, _) => name ?? Branch.Inbox,
    };

    public IReadOnlyCollection<string> Notices => (tree as LocalTree)?.Notices ?? [];

    private string Root => tree.Name;

    /// <summary>Whether it is there. If it is an account, this logs in.</summary>
    public bool Reach(CancellationToken cancel) => tree is LocalTree ? Path.Exists(Root) : tree.List(cancel) is not null;

    public void Refresh() => (tree as LocalTree)?.Refresh();

    public void Create() => SyncBarrier.Around(barrier => (tree as LocalTree)?.Create(barrier));

    public StoreDestination OpenDefault(CancellationToken cancel = default) => ToDestination(
        spool is not null ? LocalStores.OpenDestination(spool, FolderFormat.Mbox)
        : settings.DefaultFolder is { } name ? Locate(name, cancel)
        : tree.OpenInbox(cancel));

    /// <summary>Opens a folder by a name that may have come from a message.</summary>
    /// <param name="name">Relative to the mail directory, or absolute.</param>
    /// <param name="mayLeave">Tells whether an absolute name outside it is the user's own choice.</param>
    /// <param name="cancel">Ends a wait for its server.</param>
    /// <exception cref="MailException">The name is not a safe one, or what it names is not a folder.</exception>
    public StoreDestination Open(string name, Func<string, bool> mayLeave, CancellationToken cancel = default) =>
        name == DefaultFolder ? OpenDefault(cancel)
        : FindFault(name, mayLeave) is { } fault ? throw new MailException(fault)
        : ToDestination(Locate(name, cancel));

    /// <summary>The folder with a key, or null if there is none such.</summary>
    public StoreDestination? OpenPlace(string key) =>
        key is ['/', ..] ? LocalStores.FindFolder(key) is { } folder ? new FolderDestination(folder) : null
        : tree is ImapTree { Connection: var server } account
            && key.StartsWith($"{server.Account.Key}/", StringComparison.Ordinal)
            ? ToDestination(account.At(key[(server.Account.Key.Length + 1)..]))
        : null;

    /// <summary>
    /// The source, if it is one of the account's mailboxes. Mail that a filter has no folder for then stays in it, or
    /// sorting Sent would empty that into INBOX.
    /// </summary>
    public StoreDestination? FindInPlace(string? sourceKey) =>
        tree is ImapTree && settings.DefaultFolder is null && IsUnderRoot(sourceKey) ? OpenPlace(sourceKey!) : null;

    public bool Exists(string name)
    {
        try
        {
            return FindFault(name, _ => true) is null && ((IsLocal(name) && Path.Exists(PathOf(name)))
                || ToDestination(Locate(name, default)).FindGeneration(default) is not null);
        }
        catch (MailException failure) when (failure is not ServerUnavailableException)
        {
            return false;
        }
    }

    /// <summary>The name of the folder that has a use such as "Junk", or null if none has.</summary>
    public string? FindSpecial(string use) =>
        Enum.TryParse<SpecialUse>(use, ignoreCase: true, out var wanted) && tree.FindByUse(wanted, default) is { } found
            ? string.Join('/', found.Path)
            : null;

    /// <summary>Where a filter's mail can be expected: in the tree, and in the default folder.</summary>
    public IEnumerable<MessageSource> ListFolders(CancellationToken cancel) =>
        ListBranches(cancel).Select(branch => branch.Source);

    public IEnumerable<Branch> ListBranches(CancellationToken cancel)
    {
        var usual = DefaultFolder is ['/', ..] ? LocalStores.FindFolder(DefaultFolder) : null;
        return tree.List(cancel).Concat(usual is null ? [] : [new Branch([], usual)]);
    }

    public void NoteFilings(IEnumerable<PendingCopy> copies) =>
        JunkRecords.NoteFilings(settings, copies.Select(copy => (copy.Message, copy.Folder.Key)));

    /// <summary>The folders at an absolute name and under it.</summary>
    public IEnumerable<MessageSource> ListFoldersAt(string name) => FileSystem.IsDirectory(PathOf(name))
        ? new TreeScan(PathOf(name), ScanDepth.Folders).Branches.Select(branch => branch.Source)
        : LocalStores.FindFolder(PathOf(name)) is { } folder ? [folder] : [];

    /// <summary>Whether a store is in the tree, or is the default folder.</summary>
    public bool Contains(string? key) =>
        IsUnderRoot(key) || (DefaultFolder is ['/', ..] && key == FileSystem.RealPath(DefaultFolder));

    public bool IsUnderRoot(string? key) => $"{key}/".StartsWith($"{Key}/", StringComparison.Ordinal);

    /// <summary>Whether a store is a mailbox of the account that the tree is in.</summary>
    public bool SharesAccountWith(MessageSource store) =>
        store is ImapMailbox mailbox && mailbox.Connection.Account.Key == settings.MailAccount?.Key;

    /// <summary>The key that a store has here. A mailbox's name can be spelled in several ways.</summary>
    public string? KeyOf(MessageSource store, CancellationToken cancel) =>
        SharesAccountWith(store) ? ((ImapTree)tree).Respell((ImapMailbox)store, cancel).Key : store.Key;

    /// <summary>A folder's name for the user: relative to the mail directory if it is inside.</summary>
    public string NameOf(StoreDestination folder) => folder.Store switch
    {
        ImapMailbox mailbox => mailbox.Path,
        _ when folder.Name == Root => Branch.Inbox,
        _ when !IsInside(folder.Name) => folder.Name,
        MaildirFolder when folder.Name[(Root.Length + 1)..] is ['.', ..] name && !name.Contains('/') =>
            string.Join('/', FolderNames.FromMaildirPlusPlus(name)),
        _ => folder.Name[(Root.Length + 1)..],
    };

    /// <summary>What tells duplicates in the mail of one source.</summary>
    public DuplicateScope ScopeFor(string? sourceKey, Holdings holdings, CancellationToken cancel)
    {
        var fromHome = tree is LocalTree ? Path.GetRelativePath(FileSystem.RealPath(settings.Home), Key) : Key;
        return new(
            fromHome is ['.', '.', ..] ? Key : fromHome,
            message => holdings.FindNamesakes(message, cancel).Select(copy => copy.Digest))
        {
            IsResorting = Contains(sourceKey),
        };
    }

    public void Dispose() => owned?.Dispose();

    private static string? FindSpool(MailSettings settings) =>
        settings.Spool is { Length: > 0 } chosen ? Path.GetFullPath(chosen)
        : settings.SystemSpool is { } system && FileSystem.IsWritable(system) ? system
        : null;

    private static StoreDestination ToDestination(MessageSource folder) =>
        folder is ImapMailbox mailbox ? new ImapDestination(mailbox) : new FolderDestination((LocalFolder)folder);

    private MessageSource Locate(string name, CancellationToken cancel) =>
        !IsLocal(name) ? tree.Open(name, cancel)
        : !Filing.IsAbsolute(name) && IsInside(PathOf(name)) ? tree.Open(PathOf(name)[(Root.Length + 1)..], cancel)
        : LocalStores.OpenDestination(PathOf(name), settings.DefaultFormat);

    private bool IsLocal(string name) => tree is LocalTree || Filing.IsAbsolute(name);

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
        if (!IsLocal(name))
            return FolderNameRules.FindFault(name, name, isAllowed: true);

        var path = PathOf(name);
        return FolderNameRules.FindFault(
            name, IsInside(path) ? path[Root.Length..] : path, IsInside(path) || mayLeave(name))
            ?? FolderNameRules.FindClash(path, Root);
    }
}
