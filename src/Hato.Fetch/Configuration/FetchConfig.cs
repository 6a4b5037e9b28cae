using Hato.Configuration;
using Hato.Configuration.Secrets;
using Hato.Delivery.Folders;
using Hato.Delivery.Junk;
using Hato.Fetch.Endpoints;
using Hato.Mail;
using Hato.Mail.Files;
using Hato.Mail.Network;
using Hato.Mail.Resolving;
using Hato.Mail.Stores;
using Hato.Scheme;

namespace Hato.Fetch.Configuration;

/// <summary>
/// ~/.hato/fetch/config. All of it is checked when it is read, whichever sources are going to be used.
/// </summary>
internal sealed class FetchConfig
{
    public static readonly string[] Keys =
    [
        "auto", "sources", "destination", "mail-dir", "default-folder", "default-format", "smtp-host", "smtp-port",
        "ca-file", "dns-server", "debug?", "pid-file", "log-file", "trash?", "trash-limit", "secret-command",
        "sieve-bin-dir", "sieve-global-dir", JunkWatch.Key,
        .. SourceEntry.OptionKeys, .. SyncEntries.SharedKeys,
    ];

    private readonly Dictionary<string, SourceEntry> sources = [];
    private readonly SourceReader reader;

    /// <param name="request">Says which file to read, if any.</param>
    /// <param name="defaults">The user's home and spool.</param>
    public FetchConfig(FetchRequest request, MailSettings defaults)
    {
        var path = PathFor(request, defaults);
        var top = new ConfigSection(path is null ? [] : ConfigValue.ReadEntries(path), Keys);
        reader = new SourceReader(defaults.Home) { Secrets = new(defaults.Home, top.GetString("secret-command")) };

        ReadSources(top);
        Auto = [.. SourceEntry.Unwrap(top.GetAll("auto") ?? []).Select(reader.ReadName)];
        Destination = reader.ReadPlace(top, "destination");
        Defaults = SourceEntry.ReadOptions(top);
        var outgoing = ReadOutgoing(top);
        var mailDirectory = request.MailDirectory is { } text ? ParseMailDirectory(text) : ReadMailDirectory(top);
        CheckAliases();
        MailDirectory = mailDirectory is null ? null : Resolve(mailDirectory).Endpoint;
        if (MailDirectory is not (null or Endpoint.Local or Endpoint.Imap { Mailboxes: null or { Only: not null } }))
        {
            const string kinds = "a mail directory is a directory, or an IMAP account or mailbox";
            throw request.MailDirectory is null ? top.Error("mail-dir", kinds) : new FormatException(kinds);
        }

        Outgoing = outgoing is null ? null
            : Resolve(outgoing).Endpoint as Endpoint.Smtp
                ?? throw top.Error("smtp-host", "smtp-host must be an SMTP or LMTP server");

        CaFile = reader.ReadPath(top, "ca-file");
        PidFile = PidFileIn(top, defaults);
        LogFile = reader.ReadPath(top, "log-file");
        JunkWatch = JunkWatch.Read(top);
        IsDebugging = top.GetBoolean("debug?") == true;
        FolderFormat? format = top.GetChoice("default-format", ["maildir", "mbox", "mh"]) is { } name
            ? Enum.Parse<FolderFormat>(name, ignoreCase: true)
            : null;
        Settings = defaults with
        {
            MailDirectory = (MailDirectory as Endpoint.Local)?.Path ?? (MailDirectory as Endpoint.Imap)?.Mailboxes?.Only,
            DemandedFormat = (MailDirectory as Endpoint.Local)?.Format ?? format,
            DemandedLayout = (MailDirectory as Endpoint.Local)?.Layout,
            DnsServer = request.DnsServer ?? top.GetParsed("dns-server", Resolver.ParseServer),
            DefaultFolder = top.GetString("default-folder"),
            TrashBytes = top.GetBoolean("trash?") == false ? 0
                : (long?)top.GetInteger("trash-limit", 1, int.MaxValue) << 20 ?? defaults.TrashBytes,
            SieveProgramDirectory = reader.ReadPath(top, "sieve-bin-dir"),
            SieveGlobalDirectory = reader.ReadPath(top, "sieve-global-dir"),
            DefaultFormat = format ?? defaults.DefaultFormat,
        };

        if (reader.HasSeenPassword && FileSystem.Status(path!) is { IsRegular: true, IsReadableByOthers: true })
        {
            throw new MailException(
                $"{path}: it holds a password, and others can read it; run: chmod 600 {Printable.ShellWord(path!)}");
        }
    }

    /// <summary>Without the account of a mail directory on a server, which the planner has to log in to.</summary>
    public MailSettings Settings { get; }

    public Endpoint? MailDirectory { get; }

    public IReadOnlyList<Endpoint> Auto { get; }

    /// <summary>The sources that have <c>sync</c>.</summary>
    public IEnumerable<Endpoint> Synced =>
        sources.Where(each => each.Value.Options.Sync.Near is not null).Select(each => new Endpoint.Alias(each.Key));

