using System.Text.RegularExpressions;
using Hato.Cli.Tests.Peers;
using static Hato.Cli.Tests.Manual.Pages;

namespace Hato.Cli.Tests.Manual;

/// <summary>Runs the manual's examples, with a server on loopback in the place of each that they name.</summary>
public class ExampleTests : BinaryTest
{
    private const string Command = @"^    (?:\$ )?((?:out/bin/)?(?:hato|common-scheme)[^#\n]*)";

    // A line with a word in capitals or in brackets shows a form, and is no example.
    private const string Placeholder = @"\[|\b[A-Z]{2,}\b";

    private readonly DnsServer dns = new();
    private Dovecot dovecot;

    public ExampleTests()
    {
        File.Copy($"{Shell.Repository}/examples/inbox.mbox", Home["archive.mbox"]);
        File.Copy($"{Shell.Repository}/examples/filter.scm", Home["filter.scm"]);
        Array.ForEach(["message", "message.eml"], name => Home.Write(name, Personal));
        Array.ForEach(["foo", "Mail/archive.mbox"], name => Home.Write(name, Mailbox));
        Array.ForEach(["inbox", "junk", "new"], name => WriteMaildir($"Mail/{name}", Letters(6, name: name)));
        Array.ForEach(["program.scm", "script.scm"], name => Home.Write(name, "(display 1)"));
        PublishModules();
    }

    public static TheoryData<string> PagesWithCommands => [.. All.Where(page => CommandsIn(page).Any())];

    public static TheoryData<string, int> Blocks =>
    [
        .. All.SelectMany(page => BlocksIn(page).Select((_, index) => (page, index))),
    ];

    [Theory]
    [MemberData(nameof(PagesWithCommands))]
    public void A_pages_commands_succeed_in_order(string page)
    {
        Home.Write("hato/etc/config.scm",
            $"((port {FreePort.Take()}) (listen \"127.0.0.1\") (dns-server \"{dns.EndPoint}\"))");
        WriteConfig($"((dns-server \"{dns.EndPoint}\") (auto a) (sources (a (protocol mbox) (path \"foo\"))))");

        foreach (var line in CommandsIn(page))
        {
            var outcome = RunLine(line);

            Assert.True(outcome.Status == 0, $"{line}\nexited with {outcome.Status}: {outcome.Errors}");
        }
    }

    [Theory]
    [MemberData(nameof(Blocks))]
    public void A_block_works_as_what_its_page_says_it_is(string page, int index)
    {
        var block = BlocksIn(page)[index];
        var outcome = (Path.GetFileName(page), block) switch
        {
            ("mta.md", _) => CheckServerConfig(block),
            ("modules.md", ['(', '(', ..]) => WithFile(".common-scheme/config", OnLoopback(block), "common-scheme list"),
            ("modules.md", _) when block.StartsWith("(index-format") =>
                WithFile("site/index.txt", block, "common-scheme index site && common-scheme update site"),
            ("modules.md", _) => RunLine("hato-scheme -I site -m mail.folder -p '(folder \"a\")'"),
            ("servers.md" or "accounts.md", _) => CheckFetchConfig($"((sources {block}))"),
            (_, ['(', '(', ..]) => CheckFetchConfig(block),
            ("sieve.md", _) => WithFile("f.sieve", block, "hato filter test f.sieve archive.mbox"),
            ("README.md" or "migrating.md" or "filters.md", _) =>
                WithFile("f.scm", block, "hato filter test f.scm archive.mbox"),
            _ => WithFile("f.scm", OnLoopback(block), "hato-scheme f.scm"),
        };

        outcome.Succeeded();
    }

    protected override void Release()
    {
        RunLine("hato-fetch --kill; hato sync --kill; hato-mta --kill");
        dovecot?.Dispose();
        dns.Dispose();
    }

    private static IEnumerable<string> CommandsIn(string page) => Find(Text(page), Command).Select(line => line.Trim())
        .Where(line => !Regex.IsMatch(line, Placeholder) && !line.Split(' ')[0].EndsWith(':'));

    private static string[] BlocksIn(string page) => [.. Pages.Blocks(page, "scheme"), .. Pages.Blocks(page, "sieve")];

    private Dovecot StartDovecot()
    {
        dovecot = new Dovecot(Home);
        dovecot.Append("me", "INBOX", "From: ann@example.org\nMessage-Id: <1@example.org>\n\nbody\n");
        return dovecot;
    }

    /// <summary>The manual's own module, and the one that it imports.</summary>
    private void PublishModules()
    {
        Home.Write("site/mail/folder.scm", BlocksIn("docs/modules.md")[0]);
        Home.Write(
            "site/text/words.scm", "(common-module (text words) ((export first-word)) (define first-word values))");
        RunLine("common-scheme index site").Succeeded();
    }

    private string OnLoopback(string text)
    {
        text = Regex.Replace(
            text,
            @"(imaps|pop3)://me@[a-z.]*example\.org",
            url => $"{url.Groups[1]}://me@localhost:{(dovecot ?? StartDovecot()).Port + (url.Value[0] == 'i' ? 1 : 2)}");
        text = Regex.Replace(
            text,
            @"""imap\.example\.org"" (""me"" ""secret"")",
            call => $"\"localhost\" {call.Groups[1]} port: {(dovecot ?? StartDovecot()).Port + 1}");

        // With --host nothing is looked up, and with --store no keyring is asked.
        text = Regex.Replace(
            text,
            @"hato account add \S+",
            call => $"{call} --yes --store file --host localhost --port {(dovecot ?? StartDovecot()).Port + 1}");
        return text.Replace("https://example.org/scheme", Home["site"])
            .Replace("--port 5025", $"--port {FreePort.Take()}").Replace("hato verify", $"hato verify {dns.Option}");
    }

    private Outcome RunLine(string line)
    {
        var command = AtHome("sh", "-c", OnLoopback(line.Replace("out/bin/", "")));
        command.Environment["PATH"] = $"{Path.GetDirectoryName(Binary)}:{command.Environment["PATH"]}";
        command.Environment["HATO_BASE"] = Home["hato"];
        command.Environment["SSL_CERT_FILE"] = Home["cert.pem"];
        command.Environment["COMMON_SCHEME_SYSTEM_CONFIG"] = Home["none"];
        return Shell.Run(command);
    }

    private Outcome WithFile(string name, string text, string line)
    {
        Home.WriteUtf8(name, text);
        return RunLine(line);
    }

    // Naming a source that is a file has the whole config read, and no server called.
    private Outcome CheckFetchConfig(string text)
    {
        WriteConfig(text);
        return RunLine("hato-fetch foo null:");
    }

    private Outcome CheckServerConfig(string text)
    {
        Home.Write("hato/etc/config.scm", text);
        return RunLine(
            "cd hato/etc && hato dkim-keygen --type ed25519 example.org && openssl req -x509 -newkey rsa:2048 -nodes"
            + " -subj /CN=mx.example.org -keyout key.pem -out fullchain.pem && hato-mta --check-config");
    }
}
