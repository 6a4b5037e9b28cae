using System.Text.RegularExpressions;

namespace Hato.Cli.Tests;

/// <summary>A real Dovecot, behind a proxy that adds the faults and habits of other servers.</summary>
public class ServerFaultTests : BinaryTest
{
    private static readonly string[] Three = Letters(3);

    [Theory]
    [InlineData("imap", 0)]
    [InlineData("pop3", 2)]
    public void A_download_goes_on_across_dropped_connections(string scheme, int offset)
    {
        var letters = Letters(60, 100_000);
        WriteMaildir("mail/u", letters);
        using var dovecot = new Dovecot(Home);
        using var proxy = new Proxy(dovecot.Port + offset) { ToClient = Proxy.BreakingEvery(700_000, times: 7) };

        Fetch("--delete", proxy.Url(scheme, "u"), "out").Succeeded();

        Assert.Equal([letters, []], [Stored("out"), dovecot.Messages("u")]);
        Assert.Equal(8, proxy.Connections);
    }

    [Theory]
    [InlineData("")]
    [InlineData("imap_capability = IMAP4rev1 LITERAL+")]
    public void An_upload_stores_each_message_once_whether_the_data_or_the_answer_is_lost(string settings)
    {
        string[] letters = [.. Letters(60, 100_000), .. Three, .. Three];
        WriteMaildir("in", letters);
        using var dovecot = new Dovecot(Home, settings);
        var answers = 0;
        using var proxy = new Proxy(dovecot.Port)
        {
            ToServer = Proxy.BreakingEvery(1_500_000, times: 1),
            ToClient = text =>
                text.Contains("Append completed") && ++answers is 2 or 30 or 41 or 42 or 43 or 64 ? null : text,
        };

        Fetch("--delete", "in", proxy.Url("imap", "u")).Succeeded();

        Assert.Equal([letters, []], [dovecot.Messages("u"), Stored("in")]);
        Assert.InRange(proxy.Connections, 5, 8);
    }

    [Theory]
    [InlineData("imap", 0, "UID 2")]
    [InlineData("pop3", 2, "message 2")]
    public void A_message_that_makes_the_server_hang_up_is_named_and_left_and_the_rest_move(
        string scheme, int offset, string name)
    {
        WriteMaildir("mail/u", Three);
        using var dovecot = new Dovecot(Home);
        using var proxy = new Proxy(
            dovecot.Port + offset)
        { ToClient = text => text.Contains("letter 2") ? null : text };

        var outcome = Fetch("--delete", proxy.Url(scheme, "u"), "out");

        Assert.Equal(1, outcome.Status);
        Assert.Contains($"{name}: failed: ", outcome.Errors);
        Assert.Equal([[Three[0], Three[2]], [Three[1]]], [Stored("out"), dovecot.Messages("u")]);
    }

    [Theory]
    [InlineData("$1 NIL)\r\n")]
    [InlineData("")]
    public void A_message_that_the_server_does_not_send_is_neither_filed_empty_nor_deleted(string replacement)
    {
        WriteMaildir("mail/u", Three);
        using var dovecot = new Dovecot(Home);
        using var proxy = new Proxy(dovecot.Port)
        {
            ToClient = text => Regex.Replace(text, @"(\* 2 FETCH \(UID 2 BODY\[\]) \{[^)]*\)\r\n", replacement),
        };

        var outcome = Fetch("--delete", proxy.Url("imap", "u"), "out");

        Assert.Contains("UID 2: failed: the server did not send it", outcome.Errors);
        Assert.Equal([[Three[0], Three[2]], [Three[1]]], [Stored("out"), dovecot.Messages("u")]);
    }

    [Fact]
    public void When_a_server_is_lost_for_good_what_came_is_kept_and_the_next_run_goes_on()
    {
        var letters = Letters(20, 100_000);
        WriteMaildir("mail/u", letters);
        using var dovecot = new Dovecot(Home);
        using var proxy = new Proxy(dovecot.Port);
        proxy.ToClient = text => proxy.BytesToClient > 1_000_000 ? null : text;

        Assert.Equal(1, Fetch("--no-flag-seen", proxy.Url("imap", "u"), "out").Status);
        Assert.InRange(Stored("out").Length, 1, 10);

        proxy.ToClient = text => text;
        Fetch(proxy.Url("imap", "u"), "out").Succeeded();
        Assert.Equal(letters, Stored("out"));
    }

