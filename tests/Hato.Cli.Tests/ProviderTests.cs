using System.Diagnostics;
using System.Text.RegularExpressions;
using Hato.Cli.Tests.Peers;
using static Hato.Cli.Tests.Peers.Replay;

namespace Hato.Cli.Tests;

/// <summary>Each provider's quirk, as a dialogue written from its documentation and its users' reports.</summary>
public class ProviderTests : BinaryTest
{
    private const string Exchange = "The Microsoft Exchange IMAP4 service is ready.";
    private const string Yahoo = "XYMHIGHESTMODSEQ MESSAGELIMIT=2 UIDONLY";
    private const string Bodies = @"\(BODY.PEEK\[\]\)";
    private const string Summaries = @"\(UID FLAGS INTERNALDATE RFC822.SIZE[^\[]*\)";

    private const string StandIn =
        "From: Microsoft Exchange Server\nSubject: Retrieval using the IMAP4 protocol failed for the following message:\n 2\n\nSorry.\n";

    private const string GmailPop = """
        +OK Gpop ready
        C: CAPA
        +OK
        USER
        .
        C: USER u
        +OK
        C: PASS secret
        +OK
        """;

    private static readonly string[] Three = Letters(3);

    private Replay server;

    [Fact]
    public void Exchanges_stand_in_is_a_failure_and_the_item_is_not_deleted()
    {
        var outcome = Play($"""
            {Login(greeting: Exchange)}
            {Listing(1, 2)}
            {Download("1:2", (1, Three[0]), (2, StandIn))}
            {Open(2, verb: "SELECT")}
            C: UID STORE 1 \+FLAGS.SILENT \(\\Deleted\)
            $ OK
            {Search("UID 1", 1)}
            C: UID EXPUNGE 1
            $ OK
            {Search("UID 1")}
            """, "--delete");

        AssertRefused(outcome, "UID 2: failed: Exchange cannot convert it");
        Assert.Equal([Three[0]], Stored("out"));
    }

    [Theory]
    [InlineData(true, "UID 2: failed: the server lists it, but did not send it", 1)]
    [InlineData(false, "UID 2: skipped: another program took it away", 0)]
    public void A_message_that_FETCH_leaves_out_is_asked_after(bool exists, string report, int status)
    {
        var outcome = Play($"""
            {Login(greeting: Exchange)}
            {Listing(1, 2)}
            C: UID FETCH 1:2 {Summaries}
            {Summary(1)}
            $ OK
            C: UID FETCH 2 {Summaries}
            $ OK
            C: NOOP
            * {(exists ? "OK here" : "2 EXPUNGE")}
            $ OK
            {Search("ALL", exists ? [1, 2] : [1])}
            C: UID FETCH 1 {Bodies}
            {Body(1, Three[0])}
            $ OK
            """);

        AssertRefused(outcome, report, status);
    }

    [Theory]
    [InlineData(Exchange, "smaller=20K")]
    [InlineData("ready", "smaller=20K")]
    [InlineData("ready", "unflagged")]
    public void A_server_is_not_asked_to_search_for_what_it_may_get_wrong(string greeting, string test)
    {
        Play($"""
            {Login(greeting: greeting)}
            {Listing(1)}
            C: UID FETCH 1 {Summaries}
            {Summary(1, size: 60_000)}
            $ OK
            C: UID FETCH 1 {Bodies}
            {Body(1, Three[0])}
            $ OK
            """, "-f", test).Succeeded();

        Assert.Equal([Three[0]], Stored("out"));
    }

