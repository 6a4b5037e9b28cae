using Hato.Configuration;
using Hato.Delivery;
using Hato.Delivery.Destinations;
using Hato.Delivery.Folders;
using Hato.Fetch.Endpoints;
using Hato.Mail;
using Hato.Mail.Commands;
using Hato.Mail.Imap;
using Hato.Mail.Nntp;
using Hato.Mail.Pop;
using Hato.Mail.Stores;
using Hato.Mail.Stores.Opening;
using Hato.Mail.Stores.Trees;

namespace Hato.Fetch.Transfers;

/// <summary>Turns endpoints into sources and destinations for one run, and owns their connections.</summary>
internal sealed class EndpointOpener(FetchPlan plan, FetchSummary summary) : IDisposable
{
    private readonly Dictionary<Endpoint, Destination> single = [];
    private readonly Dictionary<Endpoint, FolderTree> trees = [];
    private readonly Dictionary<(Endpoint, bool IsSource), ImapConnection> connections = [];
    private readonly List<IDisposable> owned = [];

    /// <summary>The destinations that serve more than one folder.</summary>
    public IEnumerable<Destination> Shared => single.Values;

    private MailSettings Settings => plan.Settings;

    /// <summary>A source's folders. Only a server's patterns and trees need the server to be asked.</summary>
    public IReadOnlyList<Branch> FoldersOf(SourcePlan source, CancellationToken cancel) => source.Endpoint switch
    {
        Endpoint.Local local when source.IsRecursive => Scan(Settings.ExpandHome(local.Path), ScanDepth.Everything),
        Endpoint.Local local => FilesAt(Settings.ExpandHome(local.Path)),
        Endpoint.Imap imap => MailboxesOf(imap, source.IsRecursive, cancel),
        Endpoint.Pop pop => Only(new PopSource(pop.Account)),
        Endpoint.News news => Only(new NewsSource(news.Account, news.Group)),
        Endpoint.Pipe pipe => Only(StreamSource.OutputOf(CommandOf(pipe))),
        Endpoint.Standard => Only(StreamSource.StandardInput),
        Endpoint.Test test => Only(StreamSource.Test(test.Subject)),
        _ => [],
    };

    public Destination DestinationOf(Endpoint endpoint) =>
        single.TryGetValue(endpoint, out var known) ? known : single[endpoint] = Open(endpoint);

    /// <summary>Where a folder's mail goes in a copy of a tree: by its name, a renaming, or its special use.</summary>
    public Destination CounterpartOf(Branch branch, SourcePlan source, Endpoint endpoint, CancellationToken cancel)
    {
        var tree = TreeAt(endpoint);
        branch = Renaming.Apply(source.Renamings, branch.Path) is { } path
            ? branch with { Path = path }
            : tree.Match(branch, cancel);
        return tree is ImapTree server
            ? new ImapDestination(server.Open(branch, cancel))
            : new FolderDestination((LocalFolder)tree.Open(branch, cancel));
    }

    public FolderTree TreeAt(Endpoint endpoint) => trees.TryGetValue(endpoint, out var known)
        ? known
        : trees[endpoint] = endpoint switch
        {
            Endpoint.Local local => new LocalTree(
                Settings.ExpandHome(local.Path), Settings.DefaultFormat, local.Format, local.Layout).PrepareForCopies(),
            Endpoint.Imap imap => new ImapTree(ConnectionTo(imap, isSource: false), imap.Mailboxes?.Only),
            _ => throw new ArgumentException("it is no tree", nameof(endpoint)),
        };

    /// <summary>A source's name, if it is one folder and has others inside it.</summary>
    public string? FindLeftBehind(Endpoint source, bool asksServer, CancellationToken cancel)
    {
        try
        {
            return source switch
            {
                Endpoint.Local local when Settings.ExpandHome(local.Path) is var path
                    && (TreeScan.HasSubfolders(path) || TreeScan.HasStrayMail(path)) => local.Path,
                Endpoint.Imap { Mailboxes: null or { Only: not null } } imap when asksServer
                    && new ImapTree(ConnectionTo(imap, isSource: true)).HasOthers(imap.Mailboxes?.Only, cancel) =>
                    $"{imap.Account}/{imap.Mailboxes?.Only}",
                _ => null,
            };
        }
        catch (Exception failure) when (MailException.IsExpected(failure))
        {
            // It is only a hint, about folders that were not asked for.
            return null;
        }
    }

