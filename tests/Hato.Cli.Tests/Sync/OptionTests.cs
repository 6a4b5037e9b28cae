using Hato.Cli.Tests.Peers;

namespace Hato.Cli.Tests.Sync;

public sealed class OptionTests : SyncTest
{
    [Fact]
    public void Pull_and_push_change_one_side_and_only_put_off_the_rest()
    {
        StartAlike();
        Far.Add("INBOX", "far");
        Near.Add("New", "near");
        Far.Flag("a", 'F');
        Near.Flag("a", 'S');
        Near.Delete("d");
        var before = Far.Listing;
        Sync("--pull").Succeeded();
        Assert.Equal(before, Far.Listing);
        AssertNothingToDo("--pull");

        Far.Move("b", "Lists");
        before = Near.Listing;
        Sync("--push").Succeeded();
        Assert.Equal(before, Near.Listing);
        Sync().Succeeded();
        AssertAlike("INBOX: a FS, INBOX: c, INBOX: far, Lists: b, Lists: e, New: near");
    }

    [Fact]
    public void Deletions_and_removals_that_do_not_travel_are_not_copied_back()
    {
        StartAlike();
        Far.Remove("Lists");
        Near.Delete("a");
        Far.Delete("b");
        string[] options = ["--deletions", "push", "--folder-removals", "none"];
        Sync(options).Succeeded();
        AssertNothingToDo(options);
        Assert.Equal(["INBOX: c"], Far.Listing);
        Assert.Equal(["INBOX: b", "INBOX: c", "Lists: d", "Lists: e"], Near.Listing);
    }

    [Fact]
    public void Expunge_removes_what_is_flagged_as_deleted_and_keep_deleted_only_flags()
    {
        StartAlike();
        Near.Flag("a", 'T');
        Sync().Succeeded();
        Assert.Contains("INBOX: a T", Far.Listing);
        Sync("--expunge").Succeeded();
        AssertAlike("INBOX: b, INBOX: c, Lists: d, Lists: e", "--expunge");
        Assert.Equal([MailSide.Text("a")], Trashed());

        Near.Delete("b");
        Sync("--expunge", "--keep-deleted", "far").Succeeded();
        AssertNothingToDo("--expunge", "--keep-deleted", "far");
        Assert.Contains("INBOX: b T", Far.Listing);
        Sync("--undo").Succeeded();
        Sync("--undo").Succeeded();
        AssertAlike("INBOX: a, INBOX: b, INBOX: c, Lists: d, Lists: e");
    }

    [Fact]
    public void A_message_outside_the_limits_is_never_taken_for_deleted()
    {
        Start();
        Far.Add("INBOX", "fresh");
        Far.Run(Dovecot.AppendCommand("INBOX", MailSide.Text("old"), "() \"01-Jan-2001 00:00:00 +0000\""));
        Far.Put("INBOX", "", MailSide.Text("large") + new string('x', 70) + "\n");
        string[] limits = ["--max-age", "30", "--max-size", "140"];
        Assert.Contains("2 outside the limits", Sync(limits).Succeeded());
        AssertNothingToDo(limits);
        Assert.Equal(["INBOX: fresh"], Near.Listing);

        Sync().Succeeded();
        Near.Flag("old", 'S');
        Sync(limits).Succeeded();
        AssertAlike("INBOX: fresh, INBOX: large, INBOX: old S", limits);
    }

    [Fact]
    public void Max_messages_takes_the_newest_and_the_unread()
    {
        Start();
        Far.Add("INBOX", "unread");
        Far.Put("INBOX", "S", [.. new[] { "a", "b", "c" }.Select(MailSide.Text)]);
        Sync("--max-messages", "1").Succeeded();
        Far.Flag("a", 'R');
        Sync("--max-messages", "1").Succeeded();
        Assert.Equal(["INBOX: c S", "INBOX: unread"], Near.Listing);
    }

    [Fact]
    public void A_source_in_the_config_has_patterns_names_and_commands()
    {
        Start();
        Array.ForEach(["[Gmail]/Sent Mail", "Lists/Old", "Lists/Talk", "Junk"], Far.Create);
        Near.Add("Scratch", "private");
        WriteConfig($"""
            ((after-sync "echo after >>told")
             (sources (home (protocol imap) (host "127.0.0.1") (port {Wire.Port}) (username "u") (sync "Mail")
                            (mailboxes "*" (except "Junk" "*/Old" "Scratch")) (map "[Gmail]/Sent Mail=Sent")
                            (flatten "-") (before-sync "echo before >>told"))))
            """);
        Hato("sync").Succeeded();
        Assert.Equal(["INBOX", "Lists-Talk", "Scratch", "Sent"], Near.Folders);
        Hato("sync", "home").Succeeded();
        Assert.Equal("before\nafter\nbefore\n", Home.Read("told"));

        Near.Add("Sent", "a");
        Near.Add("Lists-New", "b");
        Hato("sync").Succeeded();
        Assert.Equal(["Lists/New: b", "[Gmail]/Sent Mail: a"], Far.Listing);
        AssertRefused(Hato("sync", "hom"), "did you mean", status: 2);
        AssertRefused(Fetch(), "\"home\" is synced: run hato sync", status: 2);
        Home.Write("f.scm", "\"x\"");
        Hato("filter", "test", "f.scm", ":home").Succeeded();
    }