    [Fact]
    public void Exchanges_APPENDUID_is_the_proof_of_a_copy_that_it_has_rewritten()
    {
        const string status = "C: STATUS INBOX .*\n* STATUS INBOX (MESSAGES 0 UIDVALIDITY 7 UIDNEXT 1)\n$ OK";
        server = new Replay($"""
            {Login(greeting: Exchange)}
            {status}
            {status}
            {status}
            {status}
            C: APPEND INBOX .*letter 1.*
            $ OK [APPENDUID 7 1] stored
            CONNECT
            {Login(greeting: Exchange)}
            {status.Replace("0 UID", "1 UID").Replace("NEXT 1", "NEXT 2")}
            {status.Replace("0 UID", "1 UID").Replace("NEXT 1", "NEXT 2")}
            {status.Replace("0 UID", "1 UID").Replace("NEXT 1", "NEXT 2")}
            {Listing(1)}
            C: UID FETCH 1 \(UID FLAGS BODY.PEEK\[HEADER.FIELDS.*
            * 1 FETCH (UID 1 FLAGS () BODY[HEADER.FIELDS (MESSAGE-ID DATE SUBJECT)] {Literal("Message-Id: <new@exchange>\n\n")})
            $ OK
            """);

        Fetch(WriteMaildir("in", Three[0]), server.Imap).Succeeded();
        Assert.Contains("1 already there, 1 deleted", Fetch("--delete", "in", server.Imap).Succeeded());
        server.AssertPlayed();
    }

    [Fact]
    public void A_long_list_of_UIDs_is_split_into_commands_that_Exchange_takes()
    {
        int[] uids = [.. Enumerable.Range(0, 1500).Select(index => 1_000_000_000 + (2 * index))];

        var outcome = Play($"""
            {Login(greeting: Exchange)}
            {Listing(uids)}
            C: UID FETCH [0-9,]{"{1000,8000}"} {Summaries}
            $ BAD Request is throttled. Suggested Backoff Time: 299961 milliseconds
            """);

        AssertRefused(outcome, "the server wants a pause; run this again after ");
    }

    [Fact]
    public void A_short_back_off_is_waited_out()
    {
        Play($"""
            {Login(greeting: Exchange)}
            C: EXAMINE INBOX
            $ BAD Request is throttled. Suggested Backoff Time: 20 milliseconds
            {Listing(1)}
            {Download("1", (1, Three[0]))}
            """).Succeeded();

        Assert.Equal([Three[0]], Stored("out"));
    }

    [Theory]
    [InlineData(
        "NO [ALERT] Too many simultaneous connections. (Failure)", "allows no more connections: [ALERT] Too many")]
    [InlineData("NO [UNAVAILABLE] Back in an hour", "the server refused the login: [UNAVAILABLE] Back in an hour")]
    [InlineData("NO [AUTHENTICATIONFAILED] Use an app password", "or password: [AUTHENTICATIONFAILED] Use an app")]
    [InlineData("BAD User is authenticated but not connected.", "IMAP is turned off for this mailbox")]
    [InlineData("NO [OVERQUOTA] Account exceeded command or bandwidth limits", "Gmail allows 2,500 MB")]
    public void A_refused_login_gives_the_servers_reason(string reply, string reason) =>
        AssertRefused(Play($"* OK [CAPABILITY IMAP4rev1] ready\nC: LOGIN u secret\n$ {reply}"), reason);

    [Fact]
    public void Yahoos_limit_pages_every_command_and_one_message_that_draws_NO_fails_alone()
    {
        const string refusal = "$ NO [UNAVAILABLE] UID FETCH Server error while fetching messages";
        var outcome = Play($"""
            {Login(Yahoo)}
            {Open(3)}
            {Search("ALL", 2, 3)}
            {Search("UID 1:1", 1)}
            C: UID FETCH 1:2 {Summaries}
            {refusal}
            C: UID FETCH 1 {Summaries}
            {refusal}
            C: UID FETCH 2 {Summaries}
            {Summary(2)}
            $ OK
            C: NOOP
            $ OK
            {Search("ALL", 2, 3)}
            {Search("UID 1:1", 1)}
            C: UID FETCH 2 {Bodies}
            {Body(2, Three[1])}
            $ OK
            {Download("3", (3, Three[2]))}
            """);

        AssertRefused(outcome, "UID 1: failed: the server refused a command: UID FETCH Server error");
        Assert.Equal(Three[1..], Stored("out"));
    }

    [Fact]
    public void A_listing_that_falls_short_of_EXISTS_fails_the_run()
    {
        var outcome = Play($"""
            {Login()}
            {Open(2)}
            {Search("ALL", 1)}
            {Search(@"UID 2:\*", 1)}
            C: NOOP
            $ OK
            C: UID FETCH 1:\* .*
            $ NO never
            {Download("1", (1, Three[0]))}
            """, "--verify");

        Assert.Contains("the server has 2 messages there, but lists only 1", outcome.Errors);
    }

