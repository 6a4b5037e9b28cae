using System.Diagnostics;

namespace Hato.Cli.Tests;

public class DeletionTests : BinaryTest
{
    private static readonly string[] Three = Letters(3);

    [Theory]
    [InlineData("mbox")]
    [InlineData("maildir")]
    [InlineData("mh")]
    public void Only_what_was_selected_leaves_and_its_like_is_new_mail_again(string format)
    {
        Fetch(Home.Write("seed", MboxOf(Three)), $"{format}:in").Succeeded();

        Assert.Contains("1 deleted", Fetch("--delete", "-f", "Subject=2", "in", "out").Succeeded());
        Assert.Equal([Three[0], Three[2]], Stored("in"));

        Fetch(Home.Write("again.eml", Three[1]), "in").Succeeded();
        Fetch("--delete", "in", "out").Succeeded();
        Assert.Equal([[], [Three[1], Three[0], Three[2], Three[1]]], [Stored("in"), Stored("out")]);
    }

    [Fact]
    public void A_message_stays_until_every_destination_has_it_and_none_gets_it_twice()
    {
        WriteMaildir("in", Three);
        const string picky = "|cat >got; test -e mended || ! grep -q 'letter 2' got && cat got >>piped";

        var outcome = Fetch("--delete", "--cc", picky, "in", "out");
        Assert.Equal(1, outcome.Status);
        Assert.Equal([Three[1]], Stored("in"));

        Home.Write("mended", "");
        Fetch("--delete", "--cc", picky, "in", "out").Succeeded();
        Assert.Equal([[], Three], [Stored("in"), Stored("out")]);
        Assert.Equal(Three[0] + Three[2] + Three[1], Home.Read("piped"));
    }

    [Fact]
    public void Delete_copies_again_what_the_destination_has_lost_since_an_earlier_copy()
    {
        WriteMaildir("in", Three);
        Fetch("in", "out").Succeeded();
        File.Delete(Scratch.MaildirFiles(Home["out"]).First());

        Assert.Contains("1 message delivered, 2 already there, 3 deleted", Fetch("--delete", "in", "out").Succeeded());

        Assert.Equal([[], [Three[1], Three[2], Three[0]]], [Stored("in"), Stored("out")]);
    }

    [Fact]
    public void Delete_after_removes_only_old_mail_that_has_been_copied()
    {
        using var dovecot = new Dovecot(Home);
        var letters = Letters(4);
        string Aged(int index, int days) => Dovecot.AppendCommand(
            "INBOX", letters[index], $"() \"{DateTime.UtcNow.AddDays(-days):dd-MMM-yyyy HH:mm:ss} +0000\"");
        dovecot.Imap("u", Aged(0, 40), Aged(1, 20), Aged(2, 40), Aged(3, 1));

        Assert.Equal(1, Fetch("--delete-after=30", dovecot.Url("u"), "|false").Status);
        Assert.Equal(letters, dovecot.Messages("u"));

        Fetch("--delete", "--delete-after=30", "-r", "Subject=3", dovecot.Url("u"), "out").Succeeded();
        Assert.Equal(letters[1..], dovecot.Messages("u"));

        Fetch("--delete-after=10", "-r", "Subject=3", dovecot.Url("u"), "out").Succeeded();
        Assert.Equal([letters[2..], [letters[0], letters[1], letters[3]]], [dovecot.Messages("u"), Stored("out")]);
    }

    [Fact]
    public void To_null_it_is_rm()
    {
        Home.Write("in", Mailbox);

        Fetch("--delete", "-f", "seen", "in", "null:").Succeeded();

        Assert.Equal([Personal], Stored("in"));
    }

    [Fact]
    public void Nothing_is_deleted_when_standard_output_is_not_read()
    {
        var mailbox = MboxOf(Letters(20, 50_000));
        Home.Write("in", mailbox);

        Assert.Contains(
            "standard output: Broken pipe", Run("sh", "-c", $"{Binary} fetch --delete in - | head -c 1").Errors);
        Assert.Contains("No space left", Run("sh", "-c", $"{Binary} fetch --delete in - >/dev/full").Errors);

        Assert.Equal(mailbox, Home.Read("in"));
    }