    /// <summary>Logs out of a source that is finished with.</summary>
    public void Close(SourcePlan source)
    {
        if (connections.Remove((source.Endpoint, true), out var connection))
            connection.Dispose();
    }

    public void Dispose()
    {
        foreach (var connection in connections.Values)
            connection.Dispose();
        owned.ForEach(each => each.Dispose());
    }

    private static Branch[] Only(MessageSource source) => [new Branch([], source)];

    private static ShellCommand CommandOf(Endpoint.Pipe pipe) =>
        new(pipe.Command, $"|{pipe.Command}", MailLimits.PipeCommand);

    /// <summary>A directory that is no folder stands for the mail in its files.</summary>
    private IReadOnlyList<Branch> FilesAt(string path)
    {
        if (!LocalStores.IsPlainDirectory(path))
            return Only(LocalStores.OpenSource(path));

        var errors = summary.Errors.Count;
        var branches = Scan(path, ScanDepth.Files);
        return branches is not [] || summary.Errors.Count > errors ? branches
            : TreeScan.HasSubfolders(path)
                ? throw new MailException($"{path}: it has no mail of its own; --recursive takes the folders inside it")
            : Only(LocalStores.OpenSource(path));
    }

    private IReadOnlyList<Branch> Scan(string root, ScanDepth depth)
    {
        var scan = new TreeScan(root, depth);
        scan.Skips.ForEach(summary.Skips.Add);
        scan.Errors.ForEach(summary.AddError);
        return scan.Branches;
    }

    private IReadOnlyList<Branch> MailboxesOf(Endpoint.Imap imap, bool isRecursive, CancellationToken cancel)
    {
        var connection = ConnectionTo(imap, isSource: true);
        return (imap.Mailboxes, isRecursive) switch
        {
            ({ Only: { } root }, true) => new ImapTree(connection).ListUnder(root, cancel),
            (null or { Only: not null }, false) =>
                Only(new ImapMailbox(connection, imap.Mailboxes?.Only ?? Branch.Inbox)),
            var (patterns, _) => new ImapTree(connection).List(patterns ?? MailboxPatterns.All, cancel),
        };
    }

    // A source is read on one thread while a destination is written on another, so the two never share one.
    private ImapConnection ConnectionTo(Endpoint.Imap imap, bool isSource) =>
        connections.TryGetValue((imap, isSource), out var known)
            ? known
            : connections[(imap, isSource)] = new(imap.Account);

    private Destination Open(Endpoint endpoint) => endpoint switch
    {
        Endpoint.Local local => new FolderDestination(
            LocalStores.OpenDestination(Settings.ExpandHome(local.Path), Settings.DefaultFormat, local.Format)),
        Endpoint.Filter filter => Own(new FilteredDelivery(
            Settings.ExpandHome(filter.Path!), Settings, Own(new Relay(plan.Outgoing, plan.AllowsRelay)))),
        Endpoint.DefaultFolder => OpenDefault(),
        Endpoint.Imap imap =>
            new ImapDestination(
                new ImapMailbox(ConnectionTo(imap, isSource: false), imap.Mailboxes?.Only ?? Branch.Inbox)),
        Endpoint.Smtp smtp =>
            new AddressDestination(Own(new Relay(smtp.Account, plan.AllowsRelay, smtp.Sender)), smtp.Recipient!),
        Endpoint.Pipe pipe => new PipeDestination(CommandOf(pipe)),
        Endpoint.Standard => new OutputDestination(),
        _ => new NullDestination(),
    };

    private StoreDestination OpenDefault()
    {
        var directory = Own(new MailDirectory(Settings));
        var folder = directory.OpenDefault();
        summary.Notices.UnionWith(directory.Notices);
        return folder;
    }

    private T Own<T>(T resource)
        where T : IDisposable
    {
        owned.Add(resource);
        return resource;
    }
}