    [Fact]
    public void Yahoos_capped_folder_is_opened_again_with_UIDONLY()
    {
        Play($"""
            {Login(Yahoo)}
            {Listing([.. Enumerable.Range(1, 10_000)])}
            C: LOGOUT
            $ OK
            CONNECT
            {Login(Yahoo)}
            C: ENABLE UIDONLY
            * ENABLED UIDONLY
            $ OK
            {Listing(70_000)}
            C: UID FETCH 70000 {Summaries}
            * 70000 UIDFETCH (FLAGS (\Seen) INTERNALDATE "04-Mar-2019 10:00:00 +0000" RFC822.SIZE 90)
            $ OK
            C: UID FETCH 70000 {Bodies}
            * 70000 UIDFETCH (BODY[] {Literal(Three[0])})
            $ OK
            """).Succeeded();

        Assert.Equal([Three[0]], Stored("out"));
    }

    [Fact]
    public void Yahoos_capped_folder_is_never_called_complete()
    {
        var outcome = Play($"""
            {Login("XYMHIGHESTMODSEQ")}
            {Listing([.. Enumerable.Range(1, 10_000)])}
            C: UID FETCH .*
            $ BAD Request is throttled.
            """, "--verify");

        Assert.Contains("the server shows only the newest 10,000 messages", outcome.Errors);
    }

    [Fact]
    public void NetEase_is_sent_an_ID_before_a_mailbox_is_opened() =>
        Play($"{Login("ID")}\nC: ID \\(\"name\" \"Hato\"\\)\n* ID NIL\n$ OK\n{Open(0)}").Succeeded();

    [Fact]
    public void DavMail_is_not_asked_to_expunge_what_it_has_expunged_already()
    {
        var outcome = Play($"""
            {Login()}
            {Listing(1)}
            {Download("1", (1, Three[0]))}
            {Open(1, verb: "SELECT")}
            C: UID STORE 1 .*Deleted.*
            * 1 EXPUNGE
            $ OK
            {Search("UID 1")}
            {Search("UID 1")}
            """, "--delete");

        Assert.Contains("1 deleted", outcome.Succeeded());
    }

    [Theory]
    [InlineData("\"R&D\"", "\"R&D\"", "R&D")]
    [InlineData("\"Caf\xC3\xA9\"", "\"Caf\xC3\xA9\"", "Café")]
    [InlineData("{4}\nCaf\xE9", "{4+}\nCaf\xE9", "Café")]
    [InlineData("&AGE-b", "&AGE-b", "ab")]
    public void A_name_goes_back_as_it_was_listed(string listed, string sent, string folder)
    {
        server = new Replay($"""
            {Login()}
            C: LIST .*
            * LIST () "/" {listed}
            $ OK
            {Open(1, name: Regex.Escape(sent))}
            {Search("ALL", 1)}
            {Download("1", (1, Three[0]))}
            """);
        WriteConfig($"((sources (s (protocol imap) (host \"127.0.0.1\") (port {server.Port}) (username \"u\")"
            + " (mailboxes \"*\" (except \"INBOX\")))))");

        var outcome = Fetch("--recursive", ":s", "out");

        server.AssertPlayed();
        Assert.Equal([Three[0]], Stored($"out/{folder}"));
        outcome.Succeeded();
    }

    [Fact]
    public void A_UIDVALIDITY_of_more_than_32_bits_is_followed()
    {
        string Part(string validity) => $"{Login()}\n{Open(1, validity)}\n{Search("ALL", 1)}";
        server = new Replay($"""
            {Part("1551693600123")}
            {Download("1", (1, Three[0]))}
            CONNECT
            {Part("1551693600123")}
            CONNECT
            {Part("1551693600124")}
            {Download("1", (1, Three[1]))}
            """);

        for (var run = 0; run < 3; run++)
            Fetch(Source(), "out").Succeeded();

        server.AssertPlayed();
        Assert.Equal(Three[..2], Stored("out"));
    }

