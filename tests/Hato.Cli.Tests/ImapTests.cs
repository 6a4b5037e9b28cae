using System.Net;
using System.Net.Sockets;

namespace Hato.Cli.Tests;

public class ImapTests : BinaryTest
{
    private static readonly DateTime August = new(2002, 8, 22, 12, 36, 23, DateTimeKind.Utc);

    public ImapTests()
    {
        File.SetLastWriteTimeUtc(Home.Write("mail/me@example.org/new/1.one", Personal), August);
        File.SetLastWriteTimeUtc(Home.Write("mail/me@example.org/cur/2.two:2,DFRS", FromList), August);
    }

    [Fact]
    public void A_mailbox_arrives_with_its_flags_and_dates_and_stays_as_it_was()
    {
        using var dovecot = new Dovecot(Home);

        Fetch("--no-flag-seen", dovecot.Url("me@example.org"), "first/").Succeeded();
        Fetch(dovecot.Url("me%40example.org", "inbox"), "second/").Succeeded();

        Assert.Equal([Personal, FromList], Home.Maildir("second"));
        Assert.Single(Directory.GetFiles(Home["second/new"]));
        Assert.EndsWith(":2,DFRS", Assert.Single(Directory.GetFiles(Home["second/cur"])));
        Assert.All(Scratch.MaildirFiles(Home["second"]), file => Assert.Equal(August, File.GetLastWriteTimeUtc(file)));
    }

    [Fact]
    public void Odd_messages_come_from_a_mailbox_named_in_any_script()
    {
        string[] texts =
        [
            "", "no header\n", "Subject: \u00FF\n\nbare\rreturn\n.\n",
            $"Subject: large\n\n{new string('\n', 5_000_000)}",
        ];
        foreach (var (index, text) in texts.Index())
            Home.Write($"mail/u/.Lists.Caf&AOk-/cur/{index + 1}.message:2,", text);
        Array.ForEach(["new", "tmp"], part => Directory.CreateDirectory(Home[$"mail/u/.Lists.Caf&AOk-/{part}"]));
        using var dovecot = new Dovecot(Home);

        Fetch(dovecot.Url("u", "Lists/Café"), dovecot.Url("empty"), "out/").Succeeded();

        Assert.Equal(texts, Home.Maildir("out"));
    }

    [Fact]
    public void A_filter_sees_headers_in_legacy_charsets()
    {
        Home.Write("mail/u/cur/1.message:2,", "Subject: =?gb2312?B?xOO6ww==?= =?koi8-r?q?=C4=C1?=\n\n");
        Home.Write("filter.scm", "(Subject)");
        using var dovecot = new Dovecot(Home);

        Assert.StartsWith("  1  你好да\n", Fetch(dovecot.Url("u"), "hato:filter.scm").Succeeded());
    }

    [Theory]
    [InlineData("wrong-one", "", "the server refused the user name or password")]
    [InlineData("secret", "Nowhere", "/Nowhere: there is no such mailbox")]
    [InlineData(null, "", "no password: set HATO_PASSWORD")]
    public void A_refusal_is_one_clear_line_and_nothing_is_created(string password, string mailbox, string message)
    {
        using var dovecot = new Dovecot(Home);

        Password = password;
        var outcome = Fetch(dovecot.Url("u", mailbox), "out/");

        AssertRefused(outcome, message);
        Assert.DoesNotContain("wrong-one", outcome.Errors);
        Assert.False(Home.Has("out"));
    }

    [Fact]
    public void A_server_that_is_not_listening_is_named()
    {
        using var reserved = new Socket(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp);
        reserved.Bind(new IPEndPoint(IPAddress.Loopback, 0));
        var url = $"imap://u@{reserved.LocalEndPoint}/";

        AssertRefused(Fetch(url, "out/"), $"{url[..^1]}: cannot connect: Connection refused");
    }

    [Fact]
    public void What_is_fetched_is_flagged_as_seen_on_the_server_but_not_in_the_copy()
    {
        using var dovecot = new Dovecot(Home);

        Fetch(dovecot.Url("me@example.org"), "out/").Succeeded();

        Assert.Contains("* SEARCH 1 2\n", dovecot.Imap("me@example.org", "EXAMINE INBOX", "SEARCH SEEN"));
        Assert.Single(Directory.GetFiles(Home["out/new"]));
    }

