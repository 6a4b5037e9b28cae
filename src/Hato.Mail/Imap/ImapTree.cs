using Hato.Mail.Stores.Trees;
using MailKit;
using MailKit.Net.Imap;

namespace Hato.Mail.Imap;

/// <summary>An account's mailboxes as a tree of names, whatever separator and prefix its server uses.</summary>
/// <param name="connection">The account.</param>
/// <param name="top">The mailbox that stands for its root and its inbox, if it is not the whole account.</param>
internal sealed class ImapTree(ImapConnection connection, string? top = null) : FolderTree
{
    private static readonly (FolderAttributes Attribute, SpecialUse Use)[] Uses =
    [
        (FolderAttributes.Archive, SpecialUse.Archive), (FolderAttributes.Drafts, SpecialUse.Drafts),
        (FolderAttributes.Junk, SpecialUse.Junk), (FolderAttributes.Sent, SpecialUse.Sent),
        (FolderAttributes.Trash, SpecialUse.Trash),
    ];

    public override string Name => top is null ? $"{connection.Account}" : $"{connection.Account}/{top}";

    public override string Key => top is null ? connection.Account.Key : $"{connection.Account.Key}/{top}";

    public ImapConnection Connection => connection;

    /// <summary>Where the user's own mailboxes are: at the top, or on Courier and Cyrus under INBOX.</summary>
    public static FolderNamespace TopOf(ImapClient client) => client.PersonalNamespaces.Count > 0
        ? client.PersonalNamespaces[0]
        : throw new NotSupportedException("the server has no place for the user's own mailboxes");

    /// <summary>Leaves out the views of other mailboxes' mail, such as Gmail's All Mail.</summary>
    public override IReadOnlyList<Branch> List(CancellationToken cancel) => connection.Persist(Name, client =>
    {
        const FolderAttributes views = FolderAttributes.All | FolderAttributes.Flagged | FolderAttributes.Important;
        var folders = ((RawImapClient)client).Listed.Prepend(client.Inbox)
            .DistinctBy(folder => folder.FullName)
            .Where(folder => ImapMailbox.CanHoldMail(folder) && (folder.Attributes & views) == 0);
        return FromTop(
            client, folders.Select(
                folder => ToBranch(client, folder) with { Source = Respell(client, folder.FullName) }));
    }, cancel);

    /// <summary>
    /// All that can hold mail, as they are now, with those of other users that some patterns start with.
    /// </summary>
    public List<Branch> ListAfresh(MailboxPatterns patterns, CancellationToken cancel) => connection.Persist(
        Name,
        client => FromTop(
            client, ListAll(client, patterns).Where(ImapMailbox.CanHoldMail).Select(each => ToBranch(client, each))),
        cancel);

    /// <summary>The mailbox at a path with slashes between its levels, which need not exist.</summary>
    public ImapMailbox At(string path) => new(connection, path)
    {
        Substitute = path.Contains('.') ? new(connection, path.Replace('.', '_')) : null,
    };

    public override ImapMailbox OpenInbox(CancellationToken cancel) => Open([], cancel);

    public override ImapMailbox Open(string name, CancellationToken cancel) =>
        name.AsSpan().ContainsAny('*', '%') || name is ['#', ..]
            ? throw new MailException("a mailbox's name cannot hold * or %, or start with #")
            : Open(Interpret(name, connection.Persist(Name, ImapMailbox.SeparatorOf, cancel), cancel), cancel);

    /// <summary>One of the account's mailboxes as this tree spells it, and so with the key that it has here.</summary>
    public ImapMailbox Respell(ImapMailbox mailbox, CancellationToken cancel) => connection.Persist(
        Name, client => Respell(client, ImapMailbox.Find(client, mailbox.Path)?.FullName ?? mailbox.Path), cancel);

    /// <summary>The mailboxes that fit some patterns and can hold mail, INBOX first.</summary>
    /// <exception cref="MailException">A name or pattern fits no mailbox at all.</exception>
    public List<Branch> List(MailboxPatterns patterns, CancellationToken cancel) => connection.Persist(Name, client =>
    {
        var separator = ImapMailbox.SeparatorOf(client);
        var all = ListAll(client, patterns);
        if (patterns.Included.FirstOrDefault(pattern => !all.Exists(folder => Fits(pattern, folder))) is { } unmatched)
            throw new MailException($"{Name}/{unmatched}: there is no such mailbox");

        var chosen = all.Where(folder => ImapMailbox.CanHoldMail(folder)
            && patterns.Included.Any(pattern => Fits(pattern, folder))
            && !patterns.Excepted.Any(pattern => Fits(pattern, folder)));
        return Branch.InOrder(chosen.Select(folder => ToBranch(client, folder)))
            .OrderBy(branch => !branch.IsInbox)
            .ToList();

        // With the server's prefix or without.
        bool Fits(string pattern, IMailFolder folder) => MailboxPatterns.Matches(pattern, folder.FullName, separator)
            || MailboxPatterns.Matches(pattern, string.Join(separator, PathOf(client, folder.FullName)), separator);
    }, cancel);