    [Fact]
    public void With_a_UIDVALIDITY_of_0_a_UID_that_is_used_again_is_new_mail()
    {
        string Part(int size, string text) => $"""
            {Login()}
            {Open(1, "0")}
            {Search("ALL", 1)}
            C: UID FETCH 1 {Summaries}
            {Summary(1, size: size)}
            $ OK
            {Download("1", (1, text))}
            """;
        server = new Replay($"{Part(90, Three[0])}\nCONNECT\n{Part(91, Three[1])}");

        for (var run = 0; run < 2; run++)
            Fetch(Source(), "out").Succeeded();

        Assert.Equal(Three[..2], Stored("out"));
    }

    [Theory]
    [InlineData("--no-flag-seen", "out", "out")]
    [InlineData("--recursive", "out/INBOX", "out/Work")]
    public void Gmail_sends_a_message_once_under_however_many_labels(string option, string first, string second)
    {
        server = new Replay($"""
            {Login("X-GM-EXT-1")}
            C: LIST .*
            * LIST () "/" INBOX
            * LIST () "/" Work
            $ OK
            C: STATUS "INBOX" .*
            $ OK
            C: STATUS "Work" .*
            $ OK
            {Labelled("INBOX")}
            C: UID FETCH 1 {Bodies}
            {Body(1, Three[0])}
            $ OK
            {Labelled("Work")}
            """);

        Fetch(option, $"{server.Imap}/*", "out").Succeeded();

        server.AssertPlayed();
        Assert.Equal([[Three[0]], [Three[0]]], [Stored(first), Stored(second)]);
    }

    [Fact]
    public void Deleting_on_Gmail_says_that_only_a_label_went_and_offers_the_trash()
    {
        var outcome = Play($"""
            {GmailDeleting}
            C: UID STORE 1 .*Deleted.*
            $ OK
            {Search("UID 1")}
            {Search("UID 1")}
            {GmailFolders}
            {Open(1, name: "All")}
            {Search("X-GM-MSGID 55", 9)}
            """, "--delete");

        AssertRefused(
            outcome, "only took this label off the deleted messages, and keeps them in All; --server-trash", 0);
    }

    [Fact]
    public void With_server_trash_Gmail_deletes_for_good()
    {
        var outcome = Play($"""
            {GmailDeleting}
            {GmailFolders}
            C: UID MOVE 1 Bin
            $ OK
            {Search("UID 1")}
            """, "--delete", "--server-trash");

        AssertRefused(outcome, "the deleted messages are in Gmail's Trash", 0);
    }

    [Theory]
    [InlineData("|exit 75", 1)]
    [InlineData("--verify out", 1)]
    [InlineData("-", 0)]
    public void Gmails_POP_gets_no_QUIT_for_mail_that_is_not_safe(string arguments, int status)
    {
        server = new Replay($"{PopListing(1)}\n{Retrieval(1, Three[0])}");

        var outcome = Fetch([server.Pop, .. arguments.StartsWith('|') ? [arguments] : arguments.Split(' ')]);

        server.AssertPlayed();
        Assert.Equal(status, outcome.Status);
    }

    [Fact]
    public void Gmails_POP_is_asked_by_TOP_and_called_again_while_it_shows_new_mail()
    {
        server = new Replay($"""
            {PopListing(1, 2)}
            {Retrieval(1, Three[0], "TOP")}
            {Retrieval(2, Three[1], "TOP")}
            {Retrieval(2, Three[1])}
            C: QUIT
            +OK
            CONNECT
            {PopListing(1, 3)}
            {Retrieval(2, Three[2], "TOP")}
            {Retrieval(2, Three[2])}
            C: QUIT
            +OK
            CONNECT
            {PopListing(1)}
            C: QUIT
            +OK
            """);

        var outcome = Fetch("-r", "Subject=letter 1", server.Pop, "out");

        server.AssertPlayed();
        Assert.Contains("2 messages delivered, 1 not selected, 0 failed", outcome.Succeeded());
    }