    [Fact]
    public void POP_without_UIDL_copies_by_content_and_moves()
    {
        using var dovecot = new Dovecot(Home);
        using var proxy = new Proxy(dovecot.Port + 2) { ToServer = text => text.Replace("UIDL", "NONE") };
        dovecot.Append("u", "INBOX", Three[0], Three[1]);
        Fetch(proxy.Url("pop", "u"), "out").Succeeded();
        dovecot.Imap("u", "SELECT INBOX", @"STORE 1 +FLAGS (\Deleted)", "EXPUNGE");
        dovecot.Append("u", "INBOX", Three[2], Three[1]);

        Assert.Contains("2 messages delivered, 1 already there", Fetch(proxy.Url("pop", "u"), "out").Succeeded());

        proxy.ToServer = text =>
            text.StartsWith("DELE") && proxy.Connections == 3 ? null : text.Replace("UIDL", "NONE");
        Assert.Contains("3 deleted", Fetch("--delete", proxy.Url("pop", "u"), "out").Succeeded());
        Assert.Equal([[.. Three, Three[1]], []], [Stored("out"), dovecot.Messages("u")]);
    }

    [Theory]
    [InlineData("pop", 2, "QUIT", "NONE", "the server did not carry out the deletions")]
    [InlineData("imap", 0, @"UID EXPUNGE \S+", "NOOP", "not deleted: the server kept it")]
    public void A_deletion_that_does_not_happen_is_a_failure_and_makes_no_duplicate(
        string scheme, int offset, string command, string replacement, string message)
    {
        WriteMaildir("mail/u", Three);
        using var dovecot = new Dovecot(Home);
        using var proxy = new Proxy(
            dovecot.Port + offset)
        { ToServer = text => Regex.Replace(text, command, replacement) };

        var outcome = Fetch("--delete", proxy.Url(scheme, "u"), "out");
        Assert.Equal(1, outcome.Status);
        Assert.Contains(message, outcome.Errors);

        proxy.ToServer = text => text;
        Fetch("--delete", proxy.Url(scheme, "u"), "out").Succeeded();
        Assert.Equal([Three, []], [Stored("out"), dovecot.Messages("u")]);
    }

    [Fact]
    public void A_message_under_many_Gmail_labels_is_copied_once_to_one_destination()
    {
        using var dovecot = new Dovecot(Home, "imap_capability = +X-GM-EXT-1");

        // Each message has a size of its own, which stands in for its id.
        using var proxy = new Proxy(dovecot.Port)
        {
            ToServer = text => text.Replace(" X-GM-MSGID", ""),
            ToClient = text => Regex.Replace(text, @"RFC822.SIZE (\d+)", "$0 X-GM-MSGID $1"),
        };
        var everything = $"{proxy.Url("imap", "u")}/*";
        dovecot.Imap("u", "CREATE All", "CREATE Starred");
        dovecot.Append("u", "INBOX", Personal);
        dovecot.Append("u", "All", Personal, FromList);
        Fetch(everything, "out").Succeeded();
        dovecot.Append("u", "Starred", FromList);

        Fetch(everything, "out").Succeeded();
        Fetch("--recursive", everything, "tree").Succeeded();

        Assert.Equal([[Personal, FromList], [Personal, FromList]], [Stored("out"), Stored("tree/All")]);
        Assert.Contains("0 missing", Fetch("--verify", everything, "out").Succeeded());
    }

    [Theory]
    [InlineData("-f Subject=letter+7")]
    [InlineData("-r Subject=1 -r Subject=2 -r Subject=3 -r Subject=4 -r Subject=5 -r Subject=6 -r Subject=8")]
    [InlineData("-f flagged")]
    [InlineData("-f before=2010-01-01")]
    [InlineData("-f smaller=40K")]
    public void A_selection_keeps_the_server_from_sending_the_other_messages(string selection)
    {
        var wanted = Letters(7, 30_000)[6];
        using var dovecot = new Dovecot(Home);
        dovecot.Append("u", "INBOX", Letters(6, 100_000));
        dovecot.Imap("u", Dovecot.AppendCommand("INBOX", wanted, "(\\Flagged) \"22-Aug-2002 12:36:23 +0000\""));
        using var proxy = new Proxy(dovecot.Port);

        Fetch([.. selection.Split(' ').Select(word => word.Replace('+', ' ')), proxy.Url("imap", "u"), "out"])
            .Succeeded();

        Assert.Equal([wanted], Stored("out"));
        Assert.InRange(proxy.BytesToClient, 30_000, 40_000);
    }

    [Theory]
    [InlineData("imap")]
    [InlineData("pop")]
    [InlineData("imaps")]
    public void Something_that_is_not_a_mail_server_gets_one_clear_line(string scheme)
    {
        using var server = new LoopbackServer(caller =>
        {
            caller.Say("SSH-2.0 \u001b[2J and more than a TLS record's header\n");
            caller.ReadLine();
        });

        var outcome = Fetch($"{scheme}://u@127.0.0.1:{server.Port}", "out");

        Assert.Matches(@"\Ahato-fetch: [^\n\e]+\n\z", outcome.Errors);
        Assert.Equal(1, outcome.Status);
    }
}
