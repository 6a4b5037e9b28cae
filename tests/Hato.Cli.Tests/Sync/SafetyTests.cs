using System.Text.RegularExpressions;

namespace Hato.Cli.Tests.Sync;

public sealed class SafetyTests : SyncTest
{
    private const string AtFirst = "INBOX: a, INBOX: b, INBOX: c, Lists: d, Lists: e";

    [Fact]
    public void A_dry_run_prints_the_steps_that_the_next_run_takes_and_changes_nothing()
    {
        StartAlike();
        Near.Move("a", "New");
        Far.Flag("b", 'F');
        Near.Delete("c");
        Far.Rename("Lists", "Talk");
        var (files, listing) = (Snapshot(), Far.Listing);

        var plan = Sync("--no-run").Succeeded().Split('\n');
        Assert.Equal(files, Snapshot());
        Assert.Equal(listing, Far.Listing);
        Assert.Equal(
            [
                "pull rename Lists -> Talk", "push create New", $"push move   {Url}/INBOX, UID 1 -> New",
                $"pull flag   {Path.GetRelativePath(Home.Root, Near.FileOf("b"))}  +\\Flagged",
                $"push delete {Url}/INBOX, UID 3",
            ],
            plan[..5]);
        Assert.Equal(plan[5..^2], Sync().Succeeded().Split('\n')[..^2]);
    }

    [Theory]
    [InlineData(true, true, "it is missing, and had 2 messages")]
    [InlineData(true, false, "it has been emptied of its 2 messages")]
    [InlineData(false, true, "it is missing, and had 2 messages")]
    [InlineData(false, false, "it has been emptied of its 2 messages")]
    public void A_missing_or_emptied_folder_is_stopped_until_the_user_says_what_is_meant(
        bool isNear, bool isMissing, string said)
    {
        StartAlike();
        var (loser, other) = isNear ? ((MailSide)Near, (MailSide)Far) : (Far, Near);
        Lose();
        other.Flag("a", 'S');
        foreach (var _ in new[] { 1, 2 })
            AssertRefused(Sync(), $"Lists: {said}, so this folder was not synced; to delete them from");
        Assert.Contains("Lists: d", other.Listing);
        Assert.Contains("INBOX: a S", loser.Listing);

        Sync("--restore", "Lists").Succeeded();
        AssertAlike(AtFirst.Replace(": a", ": a S"));
        Lose();
        Sync("--confirm", "Lists").Succeeded();
        AssertAlike("INBOX: a S, INBOX: b, INBOX: c");
        Assert.Equal(!isMissing, other.Folders.Contains("Lists"));
        Assert.Equal([MailSide.Text("d"), MailSide.Text("e")], Trashed());

        Sync("--undo").Succeeded();
        AssertAlike(AtFirst.Replace(": a", ": a S"));

        void Lose()
        {
            if (isMissing)
                loser.Remove("Lists");
            else
                Array.ForEach(["d", "e"], loser.Delete);
        }
    }

    [Fact]
    public void An_unmounted_tree_is_neither_deleted_on_the_server_nor_downloaded_into_its_mount_point()
    {
        StartAlike();
        Directory.Move(Home["Mail"], Home["disk"]);
        Directory.CreateDirectory(Home["Mail"]);
        Far.Add("INBOX", "f");
        AssertRefused(Sync("--confirm", "*"), "Mail: all its folders are missing");
        Assert.Empty(Snapshot("Mail"));

        Directory.Delete(Home["Mail"]);
        Directory.Move(Home["disk"], Home["Mail"]);
        Sync().Succeeded();
        AssertAlike(AtFirst.Replace(": c", ": c, INBOX: f"));
    }

    [Fact]
    public void No_account_is_sent_the_mail_of_another_whose_tree_it_shares_or_holds()
    {
        StartAlike();
        var other = new AccountSide(Server.Port, "v");
        other.Add("INBOX", "private");
        AssertRefused(Hato("sync", Server.Url("v"), "Mail"), "each account would be sent the other's mail");
        AssertRefused(Hato("sync", Url, "Mail/Lists"), "is synced with");
        Hato("sync", Server.Url("v"), "Mail/v").Succeeded();
        AssertNothingToDo();
        Assert.Equal([AtFirst, "INBOX: private"], [string.Join(", ", Far.Listing), other.Listing.Single()]);

        Hato("sync", "--merge", Server.Url("w"), "Mail").Succeeded();
        Assert.Equal(Far.Listing, new AccountSide(Server.Port, "w").Listing);
    }

