using System.Diagnostics;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Hato.Cli.Tests.Peers;

namespace Hato.Cli.Tests.Accounts;

/// <summary>Runs hato with stand-ins for the web, DNS and the keyring, so that nothing real is reached.</summary>
public abstract class AccountTest : BinaryTest
{
    protected const string ConfigFile = ".hato/fetch/config";

    private bool hasTerminal;

    protected AccountTest()
    {
        Home.Write("web.pem", Web.AuthorityPem);
        WriteProgram("xdg-open", """echo "$1" >"$HOME/opening" && mv "$HOME/opening" "$HOME/opened" """);

        // As libsecret's: the secret comes and goes with no line end, and a missing one is status 1 and silence.
        WriteProgram("secret-tool", """
            [ -d "$HOME/keyring" ] || { echo "secret-tool: Cannot autolaunch D-Bus without X11" >&2; exit 1; }
            for name; do :; done
            case $1 in
            store) cat >"$HOME/keyring/$name" ;;
            lookup) cat "$HOME/keyring/$name" 2>/dev/null ;;
            clear) rm "$HOME/keyring/$name" 2>/dev/null ;;
            esac
            """);
    }

    protected WebProxy Web { get; } = new();

    protected DnsServer Dns { get; } = new();

    protected string Config => Home.Read(ConfigFile);

    protected static string[] At(Dovecot server, string protocol = "imap") =>
    [
        "--host=127.0.0.1", $"--protocol={protocol}",
        $"--port={server.Port + Array.IndexOf(["imap", "imaps", "pop3", "pop3s", "lmtp", "smtp"], protocol)}",
    ];

    protected static string Pin(string certificate) =>
        $"--fingerprint={X509CertificateLoader.LoadCertificateFromFile(certificate).GetCertHashString(HashAlgorithmName.SHA256)}";

    protected void StartKeyring() => Directory.CreateDirectory(Home["keyring"]);

    protected void WriteProgram(string name, string script) =>
        File.SetUnixFileMode(Home.Write($"bin/{name}", $"#!/bin/sh\n{script}\n"), (UnixFileMode)0b111_000_000);

    protected ProcessStartInfo Enclosed(string program, params string[] arguments)
    {
        var command = AtHome(program, arguments);
        foreach (var name in command.Environment.Keys.Where(IsAboutTheDesktop).ToList())
            command.Environment.Remove(name);
        command.Environment["PATH"] = $"{Home["bin"]}:{Path.GetDirectoryName(Binary)}:{command.Environment["PATH"]}";
        (command.Environment["https_proxy"], command.Environment["SSL_CERT_FILE"]) =
            ($"http://127.0.0.1:{Web.Port}", Home["web.pem"]);
        return command;

        static bool IsAboutTheDesktop(string name) => name.EndsWith("_proxy", StringComparison.OrdinalIgnoreCase)
            || name is "BROWSER" or "DISPLAY" or "WAYLAND_DISPLAY" or "DBUS_SESSION_BUS_ADDRESS";
    }

    protected Outcome Hato(params string[] arguments) => Shell.Run(Enclosed(Binary, arguments));

    protected string[] AccountWords(string[] arguments) =>
        ["account", .. arguments, .. arguments[0] is "add" or "check" or "login"
            ? [Dns.Option]
            : Array.Empty<string>()];

    protected Outcome Account(params string[] arguments) => Hato(AccountWords(arguments));

    /// <summary>Starts hato account in tmux, whose screen then ends with its exit status.</summary>
    protected void AccountAtTerminal(params string[] arguments)
    {
        Shell.Need("tmux", "tmux");
        hasTerminal = true;
        Tmux([
            "new-session", "-d", "-x", "100", "-y", "60", "sh", "-c",
            """trap : INT; HATO_PASSWORD= hato "$@"; echo "status $?"; sleep 600""", "sh", .. AccountWords(arguments),
        ]).Succeeded();
    }

    /// <summary>The screen, with wrapped lines joined, once it ends in some text.</summary>
    protected string AwaitScreen(string ending)
    {
        var screen = "";
        SpinWait.SpinUntil(
            () => (screen = Tmux("capture-pane", "-p", "-J").Output.TrimEnd()).EndsWith(ending)
                || System.Text.RegularExpressions.Regex.IsMatch(screen, @"status \d+\z"),
            TimeSpan.FromMinutes(1));
        Assert.True(screen.EndsWith(ending), $"\"{ending}\" never came:\n{screen}");
        return screen;
    }

    protected string Answer(string prompt, string typed)
    {
        var screen = AwaitScreen(prompt);
        Tmux("send-keys", "-l", $"{typed}\r").Succeeded();
        return screen;
    }

    protected override void Release()
    {
        if (hasTerminal)
            Tmux("kill-server");
        Web.Dispose();
        Dns.Dispose();
    }

    private Outcome Tmux(params string[] arguments) => Shell.Run(
        Enclosed(
            "env", ["LC_ALL=C.UTF-8", "SHELL=/bin/sh", "tmux", "-f", "/dev/null", "-S", Home["tmux"], .. arguments]));
}
