using Hato.Fetch.Accounts;
using Hato.Fetch.Configuration;
using Hato.Fetch.Discovery;
using Hato.Fetch.Endpoints;
using Hato.Mail;
using Hato.Mail.Files;
using Hato.Mail.Imap;
using Hato.Mail.Network;

namespace Hato.Cli.Accounts;

/// <summary>Settles whether a new account is synced, copied or moved, and to where.</summary>
internal sealed class PurposeChoice
{
    private readonly Questions questions;
    private readonly FetchConfig config;
    private readonly string name;
    private readonly string[] modes;
    private readonly string[] mailboxes;
    private readonly string? directory;
    private readonly string? mode;

    /// <summary>Checks the options, before any login.</summary>
    public PurposeChoice(
        AccountArguments arguments, Questions questions, FetchConfig config, string name, Protocol protocol)
    {
        (this.questions, this.config, this.name) = (questions, config, name);
        (mode, mailboxes) = (arguments.Choice("--mode"), arguments.All("--mailbox"));
        directory = arguments.Text("--to") is { } path ? AccountArguments.PathForConfig(path, Home) : null;
        modes = protocol switch { Protocol.Imap => AccountArguments.Modes, Protocol.Pop3 => ["copy", "move"], _ => [] };
        if (modes is [] && (mode ?? directory) is not null)
            throw new FormatException("an SMTP account only sends, and takes neither --mode nor --to");
        if (protocol != Protocol.Imap && (mode == "sync" || mailboxes is not []))
            throw new FormatException("only IMAP has folders to sync or choose from");
        if (modes is not [] && mode is null)
            questions.Expect("--mode");
        if (mode == "sync" && directory is not null)
            RequireUnshared(directory);
    }

    private string Home => config.Settings.Home;

    public NewSource Complete(ServerAccount server, Access access, string[] folders, MailProvider? provider)
    {
        if (Array.Find(mailboxes, pattern => !folders.Any(each => Fits(pattern, each))) is { } stray)
            throw new MailException($"{server}: no folder fits \"{stray}\"");

        var chosen = modes is [] ? AccountMode.Send : Enum.Parse<AccountMode>(mode ?? AskForMode(), ignoreCase: true);
        var source = new NewSource(name, server, access, chosen) { Directory = directory, Mailboxes = mailboxes };
        return chosen != AccountMode.Sync ? source : source with
        {
            Directory = SyncDirectory(),
            Excepted = mailboxes is not [] ? []
                : [.. folders.Intersect(provider?.OtherFolders ?? []).SelectMany(each => new[] { each, $"{each}/*" })],
        };
    }

    private static bool Fits(string pattern, string folder) => MailboxPatterns.Matches(pattern, folder, '/');

    private string AskForMode()
    {
        if (!questions.TakesDefaults)
        {
            if (modes.Contains("sync"))
                Questions.Say("sync: keep every folder the same here and on the server, both ways");
            Questions.Say("copy: fetch the inbox's mail, and leave it on the server");
            Questions.Say("move: fetch the inbox's mail, and delete it from the server");
        }

        return questions.Choose("What is to be done with its mail?", "--mode", modes, modes[0]);
    }

    private string SyncDirectory()
    {
        // Inside another account's tree, it would be uploaded to that account.
        var usual = FindSharer($"~/Mail/{name}") is null ? $"~/Mail/{name}" : $"~/Mail-{name}";
        var chosen = directory is not null || Console.IsInputRedirected ? RequireUnshared(directory ?? usual)
            : questions.Ask(
                "Where?", "--to", usual, typed => RequireUnshared(AccountArguments.PathForConfig(typed, Home)));
        var path = config.Settings.ExpandHome(chosen);
        if (FileSystem.IsDirectory(path) && FileSystem.List(path) is not [])
            Terminal.Warn("hato", $"{chosen} is not empty: syncing will upload any mail there that the server lacks");
        return chosen;
    }

    private string RequireUnshared(string path) => FindSharer(path) is { } other
        ? throw new FormatException(
            $"{path} would share folders with the source \"{other}\"; each needs its own directory")
        : path;

    private string? FindSharer(string path)
    {
        return config.Sources.FirstOrDefault(each => each.Value.Options.Sync.Near is Endpoint.Local { Path: var other }
            && (Holds(path, other) || Holds(other, path))).Key;

        bool Holds(string outer, string inner) => Real(inner).StartsWith(Real(outer), StringComparison.Ordinal);

        string Real(string written) => $"{FileSystem.RealPath(config.Settings.ExpandHome(written))}/";
    }
}
