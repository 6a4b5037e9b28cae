using System.Text.RegularExpressions;
using Hato.Cli.Tests.Peers;

namespace Hato.Cli.Tests.Mta;

/// <summary>What sendmail and Postfix have taught people to expect.</summary>
public class LocalDeliveryTests : ServerTest
{
    private const string WhenTold = "until test -e $HOME/go; do sleep 0.1; done";

    [Fact]
    public void Procmail_writes_an_mbox_that_can_be_read()
    {
        Shell.Need("procmail", "procmail");
        Home.Write("home/ann/rc", ":0:\nbox\n");
        Home.Write("home/ann/.forward", "\"|procmail -m ./rc\"\n");
        Start();

        Deliver("ann", $"{Personal}\n");
        Deliver("ann", $"{Personal}\n", from: "");
        Assert.Equal([Personal, Personal], Stored("home/ann/box").Select(Untraced));
        Assert.Matches("(?s)\\AFrom sam@far.test .*\n\nFrom MAILER-DAEMON ", Home.Read("home/ann/box"));
    }

    [Fact]
    public void A_slow_command_is_queued_runs_once_and_is_seen_out_by_a_server_that_stops()
    {
        Home.Write("home/bob/.forward", $"\\bob, \"|echo >>$HOME/runs; {WhenTold}; cat >>$HOME/got\"\n");
        var letters = Letters(2, 300_000);
        Start("--command-wait=1");

        Array.ForEach(letters, letter => Deliver("ann bob", letter));
        Assert.Equal((2, 2, 2), (Inbox("ann").Length, Inbox("bob").Length, Queued.Length));
        Signal("TERM");
        Home.Write("home/bob/go", "");
        Server.WaitForExit();
        Mta("--run-queue").Succeeded();

        Assert.Equal(("\n\n", 2, 0), (Home.Read("home/bob/runs"), Inbox("bob").Length, Queued.Length));
        Assert.Equal(letters, Regex.Split(Home.Read("home/bob/got"), "(?m)^From .*\n").Skip(1).Select(Untraced));
    }

    [Fact]
    public void One_that_then_fails_is_bounced()
    {
        Home.Write("home/bob/.forward", $"\"|{WhenTold}; exit 67\"\n");
        Start("--command-wait=1");

        Deliver("bob", from: Ann);
        Home.Write("home/bob/go", "");
        WaitUntil(() => Inbox("ann") is [_]);
        Assert.Contains("Status: 5.1.1", Inbox("ann")[0]);
    }

    [Fact]
    public void What_a_filter_has_edited_goes_on_edited_and_only_by_that_way()
    {
        var far = Site("far.test");
        Home.Write("home/bob/.hato/filter", "(add-header \"X-Seen\" \"yes\") \"bob@far.test\"");
        Start(Relaying);

        Deliver("bob other@far.test");
        WaitUntil(() => far.Received is [_, _] && Queued is []);
        Assert.All(far.Received, each => Assert.Equal(each.To == "bob@far.test", each.Text.Contains("X-Seen: yes\n")));
    }

    [Fact]
    public void LMTP_gets_the_whole_address_and_the_bare_name_only_if_it_does_not_know_that()
    {
        var store = Keep(new SmtpSink());
        store.Reply = (line, _) => Regex.IsMatch(line, "^RCPT TO:<(bob|info).*@") ? "550 5.1.1 unknown"
            : line.Contains("ann+full") ? "552 5.2.2 over quota"
            : null;
        Directory.CreateDirectory(Home["home/info@two.test"]);
        Home.Write("etc/aliases", "sales: ann\n");
        Start($"--lmtp-server=127.0.0.1:{store.Port}", "--local-domains=example.org,two.test");

        Array.ForEach(["Ann+Lists@two.test", "sales@example.org", "bob+x@example.org"], address => Deliver(address));
        Assert.StartsWith("550 5.2.2", Send("ann+full@example.org"));
        Assert.StartsWith("550 5.1.1", Send("info@two.test"));
        Assert.Equal(["ann+Lists@two.test", Ann, "bob"], store.Received.Select(each => each.To));
    }

    [Fact]
    public void Dovecot_files_an_address_with_a_tag_under_its_user()
    {
        using var store = new Scratch();
        using var dovecot = new Dovecot(store, "auth_username_format = %Ln");
        Start($"--lmtp-server={store["run/lmtp"]}");

        Deliver("ann+lists@example.org");
        Assert.Equal(Letter, Untraced(Assert.Single(dovecot.Messages("ann"))));
    }

