using System.Text;
using Hato.Cli.Tests.Peers;

namespace Hato.Cli.Tests.Accounts;

/// <summary>hato account with passwords, against Dovecot.</summary>
public class AddingTests(MailServer mail) : AccountTest, IClassFixture<MailServer>
{
    private readonly string user = $"u{Guid.NewGuid():N}"[..10] + "@example.org";

    private Dovecot Server => mail.Dovecot;

    [Fact]
    public void A_newcomer_answers_a_few_questions_and_syncs()
    {
        StartKeyring();
        Server.Imap(user, "CREATE Lists/Caf&AOk-");
        Server.Append(user, "INBOX", Personal);
        Web.Pages["https://autoconfig.example.org/mail/config-v1.1.xml"] = _ => (200, $"""
            <clientConfig><emailProvider><incomingServer type="imap">
              <hostname>localhost</hostname><port>{Server.Port + 1}</port><socketType>SSL</socketType>
            </incomingServer></emailProvider></clientConfig>
            """);
        AccountAtTerminal("add", user, $"--ca-file={mail.Certificate}");

        Assert.Contains(
            $"IMAP at localhost, port {Server.Port + 1}, with TLS", Answer("Log in there? (yes, no) [yes]:", ""));
        Answer("@localhost:", "wrong");
        Answer($"@localhost: \nPassword for {user}@localhost:", "secret");
        Assert.Contains(
            "The inbox has 1 message.\n  INBOX\n  Lists/Café\n", Answer("(sync, copy, move) [sync]:", "what"));
        Answer("answer sync or copy or move\nWhat is to be done with its mail? (sync, copy, move) [sync]:", "");
        Answer("Where? [~/Mail/example]:", "");
        Assert.DoesNotContain("wrong", AwaitScreen("Next, run: hato sync\nstatus 0"));

        Assert.Equal(
            $"""
            ((sources
              (example
               (protocol imaps)
               (host "localhost")
               (port {Server.Port + 1})
               (ca-file "{mail.Certificate}")
               (username "{user}")
               (secret keyring "example")
               (sync "~/Mail/example"))))

            """,
            Config);
        Assert.Equal("secret", Home.Read("keyring/example"));
        Password = "";
        Hato("sync").Succeeded();
        Assert.Equal([Personal], Stored("Mail/example/INBOX"));
    }

    [Theory]
    [InlineData("imap", "copy", 1)]
    [InlineData("imap", "move", 0)]
    [InlineData("pop3", "copy", 1)]
    [InlineData("pop3", "move", 0)]
    public void A_script_gives_every_answer_and_a_copy_leaves_the_mail_whatever_the_top_says(
        string protocol, string mode, int left)
    {
        WriteConfig("((delete #t))");
        Server.Append(user, "INBOX", Personal);

        var added = Account(["add", user, .. At(Server, protocol), $"--mode={mode}", "--to=in"]);
        Password = "";
        Hato("fetch").Succeeded();

        Assert.Contains("no keyring can be used (secret-tool: Cannot autolaunch D-Bus without X11), so the secret is in", added.Errors);
        Assert.Equal(
            UnixFileMode.UserRead | UnixFileMode.UserWrite, File.GetUnixFileMode(Home[".hato/secrets/example"]));
        Assert.Equal([Personal], Stored("in"));
        Assert.Equal(left, Server.Messages(user).Length);
        Assert.Matches($@"^example  {protocol}://{user}@127.0.0.1:\d+  {mode}  password in /\S+/example\n$", Account("list").Succeeded());
    }

    [Fact]
    public void Chosen_folders_are_copied_apart_and_stay_unread()
    {
        Server.Imap(user, "CREATE Sent", "CREATE Junk");
        Array.ForEach(["INBOX", "Sent", "Junk"], name => Server.Append(user, name, Letters(1, name: name)));

        Add("--mode=copy", "--mailbox=INBOX", "--mailbox=S*", "--to=in").Succeeded();
        Hato("fetch").Succeeded();

        Assert.Equal(Letters(1, name: "Sent"), Stored("in/Sent"));
        Assert.Empty(Stored("in/Junk"));
        Assert.Contains("UNSEEN 1", Server.Imap(user, "STATUS INBOX (UNSEEN)"));
    }

