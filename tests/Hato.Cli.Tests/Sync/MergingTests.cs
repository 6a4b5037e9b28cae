using System.Text.Json;
using Hato.Cli.Tests.Peers;

namespace Hato.Cli.Tests.Sync;

public sealed class MergingTests : SyncTest
{
    private const string CondStoreOnly = "imap_capability = IMAP4rev1 LITERAL+ ENABLE CONDSTORE UIDPLUS MOVE ESEARCH\n";

    public static TheoryData<string> Servers => ["", CondStoreOnly, Bare];

    [Theory]
    [MemberData(nameof(Servers))]
    public void New_mail_flags_moves_and_deletions_travel_both_ways(string settings)
    {
        StartAlike(settings);
        Far.Add("INBOX", "far");
        Near.Put("Lists", "FS", MailSide.Text("near"));
        Far.Flag("a", 'F');
        Near.Flag("a", 'S');
        Near.Flag("a", 'P');
        Far.Move("b", "Lists");
        Near.Move("d", "INBOX");
        Far.Delete("c");
        Near.Delete("e");

        Assert.Equal(
            """
              INBOX  pulled: 1 new, 1 flagged, 1 deleted; pushed: 1 moved, 1 flagged
              Lists  pulled: 1 moved; pushed: 1 new, 1 deleted
            4 changes pulled, 4 pushed, 0 failed

            """,
            Sync().Succeeded());
        AssertAlike("INBOX: a FPS, INBOX: d, INBOX: far, Lists: b, Lists: near FS");
        Assert.Equal([MailSide.Text("c"), MailSide.Text("e")], Trashed());
        Assert.Equal(MailSide.Text("far"), File.ReadAllText(Near.FileOf("far")));
    }

    [Theory]
    [MemberData(nameof(Servers))]
    public void A_move_is_no_transfer_whatever_the_file_is_called(string settings)
    {
        StartAlike(settings);
        Near.Move("a", "Lists");
        Near.RenamesWhenMoving = true;
        Near.Move("b", "New/Deep");
        Near.Flag("b", 'S');
        File.WriteAllText(Near.FileOf("b"), $"Status: RO\nContent-Length: 15\n{MailSide.Text("b")}");
        Far.Move("d", "INBOX");
        var name = Path.GetFileName(Near.FileOf("d"));

        Sync().Succeeded();
        AssertNoTransfer();
        AssertAlike("INBOX: c, INBOX: d, Lists: a, Lists: e, New/Deep: b S");
        Assert.Equal(name, Path.GetFileName(Near.FileOf("d")));
        Assert.Empty(Trashed());
    }

    [Fact]
    public void A_copy_that_a_reader_saves_is_made_on_the_server_with_its_own_flags()
    {
        StartAlike();
        Near.Put("Lists", "S", MailSide.Text("a"));
        Sync().Succeeded();
        AssertNoTransfer();
        AssertAlike("INBOX: a, INBOX: b, INBOX: c, Lists: a S, Lists: d, Lists: e");
    }

    [Fact]
    public void A_deletion_that_meets_a_change_leaves_the_message()
    {
        StartAlike();
        Near.Delete("a");
        Far.Flag("a", 'F');
        Far.Delete("d");
        Near.Move("d", "INBOX");
        Near.Delete("b");
        Far.Flag("b", 'T');
        Sync().Succeeded();
        AssertAlike("INBOX: a F, INBOX: c, INBOX: d, Lists: e");
    }

    [Fact]
    public void Equal_messages_count_one_each_and_namesakes_stay_apart()
    {
        Start();
        var (draft, edited) = (MailSide.Text("draft"), MailSide.Text("draft").Replace("The body", "New text"));
        Far.Put("INBOX", "", MailSide.Text("twin"), MailSide.Text("twin"), draft, "Subject: bare\n\none\n");
        Near.Put("INBOX", "", MailSide.Text("twin"), "Subject: bare\n\ntwo\n");
        Sync().Succeeded();
        AssertAlike("INBOX: bare, INBOX: bare, INBOX: draft, INBOX: twin, INBOX: twin");

        Far.Delete("draft");
        Far.Put("INBOX", "", edited);
        Sync().Succeeded();
        Assert.Equal(edited, File.ReadAllText(Near.FileOf("draft")));
        Assert.Equal([draft], Trashed());
    }

    [Fact]
    public void Keywords_travel_and_follow_a_file_into_a_maildir_with_other_letters()
    {
        StartAlike();
        Far.Flag("a", 'k');
        Sync().Succeeded();
        File.Move(Near.FileOf("a"), Near.FileOf("a").Replace("/INBOX/", "/Lists/"));
        Sync().Succeeded();
        AssertAlike("INBOX: b, INBOX: c, Lists: a k, Lists: d, Lists: e");
        Near.Flag("a", 'k', isSet: false);
        Sync().Succeeded();
        AssertAlike("INBOX: b, INBOX: c, Lists: a, Lists: d, Lists: e");
    }