    public Endpoint? Destination { get; }

    public Endpoint.Smtp? Outgoing { get; }

    public SourceOptions Defaults { get; }

    public IReadOnlyDictionary<string, SourceEntry> Sources => sources;

    public SecretStore Secrets => reader.Secrets;

    public string? CaFile { get; }

    public string PidFile { get; }

    /// <summary>Null unless the user named one.</summary>
    public string? LogFile { get; }

    public bool IsDebugging { get; }

    public JunkWatch? JunkWatch { get; }

    /// <summary>Where the config, the history and the daemon's files usually are.</summary>
    public static string DirectoryOf(MailSettings settings) => Path.Join(settings.HatoDirectory, "fetch");

    /// <summary>
    /// Reads only this much, so that a mistake elsewhere in the config does not keep a daemon from being stopped.
    /// </summary>
    public static string FindPidFile(FetchRequest request, MailSettings defaults)
    {
        var usual = PidFileIn(new ConfigSection([], Keys), defaults);
        try
        {
            var entries = PathFor(request, defaults) is { } path ? ConfigValue.ReadEntries(path) : [];
            var relevant = entries.Where(entry => entry.Items is [{ Symbol: "pid-file" }, ..]);
            return PidFileIn(new ConfigSection(relevant, Keys), defaults);
        }
        catch (SchemeException) when (File.Exists(usual))
        {
            return usual;
        }
    }

    /// <summary>Follows an alias to what it names.</summary>
    /// <exception cref="FormatException">It names nothing.</exception>
    public SourceEntry Resolve(Endpoint endpoint)
    {
        var entry = new SourceEntry(endpoint, new SourceOptions());
        for (var steps = 0; entry.Endpoint is Endpoint.Alias { Name: var name }; steps++)
        {
            if (!sources.TryGetValue(name, out var next))
            {
                var hint = sources.Count == 0 ? "it has none" : Spelling.Suggest(name, sources.Keys, "it has");
                throw new FormatException($"the config has no source \"{name}\"; {hint}");
            }

            if (steps == sources.Count)
                throw new FormatException($"the source \"{name}\" is an alias of itself");
            entry = next with { Options = entry.Options.Or(next.Options) };
        }

        return entry;
    }

    private static string? PathFor(FetchRequest request, MailSettings defaults)
    {
        var usual = Path.Join(DirectoryOf(defaults), "config");
        return !request.ReadsConfig ? null
            : request.ConfigPath is { } named ? defaults.ExpandHome(named)
            : Path.Exists(usual) ? usual
            : null;
    }

    private static string PidFileIn(ConfigSection top, MailSettings defaults) =>
        new SourceReader(defaults.Home).ReadPath(top, "pid-file")
            ?? Path.Join(DirectoryOf(defaults), "fetch.pid");

    // Anything else has always been a path, whatever it looks like.
    private static Endpoint ParseMailDirectory(string text) => !Path.Exists(text)
        && text.Split(':') is [var scheme, _, ..] && (scheme == "" || EndpointSyntax.Schemes.Contains(scheme))
        ? EndpointSyntax.Parse(text)
        : new Endpoint.Local(text);

    private Endpoint? ReadMailDirectory(ConfigSection top) => top.GetString("mail-dir") is null
        ? null
        : top.GetParsed("mail-dir", ParseMailDirectory) switch
        {
            Endpoint.Local local => local with { Path = reader.FromHome(local.Path) },
            var other => other,
        };

    private void ReadSources(ConfigSection top)
    {
        foreach (var written in SourceEntry.UnwrapEntries(top.GetAll("sources") ?? []))
        {
            if (written.Items is not [{ Word: { } name } label, .. var entries])
                throw written.Error("expected a source, as in (work (protocol imaps) (host \"mail.example.org\"))");
            if (!sources.TryAdd(name, reader.Read(label, entries, $" in source \"{name}\"")))
                throw label.Error($"there are two sources named \"{name}\"");
        }
    }

    private Endpoint? ReadOutgoing(ConfigSection top)
    {
        var port = top.GetInteger("smtp-port", 1, ushort.MaxValue);
        var outgoing = top.GetAll("smtp-host") switch
        {
            null => port is null ? null : new Endpoint.Smtp(new ServerAccount(Protocol.Smtp, "localhost"), null),
            [{ Word: { } host and not [':', ..] } value] when !sources.ContainsKey(host) && !host.Contains('/') =>
                value.Parse(() => EndpointSyntax.Parse($"smtp://{host}")),
            _ => reader.ReadPlace(top, "smtp-host"),
        };
        return outgoing is Endpoint.Smtp smtp && port is { } number
            ? smtp with { Account = smtp.Account with { Port = number } }
            : outgoing;
    }

    private void CheckAliases()
    {
        foreach (var (alias, written) in reader.Aliases)
            written.Parse(() => Resolve(alias));
    }
}
