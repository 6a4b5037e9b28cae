using System.Diagnostics;
using System.Text;
using System.Text.RegularExpressions;
using Hato.Cli.Tests.Peers;

namespace Hato.Cli.Tests;

/// <summary>A filter whose source and mail directory are one IMAP account.</summary>
public sealed class ServerSortingTests : BinaryTest
{
    private const string ByNumber = """
        (cond ((string-suffix? "1" (subject)) "one")
              ((string-suffix? "2" (subject)) "Lists/two")
              ((string-suffix? "3" (subject)) (fileinto "one") (fileinto "three"))
              ((string-suffix? "4" (subject)) (fileinto "three") (keep))
              (else #f))
        """;

    private static readonly string[] Five = Letters(5, 50_000);

    private readonly Dovecot dovecot;
    private readonly Proxy proxy;
    private readonly StringBuilder commands = new();

    public ServerSortingTests()
    {
        dovecot = new Dovecot(Home, MailDirectoryTests.Dots);
        proxy = new Proxy(dovecot.Port) { ToServer = Note };
        Home.Write("filter", ByNumber);
    }

    [Fact]
    public void Header_rules_move_mail_without_downloading_it_and_a_second_run_does_nothing()
    {
        dovecot.Append("u", "INBOX", Five);

        Sort().Succeeded();
        Sort().Succeeded();

        AssertSorted("u");
        Assert.Contains("UID MOVE", $"{commands}");
        Assert.DoesNotContain("APPEND", $"{commands}");
        Assert.InRange(proxy.BytesToClient, 0, Five[0].Length);
    }

    [Fact]
    public void Only_the_body_that_the_filter_reads_is_downloaded()
    {
        dovecot.Append("u", "INBOX", Five);
        Home.Write("filter", """
            (if (and (string-suffix? "2" (subject)) (string-contains (mail-text (current-mail)) ".2")) "read" "unread")
            """);

        Sort().Succeeded();

        Assert.Equal(Five[1..2], dovecot.Messages("u", ".read"));
        Assert.Equal(4, dovecot.Messages("u", ".unread").Length);
        Assert.InRange(proxy.BytesToClient, Five[0].Length, 2 * Five[0].Length);
        Assert.DoesNotContain("APPEND", $"{commands}");
    }

    [Fact]
    public void An_edited_filter_sorts_what_stayed_and_copies_nothing_twice()
    {
        dovecot.Append("u", "INBOX", Five);
        Sort().Succeeded();
        Home.Write("filter", ByNumber.Replace("(else #f)", "(else \"rest\")"));

        Sort().Succeeded();
        Directory.Delete(Home[".hato"], recursive: true);
        Sort().Succeeded();

        Assert.Equal([Five[3..4], Five[2..4], Five[4..]], [In("u", ""), In("u", ".three"), In("u", ".rest")]);
    }

    [Fact]
    public void Mail_is_flagged_where_it_goes_or_stays_and_what_leaves_the_server_is_whole()
    {
        dovecot.Append("u", "INBOX", Five);
        Home.Write("filter", """
            # Sieve filter
            require ["fileinto", "imap4flags"];
            if header :contains "subject" "1" { fileinto :flags "\\Seen big" "one"; }
            elsif header :contains "subject" "2" { discard; }
            elsif header :contains "subject" "3" { fileinto "~/local"; }
            elsif header :contains "subject" "4" { addflag "\\Flagged"; }
            """);

        Sort().Succeeded();

        Assert.Equal([Five[1..2], Five[2..3], Five[3..]], [Stored(".hato/trash"), Stored("local"), In("u", "")]);
        Assert.Matches(@"FLAGS \(\\Seen.* big\)", dovecot.Imap("u", "EXAMINE one", "FETCH 1 FLAGS"));
        Assert.Matches(@"SEARCH 1\b(?! )", dovecot.Imap("u", "EXAMINE INBOX", "SEARCH FLAGGED UNSEEN"));
    }

    [Fact]
    public void Mail_for_a_mailbox_that_the_server_refuses_stays_in_the_inbox()
    {
        dovecot.Append("u", "INBOX", Five);
        proxy.ToServer = text => Regex.Replace(text, "CREATE .*", "CREATE \"a/b\"\r");

        Assert.Contains("cannot file into", Sort().Errors);

        Assert.Equal(Five, In("u", ""));
    }