    [Fact]
    public void A_run_for_one_folder_follows_a_move_into_another()
    {
        StartAlike();
        Near.Move("a", "Lists");
        Far.Move("b", "Lists");
        Far.Add("Lists", "f");
        Assert.EndsWith("1 change pulled, 1 pushed, 0 failed\n", Sync("--mailbox", "INBOX").Succeeded());
        Sync().Succeeded();
        AssertAlike("INBOX: c, Lists: a, Lists: b, Lists: d, Lists: e, Lists: f");
        Assert.Empty(Trashed());
    }

    [Fact]
    public void A_folder_that_comes_back_goes_on_as_before()
    {
        StartAlike();
        Directory.Move(Home["Mail/Lists"], Home["away"]);
        Assert.Equal(1, Sync().Status);
        Directory.Move(Home["away"], Home["Mail/Lists"]);
        AssertAlike(AtFirst);
    }

    [Fact]
    public void More_deletions_than_the_limit_stop_their_folder()
    {
        StartAlike();
        Array.ForEach(["a", "b"], Far.Delete);
        AssertRefused(Sync("--max-deletions", "1"), "2 messages have been deleted from it, more than the limit of 1");
        Assert.Equal(5, Near.Listing.Length);
        Sync("--max-deletions", "2").Succeeded();
        AssertAlike("INBOX: c, Lists: d, Lists: e");
    }

    [Theory]
    [InlineData("")]
    [InlineData(Bare)]
    public void Undo_puts_back_deletions_moves_and_flags_one_run_at_a_time(string settings)
    {
        StartAlike(settings);
        Far.Flag("c", 'k');
        Far.Flag("e", 'S');
        Sync().Succeeded();
        Near.Move("a", "Lists");
        Near.Flag("a", 'R');
        Far.Move("d", "INBOX");
        Far.Flag("e", 'S', isSet: false);
        Near.Delete("c");
        Far.Delete("b");
        Far.Add("INBOX", "f");
        Sync().Succeeded();
        Near.Rename("Lists", "Talk");
        Sync().Succeeded();

        Sync("--undo").Succeeded();
        AssertAlike("INBOX: d, INBOX: f, Lists: a R, Lists: e");
        Sync("--undo").Succeeded();
        AssertAlike("INBOX: a, INBOX: b, INBOX: c k, INBOX: f, Lists: d, Lists: e S");
        Assert.Empty(Trashed());
        Sync("--undo").Succeeded();
        AssertRefused(Sync("--undo"), "there is nothing to undo");
        AssertAlike(AtFirst.Replace(": c", ": c, INBOX: f"));
    }

    [Fact]
    public void Nothing_is_deleted_that_the_trash_cannot_take()
    {
        StartAlike();
        Home.Write(".hato/trash", "in the way");
        Near.Delete("a");
        Far.Delete("d");
        Assert.Contains("cannot be kept in the trash", Sync().Errors);
        Assert.Equal((true, true), (Far.Listing.Contains("INBOX: a"), Near.Listing.Contains("Lists: d")));
    }

    [Fact]
    public void A_listing_that_leaves_a_message_out_does_not_delete_it()
    {
        StartAlike(Bare);
        var omit = (string text) => Regex.Replace(text, @"\* 2 FETCH \([^\r{]*\r\n", "");
        Wire.ToClient = text => omit(text).Replace("* SEARCH 1 2", "* SEARCH 1").Replace("* SEARCH 2", "* SEARCH");
        AssertRefused(Sync("--mailbox", "Lists"), "not all of it could be seen");
        Wire.ToClient = omit;
        Sync().Succeeded();
        AssertAlike(AtFirst);
    }

    [Fact]
    public void Runs_at_once_beside_a_busy_reader_lose_and_double_nothing()
    {
        Start();
        string[] subjects = [.. Enumerable.Range(100, 150).Select(number => $"m{number}")];
        Far.Add("INBOX", subjects[..50]);
        Near.Put("INBOX", "S", [.. subjects[50..].Select(MailSide.Text)]);
        var files = Directory.GetFiles(Home["Mail/INBOX/cur"]);
        var runs = Task.Run(() => Parallel.For(
            0, 6, new() { MaxDegreeOfParallelism = 3 }, _ => Run(Binary, "sync", Url, "Mail").Succeeded()));
        while (!runs.IsCompleted)
        {
            foreach (var file in files)
            {
                File.Move(file, $"{file}T");
                File.Move($"{file}T", file);
            }
        }

        Assert.Null(runs.Exception);
        Sync().Succeeded();
        AssertAlike(string.Join(", ", subjects.Select((subject, at) => $"INBOX: {subject}{(at < 50 ? "" : " S")}")));
        Assert.Empty(Trashed());
    }
}
