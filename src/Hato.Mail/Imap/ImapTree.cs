using Hato.Mail.Stores.Trees;
using MailKit;
using MailKit.Net.Imap;

namespace Hato.Mail.Imap;

/// <summary>An account's mailboxes as a tree of names, whatever separator and prefix its server uses.</summary>
internal sealed class ImapTree(ImapConnection connection)
{
    private string Name => $"{connection.Account}";

    /// <summary>Where the user's own mailboxes are: at the top, or on Courier and Cyrus under INBOX.</summary>
    public static FolderNamespace TopOf(ImapClient client) => client.PersonalNamespaces.Count > 0
        ? client.PersonalNamespaces[0]
        : throw new NotSupportedException("the server has no place for the user's own mailboxes");

    /// <summary>The mailboxes that fit some patterns and can hold mail, INBOX first.</summary>
    /// <exception cref="MailException">A name or pattern fits no mailbox at all.</exception>
    public List<Branch> List(MailboxPatterns patterns, CancellationToken cancel) => connection.Persist(Name, client =>
    {
        var separator = ImapMailbox.SeparatorOf(client);
        var shared = client.SharedNamespaces.Concat(client.OtherNamespaces).Where(space =>
            space.Path != "" && patterns.Included.Any(each => each.StartsWith(space.Path, StringComparison.Ordinal)));
        var all = client.PersonalNamespaces.Concat(shared)
            .SelectMany(space => client.GetFolders(space))
            .Prepend(client.Inbox)
            .DistinctBy(folder => folder.FullName)
            .ToList();
        if (patterns.Included.FirstOrDefault(pattern => !all.Exists(folder => Fits(pattern, folder))) is { } unmatched)
            throw new MailException($"{Name}/{unmatched}: there is no such mailbox");

        var chosen = all.Where(folder => ImapMailbox.CanHoldMail(folder)
            && patterns.Included.Any(pattern => Fits(pattern, folder))
            && !patterns.Excepted.Any(pattern => Fits(pattern, folder)));
        return Branch.InOrder(chosen.Select(folder => ToBranch(client, folder.FullName)))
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

    /// <summary>The mailbox that another tree's folder is copied to, under a root or else at the top.</summary>
    /// <remarks>A separator inside a name would split it in two, and so becomes an underscore.</remarks>
    public ImapMailbox Open(string? root, Branch branch, CancellationToken cancel) => connection.Persist(Name, client =>
    {
        if (root is null && branch.IsInbox)
            return new ImapMailbox(connection, Branch.Inbox);

        var separator = ImapMailbox.SeparatorOf(client);

        // Where every mailbox lies under INBOX, those inside INBOX are the top level.
        var isUnderInbox = root is null && ImapMailbox.IsInbox(TopOf(client).Path) && ImapMailbox.IsInbox(branch.Path[0]);
        var names = branch.Path.Skip(isUnderInbox ? 1 : 0).Select(name => string.Concat(
            name.Select(each => each == separator || each == '/' || char.IsControl(each) ? '_' : each)));
        return new ImapMailbox(connection, string.Join('/', names.Prepend(root ?? TopOf(client).Path)).TrimStart('/'));
    }, cancel);

    private static int DepthOf(ImapClient client, string root) =>
        PathOf(client, root.Replace('/', ImapMailbox.SeparatorOf(client))).Length;

    private static string[] PathOf(ImapClient client, string name)
    {
        var separator = ImapMailbox.SeparatorOf(client);
        var prefix = $"{TopOf(client).Path}{separator}";
        return (name.StartsWith(prefix, StringComparison.Ordinal) ? name[prefix.Length..] : name).Split(separator);
    }

    private Branch ToBranch(ImapClient client, string name) =>
        new(PathOf(client, name), new ImapMailbox(connection, name));
}
