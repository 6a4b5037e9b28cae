using System.Text.Json;
using System.Text.RegularExpressions;

namespace Hato.Cli.Tests.Peers;

/// <summary>Dovecot's Sieve. Its verdicts and Hato's are put in one form: sorted places, with their flags.</summary>
public sealed class Pigeonhole
{
    private readonly Scratch home;

    public Pigeonhole(Scratch home)
    {
        Shell.Need("sieve-test", "dovecot-sieve");
        this.home = home;
        var user = Environment.IsPrivilegedProcess ? "mail_uid = nobody\nmail_gid = nogroup" : "";
        home.Write("dovecot.conf", $$"""
            {{user}}
            first_valid_uid = 1
            mail_location = maildir:{{home["box"]}}:LAYOUT=fs
            base_dir = {{home["run"]}}
            postmaster_address = postmaster@example.org
            ssl = no
            namespace inbox {
              inbox = yes
              mailbox Spam {
                special_use = \Junk
              }
            }
            plugin {
              sieve = file:{{home["sieve"]}}
              sieve_global = {{home["global"]}}
              sieve_plugins = sieve_extprograms
              sieve_extensions = +editheader +spamtest +spamtestplus +virustest +vacation-seconds +special-use \
                +imapflags +vnd.dovecot.pipe +vnd.dovecot.filter +vnd.dovecot.execute
              sieve_pipe_bin_dir = {{home["bin"]}}
              sieve_filter_bin_dir = {{home["bin"]}}
              sieve_execute_bin_dir = {{home["bin"]}}
              sieve_spamtest_status_type = score
              sieve_spamtest_status_header = X-Spam-Status: .*score=(-?[0-9.]+).*
              sieve_spamtest_max_header = X-Spam-Status: .*required=([0-9.]+).*
              sieve_virustest_status_type = text
              sieve_virustest_status_header = X-Virus-Status
              sieve_virustest_text_value1 = Clean
              sieve_virustest_text_value5 = Infected
              sieve_max_actions = 0
              sieve_max_redirects = 100
            }

            """);
    }

    /// <summary>A line of hato filter test --json, in the common form.</summary>
    public static string FromHato(string line)
    {
        var json = JsonDocument.Parse(line).RootElement;
        var folders = json.GetProperty("folders").EnumerateArray().Select(folder => $"{folder}").Select(folder =>
            Place(folder, json.GetProperty("flags").TryGetProperty(folder, out var flags)
                ? [.. flags.EnumerateArray().Select(flag => $"{flag}")]
                : []));
        return Join(folders
            .Concat(Strings("addresses"))
            .Concat(Strings("notify").Select(address => $"notify {address}"))
            .Concat(Strings("pipes").Select(command => $"pipe {Path.GetFileName(command.Split(' ')[0])}"))
            .Concat(json.GetProperty("reply-to").ValueKind == JsonValueKind.Null ? [] : ["vacation"]));

        IEnumerable<string> Strings(string key) => json.GetProperty(key).EnumerateArray().Select(each => $"{each}");
    }

    /// <summary>One message, by sieve-test. Null if the script does not compile.</summary>
    public string Test(string script, string message, string from, string to) =>
        Run("sieve-test", "-f", from, "-r", to, "-a", to, script, message) is var outcome && outcome.Output == ""
            && outcome.Errors.Contains("failed to compile")
            ? null
            : Parse(outcome.Output);

    /// <summary>Each message of the maildir "box", by sieve-filter, which is the same engine.</summary>
    public string[] Filter(string script) =>
        [.. Run("sieve-filter", script, "INBOX").Succeeded().Split(">> Filtering message:").Skip(1).Select(Parse)];

    private static string Place(string name, string[] flags) =>
        (name == "INBOX" ? "inbox" : name)
            + string.Concat(flags.Select(flag => $" {flag.ToLowerInvariant()}").Distinct().Order());

    private static string Join(IEnumerable<string> places) =>
        string.Join('|', places.Distinct().Order(StringComparer.Ordinal));

    private static string Parse(string report) => !report.Contains("Performed actions") ? "inbox" : Join(Regex
        .Matches(
            report,
            @"(?m)^ \* (?:store message in folder: (?<to>.*)|redirect message to: <(?<to>.*)>|e?reject.*)"
            + @"(?:\n +\+ (?:add IMAP flags: (?<flags>.*)|.*))*")
        .Select(action => Place(
            action.Groups["to"].Success ? action.Groups["to"].Value : "refused",
            action.Groups["flags"].Value.Split(' ', StringSplitOptions.RemoveEmptyEntries)))
        .Concat(Regex.Matches(report, @"(?m)^ +\+ (?:To|Cc): (.*)").Select(line => $"notify {line.Groups[1]}"))
        .Concat(
            Regex.Matches(report, @"pipe message to external program '(.*)'").Select(line => $"pipe {line.Groups[1]}"))
        .Concat(report.Contains("send vacation message") ? ["vacation"] : []));

    private Outcome Run(string program, params string[] arguments)
    {
        Shell.Run("chmod", "-R", "a+rwX", home.Root).Succeeded();
        if (home.Has("bin"))
            Shell.Run("chmod", "-R", "755", home["bin"]).Succeeded();
        var command = Shell.Command(program, ["-c", home["dovecot.conf"], .. arguments]);
        (command.WorkingDirectory, command.Environment["HOME"]) = (home.Root, home.Root);
        (command.Environment["USER"], command.Environment["TZ"]) = (Environment.UserName, "UTC");
        return Shell.Run(command);
    }
}