    [Fact]
    public void Two_domains_can_each_have_an_info()
    {
        string[] users = ["info", "info@two.test", "info@three.test"];
        Array.ForEach(users, user => Directory.CreateDirectory(Home[$"home/{user}"]));
        Home.Write("etc/virtual", "@two.test bob\n");
        Home.Write("home/info@three.test/.forward", "\\info, \\info@two.test\n");
        Start("--local-domains=example.org,two.test,three.test");

        Array.ForEach(["info@example.org", "Info+x@TWO.test", "info@three.test"], address => Deliver(address));
        Assert.Equal([1, 2, 1, 0], users.Append("bob").Select(user => Inbox(user).Length));
        using var client = Connect();
        client.Say("MAIL FROM:<>");
        Assert.StartsWith("550 5.1.1", client.Say("RCPT TO:<\"info@two.test\"@example.org>"));
    }

    [Fact]
    public void A_domain_is_mapped_to_another_name_by_name()
    {
        var far = Site("far.test");
        Home.Write("etc/virtual", "@old.test @example.org\n@moved.test @far.test\n@a.test @b.test\n@b.test @a.test\n");
        Home.Write("etc/aliases", "both: ann@old.test, bob@old.test\n");
        Start($"--mx-port={MxPort}", "--local-domains=example.org,old.test,moved.test,a.test,b.test");

        Deliver("both@old.test Zed+x@moved.test");
        WaitUntil(() => far.Received is [{ To: "Zed+x@far.test" }]);
        Assert.Equal((1, 1), (Inbox("ann").Length, Inbox("bob").Length));
        using var client = Connect();
        client.Say("MAIL FROM:<>");
        Assert.StartsWith("550 5.1.1", client.Say("RCPT TO:<nobody@old.test>"));
        Assert.StartsWith("550", client.Say("RCPT TO:<nobody@a.test>"));
    }

    [Fact]
    public void The_owner_of_a_list_gets_its_bounces()
    {
        var far = Site("far.test");
        far.Reply = (line, _) => line.Contains("<gone@") ? "550 5.1.1 gone" : null;
        Home.Write("etc/aliases", "team: bob, nobody, here@far.test, gone@far.test\nowner-team: ann\n");
        Start($"--mx-port={MxPort}");

        Deliver("team@example.org");
        WaitUntil(() => Inbox("ann") is [_, _] && Queued is []);
        Assert.Equal(("owner-team@example.org", "here@far.test"), (Assert.Single(far.Received).From, far.Received[0].To));
        Assert.StartsWith("Return-Path: <owner-team@example.org>", Assert.Single(Inbox("bob")));

        Deliver("team@example.org", from: "");
        WaitUntil(() => far.Received is [_, { From: "" }] && Queued is []);
        Assert.Equal(2, Inbox("ann").Length);
    }

    [Theory]
    [InlineData("home/ann/.forward", "\\bob, ann@far.test\n")]
    [InlineData("etc/aliases", "ann: bob, ann@far.test\n")]
    [InlineData("home/ann/.forward", "# Sieve\nredirect \"bob@example.org\"; redirect \"ann@far.test\";")]
    public void A_forwarding_loop_ends_at_its_first_return(string file, string text)
    {
        var far = Site("far.test");
        Home.Write(file, text);
        Start($"--mx-port={MxPort}");

        Deliver(Ann);
        WaitUntil(() => far.Received is [_]);
        Assert.StartsWith("550 5.4.6", Send("ANN@example.org", far.Texts[0], far.Received[0].From));
        Assert.Single(Inbox("bob"));

        // One who keeps their mail cannot be part of a loop.
        Deliver("bob@example.org", Inbox("bob")[0]);
    }

    [Fact]
    public void Text_with_no_header_gets_the_blank_line()
    {
        (string Sent, string Stored)[] cases =
        [
            ("disk full\n", "\ndisk full\n"),
            ("  indented\n\nmore\n", "\n  indented\n\nmore\n"),
            ("Subject: x\nno blank line\n", "Subject: x\n\nno blank line\n"),
            ("Subject: x\nstray\nTo: ann\n\nbody\n", "Subject: x\nstray\nTo: ann\n\nbody\n"),
            ("\nbody\n", "\nbody\n"),
        ];
        Start();

        Array.ForEach(cases, each => Deliver("ann", each.Sent));
        Assert.Equal(cases.Select(each => each.Stored).Order(), Inbox("ann").Select(Untraced).Order());
    }

    [Fact]
    public void A_full_log_disk_does_not_stop_it_from_starting()
    {
        var said = Mta("--log=/dev/full").Succeeded();
        try
        {
            Assert.Contains("there is no log for now: /dev/full: No space left", said);
            Deliver("ann");
        }
        finally
        {
            Mta("--kill").Succeeded();
        }
        AssertRefused(Mta($"--log={Home["home"]}"), "Is a directory");
    }
}
