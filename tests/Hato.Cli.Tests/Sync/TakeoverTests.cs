namespace Hato.Cli.Tests.Sync;

public sealed class TakeoverTests : SyncTest
{
    [Theory]
    [InlineData("mbsync")]
    [InlineData("offlineimap")]
    [InlineData("hato")]
    public void Another_programs_tree_is_taken_over_with_no_download_and_no_file_renamed(string program)
    {
        Start();
        Array.ForEach(["Lists/Caf&AOk-", "Sent"], Far.Create);
        Far.Add("INBOX", "a", "b");
        Far.Put("Lists/Caf&AOk-", "FS", MailSide.Text("c"));
        Near.Add("INBOX", "sent-up");
        Mirror(program);
        var (files, folders) = (Snapshot("Mail"), Far.Folders);

        Sync().Succeeded();
        Assert.DoesNotContain("BODY.PEEK[]", Sent);
        Assert.Equal(files, Snapshot("Mail"));
        Assert.Equal(folders, Far.Folders);
        Assert.Equal(["INBOX: a", "INBOX: b", "INBOX: sent-up", "Lists/Caf&AOk-: c FS"], Far.Listing);

        Far.Move("a", "Sent");
        Near.Flag("c", 'F', isSet: false);
        Sync().Succeeded();
        AssertNoTransfer();
        Assert.DoesNotContain(",U=", Near.FileOf("a"));
        Assert.Contains("Lists/Caf&AOk-: c S", Far.Listing);
    }

    [Fact]
    public void Dotted_levels_links_and_placeholders_in_a_tree_are_taken_for_what_they_are()
    {
        Start();
        Array.ForEach(["L/a/b", "New", "Sent"], Far.Create);
        Far.Add("L/a/b", "a");
        Near.Add("L/.a/.b", "a");
        Near.Add("Sent", "b");
        Near.Put("INBOX", "", "Subject: [placeholder] big\nX-TUID: abcdefghijkl\n\nMessage has a size of 9MiB\n");
        Directory.CreateSymbolicLink(Home["Mail/Outbox"], "Sent");
        AssertRefused(Sync(), "it is mbsync's placeholder");
        Near.Delete("[placeholder] big");
        AssertNothingToDo();
        Assert.Equal(["L/a/b: a", "Sent: b"], Far.Listing);
        Assert.Equal(["INBOX", "L/a/b", "New", "Sent"], Far.Folders);
        Assert.Equal((true, false, false), (Home.Has("Mail/New/cur"), Home.Has("Mail/cur"), Home.Has("Mail/L/a")));
    }

    [Fact]
    public void A_lost_state_is_made_again_and_deletes_nothing()
    {
        StartAlike();
        Directory.Delete(Home[".hato/sync"], recursive: true);
        Near.Delete("a");
        Far.Delete("d");
        Far.Flag("b", 'F');
        Near.Flag("b", 'S');
        Assert.EndsWith("2 changes pulled, 2 pushed, 0 failed\n", Sync().Succeeded());
        AssertAlike("INBOX: a, INBOX: b FS, INBOX: c, Lists: d, Lists: e");
    }

    [Fact]
    public void A_new_UIDVALIDITY_is_matched_by_content_and_deletes_nothing()
    {
        StartAlike();
        Far.Add("Lists", "f", "g");
        Sync().Succeeded();
        Far.Remove("Lists");
        Far.Create("Lists");
        Far.Add("Lists", "h", "g", "f", "e");
        Near.Delete("e");
        Near.Move("f", "INBOX");

        Assert.Contains("Lists: its UIDVALIDITY has changed", Sync().Errors);
        AssertAlike("INBOX: a, INBOX: b, INBOX: c, INBOX: f, Lists: d, Lists: e, Lists: g, Lists: h");
        Assert.Empty(Trashed());
    }

    [Fact]
    public void The_corpus_goes_up_and_comes_down_and_is_known_again_without_its_state()
    {
        var corpus = $"{Shell.Repository}/out/corpus/maildir/cur";
        Assert.SkipUnless(Directory.Exists(corpus), "the corpus is missing: run make peers");
        Start();
        Near.Create("INBOX");
        foreach (var file in Directory.GetFiles(corpus).Order().Where((_, at) => at % 8 == 0))
            File.Copy(file, Home[$"Mail/INBOX/cur/{Path.GetFileName(file)}"]);
        Sync().Succeeded();
        Hato("sync", Url, "./Other").Succeeded();
        Assert.Equal(
            Stored("Mail/INBOX").Select(text => text.Replace("\r", "")).Order(StringComparer.Ordinal),
            Stored("Other/INBOX").Select(text => text.Replace("\r", "")).Order(StringComparer.Ordinal));
        Directory.Delete(Home[".hato/sync"], recursive: true);
        AssertNothingToDo();
    }

    [Theory]
    [InlineData("mutt")]
    [InlineData("notmuch")]
    public void What_a_real_reader_does_reaches_the_server(string reader)
    {
        Shell.Need(reader, reader);
        StartAlike();
        if (reader == "mutt")
        {
            Home.Write("muttrc", """
                set folder=~/Mail mbox_type=Maildir confirmappend=no delete=yes quit=yes
                set mark_old=no sleep_time=0 sort=subject
                push "<first-entry><save-message><kill-line>=Lists<enter><last-entry><delete-message>"
                """.Replace("<delete-message>", "<delete-message><jump>2<enter><flag-message><quit>"));
            OnTerminal("mutt -n -F muttrc -f Mail/INBOX");
        }
        else
        {
            Home.Write(".notmuch-config", $"[database]\npath={Home["Mail"]}\n");
            Run("notmuch", "new").Succeeded();
            Run("notmuch", "tag", "+flagged", "subject:b").Succeeded();
            Near.Move("a", "Lists");
            Near.Delete("c");
        }

        Sync().Succeeded();
        Assert.DoesNotContain("APPEND", Sent);
        AssertAlike("INBOX: b F, Lists: a, Lists: d, Lists: e");
    }

    private void Mirror(string program)
    {
        if (program == "hato")
        {
            Fetch("--recursive", Url, "Mail").Succeeded();
            return;
        }

        Shell.Need(program, program == "mbsync" ? "isync" : "offlineimap3");
        Home.Write("config", program == "mbsync"
            ? $"""
                IMAPStore far
                Host 127.0.0.1
                Port {Server.Port}
                User u
                Pass secret
                SSLType None
                AuthMechs LOGIN

                MaildirStore near
                Path ~/Mail/
                Inbox ~/Mail/INBOX
                SubFolders Verbatim

                Channel all
                Far :far:
                Near :near:
                Patterns *
                Create Both
                SyncState *
                """
            : $"""
                [general]
                accounts = all
                [Account all]
                localrepository = near
                remoterepository = far
                [Repository near]
                type = Maildir
                localfolders = ~/Mail
                [Repository far]
                type = IMAP
                remotehost = 127.0.0.1
                remoteport = {Server.Port}
                remoteuser = u
                remotepass = secret
                ssl = no
                starttls = no
                """);
        Assert.Equal(0, Run(program, "-c", "config", program == "mbsync" ? "all" : "-o").Status);
    }
}