    [Fact]
    public void After_a_failure_Gmails_POP_is_left_to_hide_only_what_is_safe()
    {
        server = new Replay($"""
            {PopListing(1, 2)}
            {Retrieval(1, Three[0])}
            {Retrieval(2, Three[1])}
            CONNECT
            {PopListing(1, 2)}
            {Retrieval(2, Three[1])}
            C: QUIT
            +OK
            CONNECT
            {PopListing(1)}
            C: QUIT
            +OK
            """);

        var outcome = Fetch(server.Pop, "|grep -q 'letter 2'");

        server.AssertPlayed();
        AssertRefused(outcome, "message 1: failed");
    }

    [Fact]
    public void Outlooks_refusal_is_kept_though_it_hangs_up()
    {
        using var outlook = new LoopbackServer(caller =>
        {
            foreach (var reply in new[] { "220 ready", "250 hello" })
            {
                caller.Say($"{reply}\n");
                caller.ReadLine();
            }

            caller.Say("550 5.7.1 Your address is on our block list\n");
        });

        AssertRefused(Fetch("test:", $"smtp://127.0.0.1:{outlook.Port}/me@localhost"), "550 5.7.1 Your address is on");
    }

    [Fact]
    public void The_daemon_makes_do_with_two_connections()
    {
        using var dovecot = new Dovecot(Home, "mail_max_userip_connections = 2");
        string[] boxes = ["A", "B", "C", "D"];
        dovecot.Imap("u", [.. boxes.Select(name => $"CREATE {name}")]);
        using var daemon = Process.Start(
            AtHome(Binary, "fetch", "--foreground", "-i", "1", dovecot.Url("u", "*"), "out"));

        WaitUntil(() => daemon.StandardError.ReadLine().Contains("the server allows few connections"));
        Home.Write("mail/u/.D/new/1.message", Three[0]);
        WaitUntil(() => Stored("out") is [_]);
        Fetch("--kill").Succeeded();
    }

    protected override void Release() => server?.Dispose();

    private static string GmailFolders => """
        C: LIST .*
        * LIST (\All) "/" All
        * LIST (\Trash) "/" Bin
        $ OK
        """;

    private static string GmailDeleting => $"""
        {Login("X-GM-EXT-1 MOVE")}
        {Labelled("INBOX")}
        C: UID FETCH 1 {Bodies}
        {Body(1, Three[0])}
        $ OK
        {Open(1, verb: "SELECT")}
        """;

    private static string Labelled(string name) =>
        $"{Open(1, name: name)}\n{Search("ALL", 1)}\nC: UID FETCH 1 .*X-GM-MSGID.*\n{Summary(1, " X-GM-MSGID 55")}\n$ OK";

    private static string Listing(params int[] uids) => $"{Open(uids.Length)}\n{Search("ALL", uids)}";

    private static string Download(string set, params (int Uid, string Text)[] messages) => $"""
        C: UID FETCH {set} {Summaries}
        {string.Join('\n', messages.Select(each => Summary(each.Uid)))}
        $ OK
        C: UID FETCH {set} {Bodies}
        {string.Join('\n', messages.Select(each => Body(each.Uid, each.Text)))}
        $ OK
        """;

    private static string PopListing(params int[] ids) => $"""
        {GmailPop}
        C: LIST
        +OK
        {string.Concat(ids.Select((_, index) => $"{index + 1} 90\n"))}.
        C: UIDL
        +OK
        {string.Concat(ids.Select((id, index) => $"{index + 1} GmailId{id}\n"))}.
        """;

    private static string Retrieval(int number, string text, string verb = "RETR") =>
        $"C: {verb} {number}( 0)?\n+OK\n{text.Replace("\n.", "\n..")}.";

    /// <summary>A source of the config, which gets no hint about its other folders, and so no LIST.</summary>
    private string Source()
    {
        WriteConfig($"((sources (s (protocol imap) (host \"127.0.0.1\") (port {server.Port}) (username \"u\"))))");
        return ":s";
    }

    private Outcome Play(string dialogue, params string[] options)
    {
        server = new Replay(dialogue);
        var outcome = Fetch([.. options, Source(), "out"]);
        server.AssertPlayed();
        return outcome;
    }
}
