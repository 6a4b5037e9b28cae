using Hato.Cli.Tests.Peers;

namespace Hato.Cli.Tests.Mta;

public class RoutingTests : ServerTest
{
    [Fact]
    public void Virtual_comes_before_aliases_and_each_user_gets_one_copy()
    {
        Home.Write("etc/virtual", "sales@example.org team\n@other.test bob\n");
        Home.Write("etc/aliases", $"sales: nobody\nteam: ann,\n  :include:{Home.Write("list", "bob\nann # again\n")}\n");
        Start("--local-domains=example.org,other.test");

        Deliver("sales@example.org ann@example.org");
        Deliver("anyone@other.test");
        Assert.Equal((1, 2), (Inbox("ann").Length, Inbox("bob").Length));
    }

    [Fact]
    public void A_mail_directory_that_is_a_maildir_plus_plus_gets_its_folders_where_dovecot_looks()
    {
        Configure(users: "(virtual-users #t) (mail-dir \"maildir++:~/Maildir\")");
        File.SetUnixFileMode(Home.Write("home/ann/.hato/filter", "\"INBOX.Lists/scheme\""), (UnixFileMode)0b110_000_000);
        Start();

        Deliver("ann@example.org bob@example.org");

        Assert.Equal([1, 1], [Stored("home/ann/Maildir/.Lists.scheme").Length, Stored("home/bob/Maildir").Length]);
        Assert.Contains("Lists\tscheme", Home.Read("home/ann/Maildir/subscriptions"));
    }

    [Fact]
    public void Aliases_lead_to_files_and_commands_and_are_read_again_when_edited()
    {
        Start();
        Home.Write("etc/aliases", $"log: {Home["archive"]}, \"|cat >{Home["piped"]}; echo $SENDER >{Home["who"]}\"\n");

        Deliver("log");
        Assert.Equal(Letter, Untraced(Assert.Single(Stored("archive"))));
        Assert.Equal((Letter, "sam@far.test\n"), (Unpiped(Home.Read("piped")), Home.Read("who")));
    }

    [Fact]
    public void Loops_are_refused_or_end_in_a_mailbox()
    {
        Home.Write("etc/aliases", "ping: pong\npong: ping\n");
        Home.Write("home/ann/.forward", "bob\n");
        Home.Write("home/bob/.forward", "ann@example.org\n");
        Start();
        using var client = Connect();

        client.Say("MAIL FROM:<>");
        Assert.StartsWith("550 5.4.6", client.Say("RCPT TO:<ping>"));
        Deliver("ann");
        Assert.Equal((1, 0), (Inbox("ann").Length, Inbox("bob").Length));
    }

    [Fact]
    public void The_postmaster_always_exists()
    {
        Start();
        Deliver("Postmaster");
        Assert.Single(Inbox("postmaster"));
    }

    [Fact]
    public void The_system_filter_names_users_and_theirs_name_folders()
    {
        Home.Write("etc/filter", """
            (cond ((equal? (Subject) "virus") (refuse "no viruses")) ((equal? (Subject) "hello") "bob") (else #f))
            """);
        Home.Write("home/bob/.hato/filter", "(list \"a/\" \"b/.\")");
        Start();

        Assert.Equal("550 5.7.1 no viruses", Send("ann bob", "Subject: virus\n\n"));
        Deliver("ann");
        Deliver("ann", Personal.Replace("hello", "other"));
        Assert.Single(Inbox("ann"));
        Assert.All([Stored("home/bob/Mail/a"), Stored("home/bob/Mail/b")], folder =>
            Assert.Equal(Letter, Untraced(Assert.Single(folder))));
    }

    [Fact]
    public void A_refusal_is_a_550_only_when_nobody_takes_the_message()
    {
        Home.Write("home/ann/.hato/filter", "(reject \"go away\")");
        Start();

        Assert.Equal("550 5.7.1 go away", Send("ann"));
        Assert.False(Home.Has("home/ann/Mail/refused"));
        Deliver("ann bob");
        Assert.Single(Inbox("bob"));
        Assert.Single(Stored("home/ann/Mail/refused"));
        Assert.Empty(Queued);
    }

    [Fact]
    public void A_filter_is_read_again_when_edited_and_a_broken_one_delivers()
    {
        Home.Write("home/ann/.forward", "bob\n");
        Start();

        foreach (var filter in new[] { "(if (is-duplicate?) (discard) \"one\")", "\"two\"", "(car", "(car 1)" })
        {
            Home.Write("home/ann/.hato/filter", filter);
            Deliver("ann", Letters(1)[0]);
            Deliver("ann", Letters(1)[0]);
        }
        Assert.Equal(
            [1, 2, 4], new[] { "Mail/one", "Mail/two", "inbox" }.Select(name => Stored($"home/ann/{name}").Length));
        Assert.Contains("filter:1:", Home.Read("home/ann/.hato/filter.log"));
        Assert.Empty(Inbox("bob"));
    }

    [Fact]
    public void Forward_is_a_list_or_Sieve()
    {
        Home.Write("home/ann/.forward", "\\ann, ~/copy\n\"|cat >$HOME/piped\", bob+fwd\n");
        Home.Write("home/bob/.forward", """
            # Sieve filter
            require ["fileinto", "envelope", "subaddress"];
            if envelope :detail "to" "fwd" { fileinto "forwarded"; }
            """);
        Start();

        Deliver("ann");
        Assert.All(
            [Inbox("ann"), Stored("home/ann/copy"), [Unpiped(Home.Read("home/ann/piped"))],
                Stored("home/bob/Mail/forwarded")],
            folder => Assert.Equal(Letter, Untraced(Assert.Single(folder))));
    }

    [Fact]
    public void Files_that_others_can_write_are_not_obeyed()
    {
        File.SetUnixFileMode(Home.Write("home/ann/.forward", "bob\n"), (UnixFileMode)0b110_110_110);
        Start();
        Deliver("ann");
        Assert.Single(Inbox("ann"));
        Assert.Contains(".forward: not used, since others can write it", Log);

        File.SetUnixFileMode(Home.Write("etc/aliases", "x: ann\n"), (UnixFileMode)0b110_110_110);
        AssertRefused(Mta("--check-config"), "aliases: not used, since others can write it");
    }

    [Fact]
    public void A_commands_status_puts_mail_off_or_refuses_it()
    {
        Home.Write("home/ann/.forward", "\"|test -e $HOME/ready && cat >$HOME/got || exit 75\"\n");
        Home.Write("home/bob/.forward", "\"|echo secret; exit 67\"\n");
        Start();

        Assert.Equal("550 5.1.1 There is no such user here", Send("bob"));
        Deliver("ann");
        Assert.Single(Queued);
        Home.Write("home/ann/ready", "");
        Queue("retry").Succeeded();
        WaitUntil(() => Queued is []);
        Assert.Equal(Letter, Unpiped(Home.Read("home/ann/got")));
    }

    [Fact]
    public void Without_a_default_folder_mail_goes_to_the_spool()
    {
        Configure(users: "(virtual-users #t)");
        Start();
        Deliver("ann", Personal);
        Assert.Equal(Personal, Untraced(Assert.Single(Stored("var/mail/ann"))));
        Assert.StartsWith("From sam@far.test ", Home.Read("var/mail/ann"));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void What_a_filter_leaves_goes_to_Dovecot(bool bySocket)
    {
        using var store = new Scratch();
        using var dovecot = new Dovecot(store);
        Home.Write("home/bob/.hato/filter", "(list \"copy\" (default-folder))");
        Start($"--lmtp-server={(bySocket ? store["run/lmtp"] : $"127.0.0.1:{dovecot.Port + 4}")}");

        Deliver("ann bob");
        Assert.All(
            [dovecot.Messages("ann@example.org"), dovecot.Messages("bob@example.org"), Stored("home/bob/Mail/copy")],
            folder => Assert.Equal(Letter, Untraced(Assert.Single(folder))));
    }
}