    [Fact]
    public void A_failure_leaves_neither_a_source_nor_a_secret()
    {
        StartKeyring();
        AssertRefused(Account(["add", user, .. At(Server)]), "--mode is needed", status: 2);
        AssertRefused(Account(["add", user, .. At(Server, "pop3"), "--mode=sync"]), "only IMAP", status: 2);
        AssertRefused(Account(["add", user, .. At(Server, "imaps"), "-y"]), "is not from a trusted authority");
        AssertRefused(Add("--mailbox=Nonesuch"), "no folder fits \"Nonesuch\"");
        AssertRefused(Add("--store=command"), "no secret-command", status: 2);
        AssertRefused(Add("--config=bin/xdg-open/config", "--mode=copy"), "Not a directory");
        AssertRefused(Account("add", "nobody"), "give a whole address", status: 2);
        Password = "wrong";
        AssertRefused(Add(), "refused the user name or password");

        Assert.False(Home.Has(".hato"));
        Assert.Empty(Directory.GetFiles(Home["keyring"]));
    }

    [Fact]
    public void An_account_is_not_added_twice_nor_synced_inside_another()
    {
        Add("--to=Mail").Succeeded();

        AssertRefused(Add(), "that account is the source \"example\" already");
        AssertRefused(Add("--name=example"), "there is a source \"example\" already");
        AssertRefused(Add("--username=second", "--mode=sync", "--to=Mail/second"),
            "would share folders with the source \"example\"", status: 2);
        Add("--username=second").Succeeded();

        Assert.Contains("(sync \"~/Mail-example-2\")", Config);
    }

    [Fact]
    public void The_users_own_command_keeps_the_secret_or_gives_it()
    {
        StartKeyring();
        WriteProgram("keep it", """
            case $1 in store) cat >~/"kept-$2" ;; get) cat ~/"kept-$2" 2>/dev/null ;; erase) rm ~/"kept-$2" ;; esac
            """);
        WriteConfig("((secret-command \"'keep it'\"))");
        Add("--mode=copy").Succeeded();
        Password = "";
        Add("--mode=copy", "--name=b", "--password-command=echo \"secret\"").Succeeded();

        Hato("fetch").Succeeded();
        Assert.Equal("secret\n", Home.Read("kept-example"));
        Account("remove", "example", "-y").Succeeded();

        Assert.Empty(Directory.GetFiles(Home.Root, "kept-*").Concat(Directory.GetFiles(Home["keyring"])));
        Assert.Contains("(auto b)", Config);
    }

