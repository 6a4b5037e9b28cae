using Hato.Fetch.Endpoints;
using Hato.Mail.Network;
using Hato.Mail.Resolving;

namespace Hato.Cli.Fetch;

/// <summary>The options of every command that reads mail from sources and runs filters on it.</summary>
internal abstract class SourceArguments(string name, string operandUsage, string description)
    : CommandLine(name, operandUsage, description)
{
    private bool takesMailDirectory;

    protected void AddDaemonOptions(string work)
    {
        Section("The daemon");
        Flag("--daemon -d", $"Keep {work}, in the background");
        Flag("--foreground", $"Keep {work}, without going into the background");
        Valued("--interval -i", "SECONDS", "How often a daemon polls [default: 60]");
        Flag("--kill -k", "Stop the daemon");
        Flag(Detaching.Option, description: null);
    }

    protected void AddSourceOptions(bool hasMailDirectory = true)
    {
        Section("Logging in");
        Valued("--password-command", "COMMAND", "Prints the password [default: $HATO_PASSWORD, ~/.netrc, or ask]");
        Valued("--token-command", "COMMAND", "Prints an OAuth 2 token, to log in with that");
        Valued("--ca-file", "FILE", "Trust these certificate authorities too");
        Repeated("--fingerprint", "SHA256", "Trust only the server with this certificate");
        Flag("--allow-plaintext", "Do without STARTTLS");
        AddGeneralOptions(hasMailDirectory);
    }

    protected void AddGeneralOptions(bool hasMailDirectory = true)
    {
        Section("General");
        takesMailDirectory = hasMailDirectory;
        const string meaning = "Where a filter's folders are: a directory or imaps://USER@HOST [default: ~/Mail]";
        if (hasMailDirectory)
            Valued("--mail-dir", "DIR", meaning);
        Valued("--dns-server", "HOST:PORT", "DNS server for a filter's sender checks [default: the system's]");
        Valued("--config -c", "FILE", "The config file [default: ~/.hato/fetch/config]");
        Flag("--no-config", "Read no config file");
    }

    protected FetchRequest RequestFor(IEnumerable<string> places) => GeneralRequest() with
    {
        Places = [.. places.Select(EndpointSyntax.Parse)],
        Access = new Access
        {
            PasswordCommand = Text("--password-command"),
            TokenCommand = Text("--token-command"),
            CaFile = Text("--ca-file"),
            Fingerprints = [.. All("--fingerprint").Select(TlsPolicy.ParseFingerprint)],
            AllowsPlaintext = IfGiven("--allow-plaintext"),
        },
    };

    protected FetchRequest GeneralRequest() => new()
    {
        MailDirectory = takesMailDirectory ? Text("--mail-dir") : null,
        DnsServer = Text("--dns-server") is { } server ? Resolver.ParseServer(server) : null,
        ConfigPath = Text("--config"),
        ReadsConfig = !Has("--no-config"),
    };
}
