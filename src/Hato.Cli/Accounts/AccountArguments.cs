using Hato.Cli.Fetch;
using Hato.Configuration.Secrets;
using Hato.Fetch.Configuration;
using Hato.Fetch.Endpoints;
using Hato.Mail.Files;
using Hato.Mail.Network;
using Hato.Mail.Resolving;

namespace Hato.Cli.Accounts;

/// <summary>The command line of one of the commands of hato account.</summary>
internal sealed class AccountArguments : CommandLine
{
    private static readonly string[] Protocols = ["imaps", "imap", "pop3s", "pop3", "smtps", "smtp"];
    public static readonly string[] Modes = ["sync", "copy", "move"];
    private static readonly string[] Flows = ["browser", "paste", "device"];

    private readonly Dictionary<string, string[]> choices = [];

    public AccountArguments(string verb, string operands, string description, string[] words)
        : base($"hato account {verb}", operands, description)
    {
        if (verb == "add")
            AddServerOptions();
        if (verb is "add" or "login")
            AddLoginOptions(verb == "add");

        Section("General");
        if (verb is "add" or "remove")
            Flag("--yes -y", "Ask nothing: agree, and take each default");
        if (verb == "add")
            Flag("--no-run -n", "Only show the servers");
        if (verb is "add" or "check" or "login")
            Valued("--dns-server", "HOST:PORT", "DNS server for finding mail servers [default: the system's]");
        Valued("--config -c", "FILE", "The config file [default: ~/.hato/fetch/config]");
        Parse(words);
        if (verb == "add")
            RefuseTogether("--password-command", "--token-command", "--client-id");
    }

    public string? ConfigPath => Text("--config");

    /// <summary>Null for the system's.</summary>
    public Resolver? Resolver =>
        Text("--dns-server") is { } server ? field ??= new(Resolver.ParseServer(server)) : null;

    public bool WantsOAuth => OAuthClient.Keys.Any(key => Text($"--{key}") is not null);

    /// <summary>A file that --config names need not exist, since a first account is what makes one.</summary>
    public FetchConfig ReadConfig(bool mayBeNew = false) => FetchCommand.ReadConfig(new FetchRequest
    {
        ConfigPath = ConfigPath,
        ReadsConfig = !mayBeNew || ConfigPath is null
            || Path.Exists(FetchCommand.DefaultSettings.ExpandHome(ConfigPath)),
    });

    public string OnlyOperand(string what) =>
        Operands is [var only] ? only : throw new FormatException($"name one {what}");

    public string? Choice(string option) => Text(option) is var text && (text is null || choices[option].Contains(text))
        ? text
        : throw new FormatException($"{option} takes one of {string.Join(", ", choices[option])}");

    /// <summary>How to trust the server, and any command that gives its secret.</summary>
    public Access ReadAccess(string home) => new()
    {
        PasswordCommand = Text("--password-command"),
        TokenCommand = Text("--token-command"),
        CaFile = Text("--ca-file") is { } path ? PathForConfig(path, home) : null,
        Fingerprints = [.. All("--fingerprint").Select(TlsPolicy.ParseFingerprint)],
        AllowsPlaintext = IfGiven("--allow-plaintext"),
    };

    /// <summary>A path that was typed, as it goes in a config, where a relative one would start at home.</summary>
    public static string PathForConfig(string path, string home)
    {
        var full = Path.TrimEndingDirectorySeparator(Path.GetFullPath(UserFiles.Expand(path, home)));
        return full.StartsWith($"{home}/", StringComparison.Ordinal) ? $"~{full[home.Length..]}" : full;
    }

    private void Chosen(string option, string[] words, string description) =>
        Valued(option, string.Join('|', choices[option] = words), description);

    private void AddServerOptions()
    {
        Section("The account");
        Valued("--name", "NAME", "Its name in the config [default: from its domain]");
        Chosen("--mode", Modes, "Sync every folder both ways, or copy or move the inbox's mail");
        Valued("--to", "DIR", "Where its mail goes [default: ~/Mail/NAME to sync, else your filter or default folder]");
        Repeated("--mailbox", "PATTERN", "Take only these folders");

        Section("Its server");
        Chosen("--protocol", Protocols, "The kind of server [default: IMAP, if there is one]");
        Valued("--host", "HOST", "Use this server, and look for none");
        Valued("--port", "PORT", "Its port");
        Valued("--username", "USER", "The name to log in by [default: the address]");
        Valued("--ca-file", "FILE", "Trust these certificate authorities too");
        Repeated("--fingerprint", "SHA256", "Trust only the server with this certificate");
        Flag("--allow-plaintext", "Do without STARTTLS");
    }

    private void AddLoginOptions(bool isNew)
    {
        Section("Its secret");
        Chosen("--store", SecretStore.Kinds, "Where to keep it [default: the first that works]");
        if (isNew)
        {
            Valued("--password-command", "COMMAND", "Prints the password [default: $HATO_PASSWORD, or ask]");
            Valued("--token-command", "COMMAND", "Prints an OAuth 2 token, so that none is kept");
        }

        Section("Logging in by OAuth");
        Valued("--client-id", "ID", "The client that you registered");
        Valued("--client-secret-file", "FILE", "Holds its secret, if it has one");
        Chosen("--provider", OAuthClient.Providers, "Whose endpoints to use [default: by the server]");
        Valued("--tenant", "TENANT", "Microsoft's name for your organization [default: common]");
        Valued("--authorize-url", "URL", "Another provider's authorization endpoint");
        Valued("--token-url", "URL", "Its token endpoint");
        Valued("--device-url", "URL", "Its device authorization endpoint");
        Valued("--redirect-url", "URL", "The redirect that you registered [default: a free port on this machine]");
        Valued("--scope", "SCOPES", "What to ask for, with spaces between");
        Chosen("--flow", Flows, "Open a browser, paste the address from one elsewhere, or type a code there");
    }
}