    [Theory]
    [InlineData("")]
    [InlineData("imap_capability = IMAP4rev1")]
    public void An_upload_keeps_every_byte_and_each_flag_and_date(string settings)
    {
        string[] odd =
        [
            "no header\n",
            "\nonly a body\n",
            "Subject: \u00FF\n folded\nBad line\n\nbare\rreturn\n.\nno end",
            "A: b\n",
        ];
        WriteMaildir("odd", odd);
        using var dovecot = new Dovecot(Home, settings);

        Fetch("mail/me@example.org", "odd", dovecot.Url("u", "New/Entwürfe")).Succeeded();

        Assert.Equal([Personal, FromList, .. odd], dovecot.Messages("u", ".New.Entw&APw-rfe"));
        Assert.Matches(
            """2 FETCH \(FLAGS \(.Answered .Flagged .Seen .Draft.*INTERNALDATE "22-Aug-2002 12:36:23 .0000""",
            dovecot.Imap("u", "EXAMINE New/Entw&APw-rfe", "FETCH 2 (FLAGS INTERNALDATE)"));
    }

    [Fact]
    public void A_message_that_the_server_refuses_stays_behind_and_the_rest_move()
    {
        string[] letters = [.. Letters(2), "", .. Letters(1, 50_000, "large"), .. Letters(2, name: "later")];
        WriteMaildir("in", letters);
        using var dovecot = new Dovecot(
            Home, "mail_plugins = quota\nplugin {\nquota = maildir\nquota_max_mail_size = 10k\n}");

        var outcome = Fetch("--delete", "in", dovecot.Url("u"));

        Assert.Equal(1, outcome.Status);
        Assert.Contains("in/new/1003.message: failed: ", outcome.Errors);
        Assert.Equal([.. letters[..2], .. letters[4..]], dovecot.Messages("u"));
        Assert.Equal(letters[2..4], Stored("in"));
    }

    [Fact]
    public void Keywords_that_the_server_refuses_do_not_keep_a_message_out()
    {
        Home.Write("in/dovecot-keywords", $"0 {new string('k', 100)}\n");
        Home.Write("in/cur/1.message:2,Sa", Personal);
        using var dovecot = new Dovecot(Home);

        Assert.Contains("refused some keywords", Fetch("in", dovecot.Url("u")).Errors);
        Assert.Equal([Personal], dovecot.Messages("u"));
    }

    [Theory]
    [InlineData("")]
    [InlineData("imap_capability = IMAP4rev1")]
    public void Deleting_expunges_what_was_copied_and_not_what_another_client_flagged(string settings)
    {
        using var dovecot = new Dovecot(Home, settings);
        dovecot.Imap("me@example.org", "SELECT INBOX", @"STORE 2 +FLAGS (\Deleted)");

        Fetch("--delete", "-f", "Subject=hello", dovecot.Url("me@example.org"), "out/").Succeeded();

        Assert.Equal([[Personal], [FromList]], [Stored("out"), dovecot.Messages("me@example.org")]);
    }

    [Theory]
    [InlineData("*", "INBOX Lists/a Lists/a/deep Work")]
    [InlineData("%25", "INBOX Work")]
    [InlineData("%", "INBOX Work")]
    [InlineData("Lists/%", "Lists/a")]
    public void Patterns_choose_the_mailboxes_that_can_hold_mail(string pattern, string names)
    {
        using var dovecot = new Dovecot(Home);
        dovecot.Imap("u", "CREATE Work", "CREATE Lists/a", "CREATE Lists/a/deep");

        var listed = Fetch("-n", dovecot.Url("u", pattern), "out").Succeeded();

        Assert.Equal(
            string.Concat(names.Split(' ').Select(name => $"{dovecot.Url("u", name)} (0 messages) -> out (new)\n")),
            listed);
        Assert.False(Home.Has("out") || Home.Has(".hato"));
    }

    [Fact]
    public void A_mailbox_is_not_copied_into_itself()
    {
        using var dovecot = new Dovecot(Home);

        AssertRefused(
            Fetch("--delete", dovecot.Url("me@example.org"), $"imap://me@example.org@localhost:{dovecot.Port}/inbox"),
            "it is both a source and the destination");
    }
}
