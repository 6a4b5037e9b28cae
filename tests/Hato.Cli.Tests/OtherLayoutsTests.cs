namespace Hato.Cli.Tests;

/// <summary>Mail as other programs and people keep it. Each is copied, or named as a failure.</summary>
public class OtherLayoutsTests : BinaryTest
{
    private static readonly string[] Three = Letters(3, 2000);

    public static TheoryData<string> Compressors => ["gzip", "zstd", "xz", "bzip2"];

    [Theory]
    [MemberData(nameof(Compressors))]
    public void A_compressed_maildir_or_mbox_is_read_in_all_its_parts(string compressor)
    {
        Shell.Need(compressor, compressor);
        WriteMaildir("plain", Three);
        Home.Write("first", MboxOf(Three[..1]));
        Home.Write("rest", MboxOf(Three[1..]));
        Sh($"mkdir -p in/cur; for f in plain/new/*; do {compressor} <$f >in/cur/${{f##*/}}:2,S; done");
        Sh($"{compressor} <first >box; {compressor} <rest >>box");

        Fetch("in", "a").Succeeded();
        Fetch("box", "b").Succeeded();

        Assert.Equal([Three, Three], [Stored("a"), Stored("b")]);
        Assert.Contains("3 already there", Fetch("plain", "in").Succeeded());
    }

    [Theory]
    [InlineData("cp 0 in/a.eml; cp 1 in/b.eml; cp 2 in/1")]
    [InlineData("cp 0 in/1; gzip <1 >in/2.gz; cp 2 in/3")]
    [InlineData("cp 0 in/a.eml; cp 1 in/.NET.eml; cp m2 in/.sent")]
    [InlineData("cat m0 m1 | gzip >in/2019; gzip <m2 >in/2020")]
    [InlineData("mkdir -p in/new/2023; cat m0 m1 >in/new/2023/january; cp m2 in/inbox", "--recursive")]
    [InlineData("mkdir in/new in/tmp; cat m0 m1 >in/new/b.mbox; cp 2 in/tmp/c.eml", "--recursive")]
    [InlineData("mkdir in/new; cat m0 m1 m2 >in/new/box; tar -cf t in; rm -r in; mv t in")]
    public void No_file_hides_behind_a_name_that_only_resembles_a_folder(string making, params string[] options)
    {
        foreach (var (number, letter) in Three.Index())
        {
            Home.Write($"{number}", letter);
            Home.Write($"m{number}", MboxOf([letter]));
        }

        Sh($"mkdir in; {making}");
        Home.Write("all.scm", "\"all\"");

        Fetch([.. options, "in", "hato:all.scm"]).Succeeded();

        Assert.Equal(Three, Stored("Mail/all").Order());
    }

    [Fact]
    public void A_lone_cur_is_a_maildir_whatever_its_files_are_called()
    {
        Home.Write("in/cur/saved.eml", $"From - Mon Mar  4 10:00:00 2019\nX-Mozilla-Status: 0001\n{Three[0]}");

        Fetch("--recursive", "in", "out").Succeeded();

        Assert.EndsWith(":2,S", Assert.Single(Directory.GetFiles(Home["out/cur"])));
    }

    [Fact]
    public void Mail_that_lies_beside_a_maildirs_own_is_mentioned()
    {
        WriteMaildir("in", Three[0]);
        Home.Write("in/stray.eml", Three[1]);

        var outcome = Fetch("in", "out");

        Assert.Contains("--recursive takes them too", outcome.Succeeded() + outcome.Errors);
    }

    [Fact]
    public void A_saved_message_that_cannot_be_read_fails_in_an_archive_too()
    {
        Home.Write("in/good.eml", Three[0]);
        Home.Write("in/bad.eml", "no header at all\n");
        Sh("tar -czf in.tgz in");

        AssertRefused(Fetch("in.tgz", "out"), "bad.eml");
    }

    [Theory]
    [MemberData(nameof(Compressors))]
    public void Compressed_data_that_is_cut_short_or_altered_is_a_failure(string compressor)
    {
        Shell.Need(compressor, compressor);
        var random = new Random(1);
        Home.Write("letter", Three[0] + string.Concat(Enumerable.Range(0, 9000).Select(_ => $"{random.Next()}\n")));
        Sh($"{compressor} <letter >whole");
        var whole = File.ReadAllBytes(Home["whole"]);
        foreach (var missing in new[] { 1, 5, 13, 40, whole.Length / 2 })
            Home.Write($"in/cur/cut{missing}", whole[..^missing]);
        whole[whole.Length / 2] ^= 0x10;
        Home.Write("in/cur/altered", whole);

        var outcome = Fetch("--delete", "in", "out");

        Assert.Equal("0 messages delivered, 6 failed, 0 skipped\n", outcome.Output);
        Assert.Contains($"failed: the {compressor} data is damaged or cut short", outcome.Errors);
    }

