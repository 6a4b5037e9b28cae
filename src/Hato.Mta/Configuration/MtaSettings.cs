using System.Net;
using Hato.Configuration;
using Hato.Filtering.Verdicts;
using Hato.Mail;
using Hato.Mail.Files;
using Hato.Mail.Resolving;
using Hato.Mail.Stores;
using Hato.Mail.Stores.Trees;

namespace Hato.Mta.Configuration;

/// <summary>Every choice, made. All of it is checked when it is read, and no file but the config is opened.</summary>
internal sealed class MtaSettings
{
    private const int DebugLevel = 7;

    private readonly MailSettings folders;

    public MtaSettings(MtaRequest request)
    {
        var options = new GivenOptions(request.Options);
        (Request, Paths) = (request, new MtaPaths(request, options));
        var domains = options.List("--local-domains", Notations.Domain);
        HostName = options.One("--host", Notations.Domain)
            ?? (Environment.GetEnvironmentVariable("HATO_HOST_NAME") is [_, ..] set ? Notations.Domain(set) : null)
            ?? domains?.FirstOrDefault()
            ?? DomainName.Normalize(LocalUser.Host);
        MailDomain = domains?.FirstOrDefault() ?? HostName;
        LocalDomains = [.. domains ?? ParentsOf(HostName), HostName, "localhost"];
        HasVirtualUsers = options.Flag("--virtual-users");
        RunsAs = ChooseAccount(request, options);
        DnsServer = options.One("--dns-server", Resolver.ParseServer);
        IsInForeground = options.Flag("--foreground");
        LogLevel = options.Number("--log-level", 0, DebugLevel)
            ?? (options.Flag("--debug") ? DebugLevel : DebugLevel - 1);
        FilterPrograms = options.List("--filter-programs", word => word) ?? [];
        SieveProgramDirectory = options.PathOf("--sieve-bin-dir");
        SieveGlobalDirectory = options.PathOf("--sieve-global-dir");
        Receiving = new ReceivingSettings(options);
        Sending = new SendingSettings(options);
        folders = new MailSettings
        {
            MailDirectory = options.One("--mail-dir", path => InHome(WithoutLayout(path))),
            DemandedLayout = options.One("--mail-dir", path => path) is { } given && WithoutLayout(given) != given
                ? TreeLayout.MaildirPlusPlus
                : null,
            DemandedFormat = options.Choice<FolderFormat>("--default-format"),
            DefaultFolder = options.One("--default-folder", name => Filing.IsAbsolute(name) ? InHome(name) : name),
            DefaultFormat = options.Choice<FolderFormat>("--default-format") ?? FolderFormat.Maildir,
            DnsServer = DnsServer,
        };

        static string WithoutLayout(string path) =>
            path.StartsWith("maildir++:", StringComparison.Ordinal) ? path["maildir++:".Length..] : path;

        static string InHome(string path) => path is ['~', '/', _, ..]
            ? path
            : throw new FormatException("it must start with ~/, so that each user has their own");
    }

    public MtaRequest Request { get; }

    public MtaPaths Paths { get; }

    public string HostName { get; }

    /// <summary>What a bare user name is completed with.</summary>
    public string MailDomain { get; }

    public HashSet<string> LocalDomains { get; }

    public bool HasVirtualUsers { get; }

    /// <summary>Whom to become, or null to stay as started.</summary>
    public Account? RunsAs { get; }

    public IPEndPoint? DnsServer { get; }

    public bool IsInForeground { get; }

    public int LogLevel { get; }

    /// <summary>What virtual users' filters may run, since they share the server's own user.</summary>
    public IReadOnlyList<string> FilterPrograms { get; }

    public string? SieveProgramDirectory { get; }

    public string? SieveGlobalDirectory { get; }

    public ReceivingSettings Receiving { get; }

    public SendingSettings Sending { get; }

    public MailSettings FoldersOf(Account user) => folders with
    {
        Home = user.Home,
        Spool = Path.Join(Paths.Spool, user.Name),
    };

    private static IEnumerable<string> ParentsOf(string host) =>
        Enumerable.Range(1, Math.Max(host.Count('.') - 1, 0)).Select(skipped => host.Split('.', skipped + 1)[^1]);

    private static Account? ChooseAccount(MtaRequest request, GivenOptions options)
    {
        var user = options.One(
            "--user-id", name =>
                Account.Find(name, mayBeNumber: true) ?? throw new FormatException($"there is no user \"{name}\""));
        var group = options.One<uint?>(
            "--group-id", name => Account.FindGroup(name) ?? throw new FormatException($"there is no group \"{name}\""));
        user ??= request.Base is null ? Account.Find("hato") ?? Account.Find("nobody") : null;
        return group is null ? user : (user ?? Account.Current) with { Group = group.Value };
    }
}