    [Fact]
    public void Two_sources_share_a_tree_and_each_names_its_own_folders()
    {
        Start();
        Far.Create("Lists");
        Far.Add("Lists", "a");
        Near.Add("talk", "a", "b");
        Sync("--mailbox", "INBOX").Succeeded();
        Sync("--mailbox", "Lists", "--map", "Lists=talk").Succeeded();
        Assert.Equal(["Lists: a", "Lists: b"], Far.Listing);
        AssertNothingToDo();
    }

    [Theory]
    [InlineData("sync", false)]
    [InlineData("fetch", false)]
    [InlineData("sync", true)]
    [InlineData("fetch", true)]
    public void Many_folders_take_at_most_four_connections_and_make_do_with_one(string command, bool allowsOne)
    {
        Start();
        var folders = Enumerable.Range(1, 20).Select(number => $"F{number}");
        Far.Run([.. folders.SelectMany(name => new[] { $"CREATE {name}", Dovecot.AppendCommand(name, MailSide.Text(name)) })]);
        var greetings = 0;
        Wire.ToClient = text => text.StartsWith("* OK [CAPABILITY") && Interlocked.Increment(ref greetings) > 1 && allowsOne
            ? "* BYE Too many connections\r\n"
            : text;

        Hato(command == "sync" ? ["sync", Url, "Mail"] : ["fetch", "--recursive", Url, "Mail"]).Succeeded();
        Assert.InRange(greetings, 1, 4);
        Assert.Equal(folders.Select(name => $"{name}: {name}").Order(StringComparer.Ordinal), Near.Listing);
    }

    [Fact]
    public void Two_folders_are_never_synced_into_one()
    {
        StartAlike();
        Far.Create("Other");
        Far.Add("Other", "f");
        AssertRefused(Sync("--map", "Other=Lists"), "Other: it was not synced");
        Sync().Succeeded();
        Assert.Contains("Other: f", Near.Listing);
    }

    [Fact]
    public void The_filter_sorts_what_is_new_in_the_inbox_on_either_side_once()
    {
        StartAlike();
        Home.Write("f.scm", """
            (cond ((string=? (Subject) "spam") (discard))
                  ((string=? (Subject) "tag") (add-header "X-Tag" "yes") "Sorted")
                  ((string=? (Subject) "plain") #f)
                  (else "Sorted"))
            """.Replace("(Subject)", "(header \"Subject\")"));
        Far.Add("INBOX", "far", "spam", "tag", "plain");
        Near.Add("INBOX", "near");
        Near.Move("d", "INBOX");
        Assert.Contains("5 given to the filter", Sync("--filter", "f.scm").Succeeded());
        const string others = "INBOX: a, INBOX: b, INBOX: c, INBOX: d";
        AssertAlike($"{others}, INBOX: plain, Lists: e, Sorted: far, Sorted: near, Sorted: tag", "--filter", "f.scm");
        Assert.Single(File.ReadAllLines(Near.FileOf("tag")), "X-Tag: yes");
        Assert.Contains(MailSide.Text("spam"), Trashed());

        Far.Move("far", "INBOX");
        Sync("--filter", "f.scm").Succeeded();
        Assert.Contains("INBOX: far", Near.Listing);
    }

    [Theory]
    [InlineData("name an account and a directory")]
    [InlineData("name the directory", "imap://localhost")]
    [InlineData("one side of a sync is an IMAP account", "./a", "./b")]
    [InlineData("synced with a tree of maildirs", "imap://localhost", "mbox:box")]
    [InlineData("cannot be synced with itself", "imap://localhost", "imap://127.0.0.1/Copy")]
    [InlineData("--deletions is one of both, pull, push and none", "--deletions", "some")]
    [InlineData("--pull and --filter do not go together", "--pull", "--filter", "f")]
    public void A_mistake_is_refused_before_anything_is_done(string said, params string[] arguments)
    {
        AssertRefused(Hato(["sync", .. arguments]), said, status: 2);
        Assert.Empty(Snapshot());
    }
}