    [Fact]
    public void Apple_Mails_own_store_is_read_with_its_flags_and_a_partial_message_is_refused()
    {
        const string data = "V10/Inbox.mbox/6F1C/Data";
        const string properties = "<plist><dict><key>date-received</key>\n<integer>1551693600</integer><key>flags</key>\n<integer>8590195729</integer></dict></plist>";
        string Emlx(string text) => $"{text.Length}      \n{text}{properties}";
        Home.Write($"{data}/Messages/7.emlx", Emlx(Three[0]));
        Home.Write($"{data}/1/Messages/1002.partial.emlx", Emlx($"{Three[1]}X-Apple-Content-Length: 9\n"));
        Home.Write($"{data}/1/Attachments/1002/2/note.eml", Personal);
        Home.Write("V10/Inbox.mbox/Work.mbox/Messages/3.emlx", Emlx(Three[2]));

        AssertRefused(
            Fetch("--recursive", "V10", "out"), "1002.partial.emlx: failed: Apple Mail keeps its attachments apart");

        Assert.Equal([[Three[0]], [Three[2]]], [Stored("out/Inbox"), Stored("out/Inbox/Work")]);
        var file = Assert.Single(Scratch.MaildirFiles(Home["out/Inbox"]));
        Assert.Equal((":2,FS", new DateTime(2019, 3, 4, 10, 0, 0)), (file[^5..], File.GetLastWriteTimeUtc(file)));
        Fetch($"{data}/Messages/7.emlx", "one").Succeeded();
        Assert.Equal([Three[0]], Stored("one"));
    }

    [Fact]
    public void Thunderbirds_maildir_gives_its_flags_and_keys()
    {
        var stored = $"X-Mozilla-Status: 0005\nX-Mozilla-Keys: $label1 travel      \n{Three[0]}";
        Home.Write("Inbox/cur/1551693600.eml", $"From - Mon Mar 04 10:00:00 2019\n{stored}");

        Fetch("Inbox", "out").Succeeded();

        Assert.Equal([stored], Stored("out"));
        Assert.EndsWith(":2,FSab", Assert.Single(Scratch.MaildirFiles(Home["out"])));
        Assert.Equal("0 $label1\n1 travel\n", Home.Read("out/dovecot-keywords"));
    }

    [Fact]
    public void A_directory_of_messages_and_of_mboxes_named_by_year_needs_no_option()
    {
        Home.Write("years/2018", MboxOf(Three[..1]));
        Home.Write("years/2019", MboxOf(Three[1..2]));
        Home.Write("saved/b.eml", $"\xEF\xBB\xBF{Three[2]}");
        Home.Write("saved/notes.txt", "not mail");

        Fetch("--delete", "years", "saved", "all.mbox").Succeeded();

        Assert.Equal(Three, Stored("all.mbox"));
        Assert.Equal([Home["saved/notes.txt"]], Directory.GetFiles(Home["saved"]));
    }

    [Theory]
    [InlineData("zip -qr takeout.zip Takeout", "takeout.zip")]
    [InlineData("tar czf takeout.tgz ./Takeout", "takeout.tgz")]
    public void An_archive_is_read_whole_or_as_a_tree_and_never_deleted(string pack, string archive)
    {
        Shell.Need("zip", "zip");
        Home.Write("Takeout/Mail/All mail.mbox", MboxOf(Three[..2]));
        Home.Write("Takeout/archive_browser.html", "<html>");
        WriteMaildir("Takeout/Kept", Three[2]);
        Sh(pack);

        Fetch(archive, "flat").Succeeded();
        Fetch("--recursive", archive, "tree").Succeeded();

        Assert.Equal(Three, Stored("flat").Order());
        Assert.Equal([Three[..2], Three[2..]], [Stored("tree/Takeout/Mail/All mail"), Stored("tree/Takeout/Kept")]);
        AssertRefused(Fetch("--delete", archive, "flat"), "nothing is deleted from an archive");
    }

    [Theory]
    [InlineData("zip -q0 packed.zip box; sed -i s/letter2/letter7/ packed.zip", "packed.zip")]
    [InlineData("tar cf - box | head -c 5000 >packed.tar", "packed.tar")]
    public void A_damaged_archive_is_a_failure(string pack, string archive)
    {
        Shell.Need("zip", "zip");
        Home.Write("box", MboxOf(Three));
        Sh(pack);

        var outcome = Fetch(archive, "out");

        Assert.Contains("the archive is damaged or cut short", outcome.Errors);
        Assert.Equal((1, 0), (outcome.Status, Stored("out").Length));
    }