    [Fact]
    public void Login_takes_a_password_out_of_the_config_and_replaces_only_with_one_that_works()
    {
        WriteConfig($"""
            ((sources (a (protocol imap) (host "127.0.0.1") (port {Server.Port}) (username-command "echo {user}")
                         (password "old") ; mine
                         (destination "in"))))
            """);
        Account("login", "a").Succeeded();
        Assert.Matches(@"""\)\n +; mine\n +\(destination ""in""\)\n +\(secret file ""a""\)", Config);

        Password = "wrong";
        AssertRefused(Account("login", "a"), "refused the user name or password");
        Hato("fetch", ":a").Succeeded();

        Home.Write(".hato/secrets/a", "hato-secret 1\nstale\n");
        Assert.EndsWith("; run hato account login a\n", Hato("fetch", ":a").Errors);
        (Password, _) = ("secret", Directory.CreateDirectory(Home["keyring"]));
        Account("login", "a", "--store=keyring").Succeeded();
        Hato("fetch", ":a").Succeeded();
        Assert.False(Home.Has(".hato/secrets/a"));
        AssertRefused(Account("token", "a"), "does not log in by OAuth 2");
        AssertRefused(Account("login", "b"), "there is no account \"b\"");
    }

    [Theory]
    [InlineData("hato-secret 1\nsecret\n", "644", "others can read it; run: chmod 600")]
    [InlineData("hato-secret 2\nsecret\n", "600", "needs a newer Hato")]
    [InlineData("secret\n", "600", "not a secret that Hato stored")]
    [InlineData("hato-secret 1\nhato-oauth 1 {}\n", "600", "its secret is for OAuth 2")]
    public void A_secrets_file_is_not_used_unless_it_is_private_and_known(string text, string mode, string message)
    {
        Add("--mode=copy").Succeeded();
        File.SetUnixFileMode(Home.Write(".hato/secrets/example", text), (UnixFileMode)Convert.ToInt32(mode, 8));

        AssertRefused(Hato("fetch"), message);
    }

    [Fact]
    public void Remove_asks_first_and_keeps_what_is_still_referred_to()
    {
        Add("--mode=copy").Succeeded();
        var added = Config.TrimEnd()[..^1];
        WriteConfig($"{added} (mail-dir \":example\"))");
        AssertRefused(Account("remove", "example"), "--yes is needed", status: 2);
        AssertRefused(Account("remove", "example", "-y"), "is unchanged, since it would have had this mistake");

        WriteConfig($"{added} (smtp-host (protocol smtp) (host \"localhost\") (username \"u\") (secret file \"example\")))");
        AccountAtTerminal("remove", "example");
        Answer("(yes, no) [no]:", "y");
        AwaitScreen("status 0");

        Assert.DoesNotContain("imap", Config);
        Assert.True(Home.Has(".hato/secrets/example"));
    }

    [Theory]
    [InlineData("utf-8", "\n", "")]
    [InlineData("utf-8", "\r\n", "\uFEFF")]
    [InlineData("utf-16", "\r\n", "\uFEFF")]
    [InlineData("utf-16BE", "\r", "\uFEFF")]
    [InlineData("latin1", "\n", "")]
    public void The_config_keeps_its_comments_encoding_mode_and_link(string encodingName, string lineEnd, string mark)
    {
        const string before = """
            ;; Café (my own
            #| (sources (x)) |#
            ((auto old) ; polled
             #;(sources (older))
             (sources
            	(old (protocol mbox)
            	     (file "é)\"")))) ; the end

            """;
        var after = before.Replace("(auto old)", "(auto old example)").Replace("\")))) ; the end", $"""
            ")) ; the end
            	(example
            	 (protocol pop3)
            	 (host "127.0.0.1")
            	 (port {Server.Port + 2})
            	 (username "{user}")
            	 (password-command "echo secret")
            	 (destination "~/{(encodingName == "latin1" ? @"\x3b1;" : "α")}")
            	 (delete #t))))
            """);
        File.SetUnixFileMode(Home.Write("dotfiles/hato", Saved(before)), (UnixFileMode)0b110_100_000);
        Directory.CreateDirectory(Home[".hato/fetch"]);
        File.CreateSymbolicLink(Home[ConfigFile], Home["dotfiles/hato"]);

        Account(["add", user, .. At(Server, "pop3"), "--mode=move", "--to=α", "--password-command=echo secret"]).Succeeded();

        Assert.Equal(Encoding.Latin1.GetString(Saved(after)), Home.Read("dotfiles/hato"));
        Assert.Equal((UnixFileMode)0b110_100_000, File.GetUnixFileMode(Home["dotfiles/hato"]));
        Assert.Single(Directory.GetFiles(Home["dotfiles"]));

        byte[] Saved(string text) => Encoding.GetEncoding(encodingName).GetBytes(mark + text.Replace("\n", lineEnd));
    }

    [Theory]
    [InlineData("; only a comment")]
    [InlineData("((interval 5))\n")]
    [InlineData("((auto a)\n (sources\n  (a (protocol null))))\n")]
    [InlineData("(\n  (sources\n    ;; first\n    (a (protocol null)) ; why\n    ;; more to come\n  )\n  (auto (a))\n)\n")]
    [InlineData("'((sources ((a (protocol 'null)))) (auto \":a\"))")]
    [InlineData("([sources . ([a (protocol . null)])] [auto . (a)])")]
    public void An_account_comes_and_goes_in_any_layout(string config)
    {
        WriteConfig(config);

        Add("--mode=copy").Succeeded();
        Assert.StartsWith("example ", Account("list").Succeeded());
        Assert.Matches(@"auto.*example", Config);
        Account("remove", "example", "-y").Succeeded();

        Assert.Equal(
            config switch
            {
                [';', ..] => $"{config}\n((sources))\n",
                _ when !config.Contains("sources") => "((interval 5)\n (sources))\n",
                _ => config,
            },
            Config);
    }

    [Fact]
    public void Check_says_what_works_and_what_to_do()
    {
        Server.Append(user, "INBOX", Letters(9));
        Dns.Address("imap.gmail.com", "127.0.0.1");
        var login = $"(username \"{user}\") (password \"secret\")";
        var (local, secure) = ($"(host \"localhost\") {login} (port", $"(protocol imaps) (port {Server.Port + 1})");
        WriteConfig($"""
            ((sources
              (good (protocol imap) {local} {Server.Port}) (ca-file "{mail.Certificate}"))
              (pop (protocol pop3) {local} {Server.Port + 2}) (ca-file "{mail.Certificate}"))
              (nowhere {secure} (host "imap.example.org") {login})
              (closed (protocol imap) {local} {FreePort.Take()}))
              (untrusted {secure} (host "localhost") {login})
              (plain (protocol imaps) {local} {Server.Port}))
              (no-ca {secure} (host "localhost") (ca-file "missing"))
              (typo (protocol imap) {local} {Server.Port}) (mailboxes "Snet"))
              (gmail {secure} (host "imap.gmail.com") (fingerprint "{Pin(mail.Certificate)}") (username "me") (
                  password "usual"))))
            """);

        var outcome = Account("check");

        Assert.Equal(1, outcome.Status);
        Assert.All(
            [
                @"good: .*\n  ok +DNS .*\n  ok +TLS +TLS 1.3, with a trusted certificate .*\n(.*renew.*\n)  ok +Login +as u.*, by password\n"
                + @"  ok +Folders +1; the inbox has 9 messages\n  ok +Quota +\d+ KB of 100 MB \(0%\)\n"
                + @"  warning Quota +9 of 10 messages \(90%\)\n +a full account",
                @"pop: .*\n(.*\n){4}  ok +Folders +1; the inbox has 9 messages\nnowhere",
                @"nowhere: .*\n  failed +DNS +imap.example.org has no address\n +check the host's spelling",
                @"closed: .*\n.*\n  failed +TLS +cannot connect: Connection refused\n +check the port",
                @"untrusted: .*\n.*\n  failed +TLS .*not from a trusted authority",
                @"plain: .*\n.*\n  failed +TLS .*\n +check that port \d+ is for TLS from the start",
                @"no-ca: .*\n  failed +Config .*missing",
                @"typo: .*\n(.*\n){3}  failed +Folders .*Snet: there is no such mailbox",
                @"gmail: .*\n.*\n.*pinned.*\n  failed +Login .*\n +Gmail wants an app password.*\n  note +Gmail +it allows 2,500 MB",
            ],
            pattern => Assert.Matches(pattern, outcome.Output));
        Account("check", "good", "pop").Succeeded();
        Assert.Equal(9, Server.Messages(user).Length);
    }

    private Outcome Add(params string[] options) => Account(["add", user, .. At(Server), "--yes", .. options]);
}
