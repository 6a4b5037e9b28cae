using Hato.Configuration;
using Hato.Fetch.Configuration;
using Hato.Fetch.Endpoints;
using Hato.Mail;
using Hato.Mail.Imap;
using Hato.Mail.Network;
using Hato.Mail.Selection;
using Hato.Mail.Stores;

namespace Hato.Fetch.Planning;

/// <summary>Settles each choice: by the command line, else the source's entry, else the top of the config.</summary>
internal sealed class Planner(FetchRequest request, FetchConfig config, Keychain keychain)
{
    private const int DefaultIntervalSeconds = 60;

    private readonly Dictionary<Endpoint, Endpoint> completed = [];
    private ServerAccount? outgoing;

    /// <exception cref="FormatException">The request names what is not there, or cannot be used so.</exception>
    public FetchPlan Plan()
    {
        SourcePlan[] planned = [.. request.Syncs ? PlanSyncs() : PlanFetches()];
        return new FetchPlan(planned, Settings(planned), Outgoing())
        {
            AllowsRelay = request.AllowsRelay,
            IgnoresHistory = request.IgnoresHistory,
            JunkWatch = config.JunkWatch,
            IsDebugging = request.IsDebugging || config.IsDebugging,
        };
    }

    /// <summary>The config's settings, with the login to the mail directory if that is on a server.</summary>
    /// <param name="sources">One of the same account lends its login.</param>
    public MailSettings Settings(params IEnumerable<SourcePlan> sources)
    {
        if (config.MailDirectory is not Endpoint.Imap imap)
            return config.Settings;

        var same = sources.Select(source => (source.Endpoint as Endpoint.Imap)?.Account)
            .FirstOrDefault(account => account?.Key == imap.Account.Key);
        return config.Settings with { MailAccount = same ?? LogIn(imap).Account };
    }

    private IEnumerable<SourcePlan> PlanFetches()
    {
        var destination = request.Places is [_, .., var last] ? last : null;
        var named = request.Places is []
            ? [.. config.Auto.Union(config.Synced.Where(IsSynced))]
            : request.Places.SkipLast(destination is null ? 0 : 1).ToList();
        var sources = request.IsDaemon ? named : named.FindAll(source => !IsSynced(source));
        if (sources is [])
        {
            throw new FormatException(named is [Endpoint.Alias { Name: var name }, ..]
                ? $"the source \"{name}\" is synced: run hato sync, or name a destination to copy its mail to"
                : "name a source and a destination, or list sources under auto in the config");
        }

        return sources.Select(
            source => IsSynced(source) ? PlanSync(source, near: null) : PlanSource(source, destination));

        bool IsSynced(Endpoint source) =>
            destination is null && config.Resolve(source).Options is { Sync.Near: not null, Destination: null };
    }

    private IEnumerable<SourcePlan> PlanSyncs() => request.Places switch
    {
        [] when config.Synced.Any() => config.Synced.Select(source => PlanSync(source, near: null)),
        [] => throw new FormatException(
            "name an account and a directory, or give a source (sync \"DIR\") in the config"),
        [Endpoint.Local tree, var account] => [PlanSync(account, tree)],
        [var account, var near] when account is not Endpoint.Alias || near is not Endpoint.Alias
            || config.Resolve(account).Options.Sync.Near is null => [PlanSync(account, near)],
        var names => names.Select(source => PlanSync(source, near: null)),
    };

    private SourcePlan PlanSync(Endpoint named, Endpoint? near)
    {
        var (endpoint, own) = config.Resolve(named);
        var options = request.Options.Or(own).Or(config.Defaults);
        if (endpoint is not Endpoint.Imap far)
            throw new FormatException("one side of a sync is an IMAP account, as in imaps://me@imap.example.org");
        var other = (near ?? options.Sync.Near) is { } place ? config.Resolve(place).Endpoint
            : throw new FormatException(named is Endpoint.Alias { Name: var name }
                ? $"the source \"{name}\" has no (sync \"DIR\"); name the directory after it"
                : "name the directory, or the second account, after the account");
        if (other is not (Endpoint.Local { Format: null or FolderFormat.Maildir, Path: not "" }
            or Endpoint.Imap { Mailboxes: null or { Only: not null } }))
        {
            throw new FormatException("an account is synced with a tree of maildirs, or with another account");
        }

        var (patterns, sync) = (far.Mailboxes ?? MailboxPatterns.All, options.Sync);
        patterns = new(
            sync.Included is [] ? patterns.Included : sync.Included, [.. patterns.Excepted, .. sync.Excepted]);
        var (account, counterpart) =
            (LogIn(far with { Mailboxes = patterns }), other is Endpoint.Imap imap ? LogIn(imap) : other);
        if (account.Account.Key == (counterpart as Endpoint.Imap)?.Account.Key)
            throw new FormatException("an account cannot be synced with itself");
        var trees = config.Synced.Select(source => config.Resolve(source).Options.Sync.Near).OfType<Endpoint.Local>();
        sync = sync with { OtherTrees = [.. trees.Select(tree => tree.Path)] };
        return Complete(new SourcePlan(account, [counterpart]) { Sync = sync }, named, own, options);
    }