    [Theory]
    [InlineData("tree/.inbox.directory/work", "out/inbox/work")]
    [InlineData(@"tree/Re\347us", "out/Reçus")]
    [InlineData("tree/.hidden/old", "out/hidden/old")]
    public void No_folder_of_a_tree_is_passed_over(string from, string to)
    {
        WriteMaildir("tree/inbox", Three[0]);
        WriteMaildir("other", Three[1]);
        Home.Write("box", MboxOf(Three[2..]));
        Sh($"f=$(printf '{from}'); mkdir -p \"${{f%/*}}\"; mv other \"$f\"; mv box \"$(printf 'tree/bo\\356te')\"");

        Assert.Contains("3 missing", Fetch("--recursive", "--verify", "tree", "out").Output);
        Assert.Contains("\"ok\":true", Fetch("--recursive", "--json", "tree", "out").Succeeded());
        Assert.Contains("3 already there, 3 deleted", Fetch("--recursive", "--delete", "tree", "out").Succeeded());
        Sh("rm -r tree");

        Assert.Equal([[Three[1]], [Three[2]]], [Stored(to), Stored("out/boîte")]);
    }

    [Theory]
    [InlineData("the torn end of a message\n\n")]
    [InlineData("\0\0\0\0")]
    public void A_damaged_mbox_gives_up_its_whole_messages_and_never_verifies(string start)
    {
        Home.Write("tree/Sent", start + MboxOf(Three));

        AssertRefused(Fetch(
            "--recursive", "tree", "out"), $"tree/Sent, the first {start.Length} bytes: failed: the mbox is damaged");

        Assert.Equal(Three, Stored("out/Sent"));
        Assert.Equal(1, Fetch("--recursive", "--verify", "tree", "out").Status);
    }

    [Theory]
    [InlineData("old.pst", "!BDN", "convert it with: readpst")]
    [InlineData("storage/m.1", "2 M1e C5c7cf320\n", "doveadm backup")]
    [InlineData("box/cur/1", "CRYPTED\u0003\a", "Dovecot has encrypted it")]
    [InlineData("lost.mbox", "only words\n", "not mail")]
    public void What_cannot_be_read_is_refused_by_name(string path, string bytes, string advice)
    {
        Home.Write($"tree/{path}", bytes);

        var outcome = Fetch("--recursive", "tree", "out");

        AssertRefused(outcome, advice);
        Assert.Contains(path, outcome.Errors);
    }

    [Theory]
    [InlineData("in", "in/.Sent")]
    [InlineData("in", "in.sbd/Sent")]
    [InlineData("in", ".in.directory/Sent")]
    public void A_copy_that_leaves_subfolders_behind_mentions_recursive(string folder, string subfolder)
    {
        WriteMaildir(folder, Three[0]);
        WriteMaildir(subfolder, Three[1]);

        AssertRefused(Fetch(folder, "out"), "in: it has other folders, which were left out; --recursive takes", 0);
        Assert.Contains("2 messages delivered", Fetch("--recursive", folder, "all").Succeeded());
    }

    [Theory]
    [InlineData("From - ann@example.org  Mon Mar 04 2019 10:00:00 GMT+0000\n", "\n")]
    [InlineData("From ann@example.org Mo Mär  4 10:00:00 2019\n", "\n")]
    [InlineData("From - \n", "")]
    [InlineData("From nobody\n", "\n")]
    public void Unusual_separators_are_taken(string separator, string padding)
    {
        Home.Write("in", string.Concat(Three.Select(text => separator + text + padding)));

        Assert.Equal("", Fetch("in", "out").Errors);
        Assert.Equal(Three, Stored("out"));
    }

    [Theory]
    [InlineData($"{Separator}{Personal}\nFrom the old archive\n{Personal}")]
    [InlineData($"{Separator}Subject: torn\n\nin mid-line{Separator}{Personal}")]
    [InlineData($"{Personal}\n{Separator}{Personal}")]
    public void A_message_that_seems_to_hold_others_is_kept_whole_with_a_warning(string mailbox)
    {
        AssertRefused(Fetch(Home.Write("in", mailbox), "out"), "warning: it seems to hold other messages", 0);
        Assert.Single(Stored("out"));
    }

    [Theory]
    [InlineData("mboxrd@z Thu Jan  1 00:00:00 1970", "", "-f since=2019-03-04")]
    [InlineData("0123abcd Mon Sep 17 00:00:00 2001", "", "-f since=2019-03-04")]
    [InlineData("1@xxx Mon Mar 04 10:00:00 +0000 2019", "Posteingang,Ungelesen,Markiert", "-f unseen -f flagged")]
    [InlineData("1@xxx Mon Mar 04 10:00:00 +0000 2019", "=?UTF-8?Q?Recibidos,No_le=C3=ADdos?=", "-f unseen")]
    [InlineData("1@xxx Mon Mar 04 10:00:00 +0000 2019", "Posteingang,Entw\xC3\xBCrfe", "-f seen -f draft")]
    public void Placeholder_dates_and_labels_in_other_languages_are_understood(string from, string labels, string tests)
    {
        var field = labels == "" ? "" : $"X-Gmail-Labels: {labels}\n";
        Home.Write("in", $"From {from}\n{field}Date: Mon, 04 Mar 2019 10:00:00 +0000\n{Personal}");

        Assert.Contains("1 message delivered", Fetch([.. tests.Split(' '), "in", "out"]).Succeeded());
    }

    private void Sh(string script) => Run("sh", "-ec", script).Succeeded();
}