    [Fact]
    public void Keywords_that_a_maildir_has_no_letter_for_stay_on_the_server()
    {
        StartAlike();
        Far.Run("SELECT INBOX", $"STORE 1 FLAGS ({string.Join(' ', Enumerable.Range(1, 30).Select(n => $"tag{n}"))})");
        Assert.Contains("cannot hold some keywords", Sync().Errors);
        AssertNothingToDo();
        Assert.Equal(30, Far.Run("EXAMINE INBOX", "FETCH 1 FLAGS").Split("FETCH")[1].Split("tag").Length - 1);
    }

    [Fact]
    public void Folders_are_created_renamed_and_removed_on_the_other_side()
    {
        StartAlike();
        Far.Create("Lists/Caf&AOk-");
        Far.Add("Lists/Caf&AOk-", "f");
        Far.Create("Empty");
        Near.Create("v1.2");
        Sync().Succeeded();
        Assert.Equal(["Empty", "INBOX", "Lists", "Lists/Café", "v1.2"], Near.Folders);
        Assert.Contains("v1_2", Far.Folders);

        Near.Rename("Lists", "Talk");
        Far.Remove("Empty");
        Near.Remove("v1.2");
        Sync().Succeeded();
        Assert.Contains("RENAME", Sent);
        Assert.DoesNotContain("MOVE", Sent);
        Assert.Equal(["INBOX", "Talk", "Talk/Caf&AOk-"], Far.Folders);
        Assert.Contains("Talk/Caf&AOk-", Far.Run("LSUB \"\" *"));
        AssertNothingToDo();

        Far.Rename("Talk", "Old");
        Sync().Succeeded();
        AssertNoTransfer();
        Assert.Equal(["INBOX: a", "INBOX: b", "INBOX: c", "Old/Café: f", "Old: d", "Old: e"], Near.Listing);
        AssertNothingToDo();
    }

    [Fact]
    public void A_Maildir_plus_plus_stays_one_as_its_own_Dovecot_shows()
    {
        StartAlike();
        using var directory = new Scratch();
        var sync = () => Hato("sync", Url, $"maildir++:{directory["mail/me"]}").Succeeded();
        sync();
        Far.Rename("Lists", "Talk");
        Far.Flag("d", 'k');
        sync();

        using var reader = new Dovecot(directory);
        var shown = new AccountSide(reader.Port, "me");
        Assert.Equal(Far.Listing, shown.Listing);
        Assert.Equal("* LSUB () \"/\" Talk\n", shown.Run("LSUB \"\" *").Split("* BYE")[0]);
        shown.Move("a", "Talk");
        shown.Flag("b", 'S');
        sync();
        AssertNoTransfer();
        Assert.Equal(["INBOX: b S", "INBOX: c", "Talk: a", "Talk: d k", "Talk: e"], Far.Listing);
    }

    [Fact]
    public void Two_accounts_are_kept_alike_with_their_special_folders_paired()
    {
        Start();
        var other = new AccountSide(Server.Port, "v");
        Far.Create("Sent Items");
        Far.Add("Sent Items", "a", "b");
        other.Create("Sent");
        other.Add("Sent", "b");
        other.Add("INBOX", "c", "d");
        var sync = () => Hato("sync", Url, Server.Url("v")).Succeeded();
        sync();
        other.Move("a", "INBOX");
        other.Flag("b", 'k');
        Far.Delete("c");
        sync();
        Assert.Equal(["INBOX: a", "INBOX: d", "Sent Items: b k"], Far.Listing);
        Assert.Equal(["INBOX: a", "INBOX: d", "Sent: b k"], other.Listing);
    }

    [Fact]
    public void On_Gmail_a_message_is_downloaded_once_for_all_its_labels()
    {
        Start();
        var hear = Wire.ToServer;
        Wire.ToServer = text => hear(text).Replace(" X-GM-MSGID", "");
        Wire.ToClient = text => System.Text.RegularExpressions.Regex.Replace(
            text.Replace("IMAP4rev1", "IMAP4rev1 X-GM-EXT-1"), @"RFC822.SIZE (\d+)", "$0 X-GM-MSGID $1");
        Array.ForEach(["All", "Work"], Far.Create);
        Array.ForEach(["INBOX", "All"], folder => Far.Add(folder, "a", "bb"));
        Sync().Succeeded();
        Assert.Single(Sent.Split("BODY.PEEK[]").Skip(1));

        Far.Put("Work", "S", MailSide.Text("bb"));
        Sync().Succeeded();
        AssertNoTransfer();

        // Archiving: the message is in All Mail already.
        File.Move(Near.Messages.First(each => $"{each}" == "INBOX: a").Handle, Home["Mail/All/new/archived"]);
        Sync().Succeeded();
        AssertAlike("All: a, All: bb, INBOX: bb, Work: bb S");
    }

    [Fact]
    public void The_summary_is_there_as_JSON()
    {
        StartAlike();
        Near.Flag("d", 'S');
        var json = JsonDocument.Parse(Sync("--json").Succeeded()).RootElement;
        Assert.Equal((true, 0, 1), (json.GetProperty("ok").GetBoolean(), json.GetProperty(
            "pulled").GetInt32(), json.GetProperty("pushed").GetInt32()));
        Assert.Equal(1, json.GetProperty("folders").GetProperty("Lists").GetProperty("pushed").GetProperty(
            "flagged").GetInt32());
    }
}