    [Fact]
    public void A_packed_file_is_deleted_whole_or_not_at_all()
    {
        Home.Write("in", Mailbox);
        Run("gzip", "in").Succeeded();

        Assert.Contains("can only be deleted whole", Fetch("--delete", "-f", "seen", "in.gz", "out").Errors);
        Fetch("--delete", "in.gz", "out").Succeeded();

        Assert.Equal([FromList, Personal], Stored("out"));
        Assert.False(Home.Has("in.gz"));
    }

    [Fact]
    public void What_a_filter_files_into_the_source_stays_where_it_is()
    {
        Home.Write("Mail/inbox", Mailbox);
        Home.Write(".hato/filter", "(or (auto-list) \"inbox\")");

        for (var run = 0; run < 2; run++)
            Fetch("--delete", "Mail/inbox").Succeeded();

        Assert.Equal([[Personal], [FromList]], [Stored("Mail/inbox"), Stored("Mail/talk")]);
    }

    [Theory]
    [InlineData("ln -s in other")]
    [InlineData("ln in other")]
    public void One_store_under_two_names_is_refused(string link)
    {
        Home.Write("in", Mailbox);
        Run("sh", "-c", link).Succeeded();

        AssertRefused(
            Fetch("--delete", "--cc", "other", "in", "out"), "other: it is both a source and the destination");
    }

    [Theory]
    [InlineData(
        "mbox:in",
        "printf 'From a@b Thu Aug 22 12:36:23 2002\\nSubject: put first\\n\\n\\n' | cat - in >new; cat new >in",
        4)]
    [InlineData("mh:in", "echo 'Subject: another' >in/1", 1)]
    public void What_another_program_changed_after_it_was_read_is_not_deleted(string folder, string change, int left)
    {
        Fetch(Home.Write("seed", MboxOf(Three)), folder).Succeeded();

        var outcome = Fetch("--delete", "--cc", $"|test -e done || {{ {change}; touch done; }}", "in", "out");

        Assert.Contains("not deleted: another program", outcome.Errors);
        Assert.Equal((1, left), (outcome.Status, Stored("in").Length));
    }

    [Theory]
    [InlineData("box.lock(); box.add(text); box.flush(); box.unlock(); box.close()")]
    [InlineData("time.sleep(0.002); fcntl.lockf(file, fcntl.LOCK_EX); file.write(entry); file.close()")]
    public void Another_program_can_append_to_an_mbox_while_mail_is_deleted_from_it(string append)
    {
        Shell.Need("python3", "python3");
        Home.Write("in", "");
        Home.Write("append.py", $$"""
            import fcntl, mailbox, time
            for number in range(400):
                text = f"Subject: {'keep' if number % 3 == 0 else 'move'} {number}\n\nbody\n"
                entry = f"From a@b Thu Aug 22 12:36:23 2002\n{text}\n"
                while True:
                    box, file = mailbox.mbox("in"), open("in", "a")
                    try:
                        {{append}}
                        break
                    except mailbox.ExternalClashError:
                        box.close()
                time.sleep(0.003)
            """);
        using var other = Process.Start(AtHome("python3", "append.py"));
        var runs = 0;
        for (var isLast = false; !isLast; runs++)
        {
            isLast = other.HasExited;
            Fetch("--delete", "-f", "Subject=move", "in", "out").Succeeded();
        }

        Assert.Equal("", other.StandardError.ReadToEnd());
        var all = Enumerable.Range(0, 400).ToLookup(number => number % 3 == 0 ? "keep" : "move");
        Assert.Equal(all["keep"].Select(number => $"Subject: keep {number}\n\nbody\n"), Stored("in"));
        Assert.Equal(all["move"].Select(number => $"Subject: move {number}\n\nbody\n"), Stored("out"));
    }
}