    private SourcePlan PlanSource(Endpoint named, Endpoint? destination)
    {
        var (endpoint, own) = config.Resolve(named);

        // What the top of the config says about deleting and choosing mail is for its own sources alone.
        var general = named is Endpoint.Alias
            ? config.Defaults
            : config.Defaults with { Criteria = [], Retention = null };
        if (endpoint is Endpoint.News)
            general = general with { Retention = null };
        var options = request.Options.Or(own).Or(general);
        if (endpoint is Endpoint.News && options.Retention is { Deletes: true })
            throw new FormatException("articles cannot be deleted from a news server");
        if (request.Options.Renamings is not [] && options.IsRecursive != true)
            throw new FormatException("--map renames the folders of a tree, and so needs --recursive");
        var destinations = request.Copies.Prepend(destination ?? own.Destination ?? new Endpoint.Filter(null));
        var source = new SourcePlan(CompleteSource(endpoint), [.. destinations.Select(CompleteDestination)]);
        return Complete(source, named, own, options);
    }

    private static SourcePlan Complete(SourcePlan source, Endpoint named, SourceOptions own, SourceOptions options) =>
        source with
        {
            Alias = (named as Endpoint.Alias)?.Name,
            Selection = new Criterion.All(options.Criteria),
            Retention = options.Retention ?? Retention.Forever,
            Interval = TimeSpan.FromSeconds(own.IntervalSeconds ?? options.IntervalSeconds ?? DefaultIntervalSeconds),
            Connections = options.Connections ?? SourceOptions.UsualConnections,

            // A copy of a whole tree is a migration or a backup, which should leave the original as it was.
            FlagsSeen = !(options.LeavesUnseen ?? options.IsRecursive ?? false),
            KeepsHistory = options.KeepsNoHistory != true,
            IsRecursive = options.IsRecursive == true,
            Renamings = options.Renamings,
            UsesServerTrash = options.UsesServerTrash == true,
            AlreadyFetched = options.AlreadyFetched,
        };

    private Endpoint CompleteSource(Endpoint endpoint) => endpoint switch
    {
        Endpoint.Filter =>
            throw new FormatException("a filter cannot be a source: hato: goes last, as the destination"),
        Endpoint.Address or Endpoint.Smtp => throw new FormatException(
            "an address cannot be a source: write imaps://user@host for its mail, or ./NAME for a file"),
        Endpoint.Pipe { Command: "" } => throw new FormatException("pipe: needs a command to be a source"),
        Endpoint.Server server => LogIn(server),
        _ => endpoint,
    };

    // One endpoint stays one object, so that all sources share its connection.
    private Endpoint CompleteDestination(Endpoint named)
    {
        if (completed.TryGetValue(named, out var known))
            return known;

        var usersFilter = Path.Join(config.Settings.HatoDirectory, "filter");
        var endpoint = config.Resolve(named).Endpoint;
        if (endpoint is Endpoint.Filter { Path: null } && !Path.Exists(usersFilter) && config.Destination is { } chosen)
            endpoint = config.Resolve(chosen).Endpoint;

        return completed[named] = endpoint switch
        {
            Endpoint.Filter { Path: null } =>
                Path.Exists(usersFilter) ? new Endpoint.Filter(usersFilter) : new Endpoint.DefaultFolder(),
            Endpoint.Pop => throw new FormatException("POP cannot be a destination: it has no way to upload mail"),
            Endpoint.News =>
                throw new FormatException("a newsgroup cannot be a destination; a script can post with (hato nntp)"),
            Endpoint.Test => throw new FormatException("test: cannot be a destination; null: takes mail and drops it"),
            Endpoint.Imap { Mailboxes: { Only: null } } =>
                throw new FormatException("an IMAP destination is one mailbox, named without * or %"),
            Endpoint.Pipe { Command: "" } => new Endpoint.Pipe("procmail"),
            Endpoint.Address address =>
                new Endpoint.Smtp(Outgoing(), Qualify(address.Recipient, Outgoing(), "localhost"), address.Sender),
            Endpoint.Smtp smtp => CompleteRecipient(smtp),
            Endpoint.Server server => LogIn(server),
            _ => endpoint,
        };
    }

    /// <summary>SMTP wants a domain. An LMTP server may know its users by bare names.</summary>
    private static string Qualify(string recipient, ServerAccount server, string domain) =>
        recipient.Contains('@') || server.Protocol == Protocol.Lmtp ? recipient : $"{recipient}@{domain}";

    // A user name with neither a recipient nor a secret beside it is the recipient, and no login.
    private Endpoint CompleteRecipient(Endpoint.Smtp smtp)
    {
        var account = smtp.Account;
        var recipient = smtp.Recipient ?? account.User ?? LocalUser.Name;
        return LogIn(smtp with
        {
            Account = smtp.Recipient is null && !smtp.Access.HasSecret ? account with { User = null } : account,
            Recipient = Qualify(recipient, account, account.IsLoopback ? "localhost" : account.Host),
        });
    }

    /// <summary>The server for addresses that name none.</summary>
    public ServerAccount Outgoing()
    {
        if (config.Outgoing is not { } server)
            return new ServerAccount(Protocol.Smtp, "localhost");
        return outgoing ??= LogIn(server).Account;
    }

    private Endpoint.Server LogIn(Endpoint.Server server) => server with
    {
        Account = keychain.Complete(
            server.Account, server.Access.Or(request.Access).Or(new Access { CaFile = config.CaFile })),
    };
}