    [Fact]
    public void Mail_that_no_rule_names_stays_in_its_mailbox_and_gets_its_flags_without_delete_too()
    {
        dovecot.Imap("u", "CREATE Sent");
        dovecot.Append("u", "Sent", Five[..2]);
        Home.Write("filter", "(if (string-suffix? \"1\" (subject)) (fileinto \"INBOX\") (add-flags \"mine\"))");
        string[] command = ["--recursive", "--mail-dir", dovecot.Url("u"), dovecot.Url("u"), "hato:filter"];

        Fetch(command).Succeeded();
        Fetch(["--delete", .. command]).Succeeded();

        Assert.Equal([Five[..1], Five[1..2]], [In("u", ""), In("u", ".Sent")]);
        Assert.Contains("SEARCH 1", dovecot.Imap("u", "EXAMINE Sent", "SEARCH KEYWORD mine"));
    }

    [Fact]
    public void A_source_mailbox_is_itself_however_its_name_is_spelled()
    {
        dovecot.Imap("u", "CREATE Lists.two");
        dovecot.Append("u", "Lists.two", Five[1]);

        Fetch("--delete", "--mail-dir", dovecot.Url("u"), dovecot.Url("u", "Lists.two"), "hato:filter").Succeeded();

        Assert.Contains("UIDNEXT 2", dovecot.Imap("u", "STATUS Lists.two (UIDNEXT)"));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Each_message_is_in_each_of_its_mailboxes_once_whenever_a_run_is_killed(bool isSameAccount)
    {
        // Each trial is killed as one more of its commands that change a mailbox goes out.
        for (var step = 1; ; step++)
        {
            var (user, left) = ($"u{step}", step);
            var source = isSameAccount ? proxy.Url("imap", user) : Home.Write($"in{step}", MboxOf(Five));
            if (isSameAccount)
                dovecot.Append(user, "INBOX", Five);
            string[] command = ["fetch", "--delete", "--mail-dir", proxy.Url("imap", user), source, "hato:filter"];
            Process process = null;
            proxy.ToServer = text =>
            {
                if (Regex.IsMatch(text, "UID (MOVE|COPY)|APPEND|CREATE") && --left == 0)
                    process.Kill();
                return text;
            };
            using (process = Process.Start(AtHome(Binary, command)))
                process.WaitForExit();

            var wasKilled = left <= 0;
            left = -1;
            Run(Binary, command).Succeeded();
            AssertSorted(user);
            if (!wasKilled)
            {
                Assert.True(step > 4);
                return;
            }
        }
    }

    [Fact]
    public void A_daemon_sorts_mail_as_it_arrives()
    {
        Fetch("-d", "--delete", "--mail-dir", dovecot.Url("u"), dovecot.Url("u"), "hato:filter").Succeeded();

        dovecot.Append("u", "INBOX", Five);

        WaitUntil(() => Regex.Matches(Home.Read(".hato/fetch/fetch.log"), @"(\d+) messages? delivered")
            .Sum(match => int.Parse(match.Groups[1].Value)) == 4);
        Fetch("--kill").Succeeded();
        AssertSorted("u");
    }

    [Theory]
    [InlineData("cyrus")]
    [InlineData("courier")]
    public void Servers_that_keep_everything_under_the_inbox_are_sorted_too(string name)
    {
        using var server = new OtherServer(name);
        Home.Write("in", MboxOf(Five));
        Fetch("in", server.Url()).Succeeded();

        Fetch("--delete", "--mail-dir", server.Url(), server.Url(), "hato:filter").Succeeded();

        Fetch("--recursive", server.Url(), "out").Succeeded();
        string[] folders = ["INBOX", "one", "Lists/two", "three"];
        Assert.Equal([2, 2, 1, 2], folders.Select(folder => Stored($"out/{folder}").Length));
    }

    protected override void Release()
    {
        proxy.Dispose();
        dovecot.Dispose();
        Fetch("--kill");
    }

    private string Note(string text)
    {
        lock (commands)
            commands.Append(text);
        return text;
    }

    private Outcome Sort() =>
        Fetch("--delete", "--mail-dir", proxy.Url("imap", "u"), proxy.Url("imap", "u"), "hato:filter");

    private string[] In(string user, string folder) => [.. dovecot.Messages(user, folder).Order()];

    private void AssertSorted(string user) => Assert.Equal(
        [Five[3..], [Five[0], Five[2]], Five[1..2], Five[2..4]],
        [In(user, ""), In(user, ".one"), In(user, ".Lists.two"), In(user, ".three")]);
}