    /// <summary>A mailbox and all that are inside it, named from there.</summary>
    public List<Branch> ListUnder(string root, CancellationToken cancel)
    {
        (root, var separator, var depth) = connection.Persist(Name, client =>
        {
            var full = ImapMailbox.Find(client, root)?.FullName ?? root;
            return (full, ImapMailbox.SeparatorOf(client), ImapMailbox.IsInbox(full) ? 1 : DepthOf(client, full));
        }, cancel);
        var branches = List(new MailboxPatterns([$"{root}*"], []), cancel).FindAll(branch =>
            MailboxPatterns.Matches($"{root}/*", $"{((ImapMailbox)branch.Source).Path}/", separator));
        return branches is []
            ? throw new MailException($"{Name}/{root}: there is no such mailbox")
            : branches.ConvertAll(branch => branch with { Path = [.. branch.Path.Skip(LevelsAbove(branch))] });

        // Under a prefix of INBOX, what lies in INBOX is already named from there.
        int LevelsAbove(Branch branch) => ImapMailbox.IsInbox(root) && !ImapMailbox.IsInbox(branch.Path[0]) ? 0 : depth;
    }

    /// <summary>Whether there are mailboxes inside one; or, with none named, any besides INBOX.</summary>
    public bool HasOthers(string? root, CancellationToken cancel) => connection.Persist(Name, client =>
    {
        var prefix = root is null ? "" : $"{ImapMailbox.Find(client, root)?.FullName}{ImapMailbox.SeparatorOf(client)}";
        return ((RawImapClient)client).Listed.Any(folder => ImapMailbox.CanHoldMail(folder)
            && !ImapMailbox.IsInbox(folder.FullName) && folder.FullName.StartsWith(prefix, StringComparison.Ordinal));
    }, cancel);

    /// <remarks>A separator inside a name would split it in two, and so becomes an underscore.</remarks>
    public override ImapMailbox Open(Branch branch, CancellationToken cancel) =>
        connection.Persist(Name, client => Open(client, branch.Path, top), cancel);

    private ImapMailbox Open(IReadOnlyList<string> path, CancellationToken cancel) => connection.Persist(Name, client =>
    {
        var isInbox = path is [] || (path is [var only] && ImapMailbox.IsInbox(only));
        var (mailbox, prefix) = (Open(client, isInbox ? [] : path, top), TopOf(client).Path);
        var isBare = prefix != "" && top is not null && !top.StartsWith(prefix, StringComparison.Ordinal);
        return Respell(client, isBare ? $"{prefix}/{mailbox.Path}" : mailbox.Path);
    }, cancel);

    private ImapMailbox Open(ImapClient client, IReadOnlyList<string> path, string? root)
    {
        if (root is null && (path is [] || (path is [var only] && ImapMailbox.IsInbox(only))))
            return new ImapMailbox(connection, Branch.Inbox);

        var separator = ImapMailbox.SeparatorOf(client);

        // Where every mailbox lies under INBOX, those inside INBOX are the top level.
        var isUnderInbox = root is null && ImapMailbox.IsInbox(TopOf(client).Path) && ImapMailbox.IsInbox(path[0]);
        var names = path.Skip(isUnderInbox ? 1 : 0).Select(name => string.Concat(
            name.Select(each => each == separator || each == '/' || char.IsControl(each) ? '_' : each)));
        var above = root ?? TopOf(client).Path;
        return new ImapMailbox(connection, Join(names))
        {
            Substitute = path.Any(name => name.Contains('.')) && separator != '.'
                ? new(connection, Join(names.Select(name => name.Replace('.', '_'))))
                : null,
        };

        string Join(IEnumerable<string> levels) => string.Join('/', levels.Prepend(above)).TrimStart('/');
    }

    private static List<IMailFolder> ListAll(ImapClient client, MailboxPatterns patterns)
    {
        var shared = client.SharedNamespaces.Concat(client.OtherNamespaces).Where(space =>
            space.Path != "" && patterns.Included.Any(each => each.StartsWith(space.Path, StringComparison.Ordinal)));
        return
        [
            .. ((RawImapClient)client).ListAgain()
                .Concat(shared.SelectMany(space => client.GetFolders(space)))
                .Prepend(client.Inbox)
                .DistinctBy(folder => folder.FullName),
        ];
    }

    private List<Branch> FromTop(ImapClient client, IEnumerable<Branch> branches)
    {
        var above = top is null ? [] : PathOf(client, top.Replace('/', ImapMailbox.SeparatorOf(client)));
        return
        [
            .. branches.Where(branch => branch.Path.Take(above.Length).SequenceEqual(above))
                .Select(branch => branch with { Path = [.. branch.Path.Skip(above.Length)] }),
        ];
    }

    private static int DepthOf(ImapClient client, string root) =>
        PathOf(client, root.Replace('/', ImapMailbox.SeparatorOf(client))).Length;

    private static string[] PathOf(ImapClient client, string name)
    {
        var separator = ImapMailbox.SeparatorOf(client);
        var prefix = $"{TopOf(client).Path}{separator}";
        return (name.StartsWith(prefix, StringComparison.Ordinal) ? name[prefix.Length..] : name).Split(separator);
    }

    private ImapMailbox Respell(ImapClient client, string name) =>
        At(name.Replace(ImapMailbox.SeparatorOf(client), '/'));

    private Branch ToBranch(ImapClient client, IMailFolder folder) =>
        new(PathOf(client, folder.FullName), new ImapMailbox(connection, folder.FullName))
        {
            Use = Uses.Where(each => folder.Attributes.HasFlag(each.Attribute)).Select(SpecialUse? (each) => each.Use)
                .FirstOrDefault(),
        };
}
