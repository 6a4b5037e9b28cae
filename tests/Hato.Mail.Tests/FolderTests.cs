using Hato.Mail.Stores;
using static Hato.Mail.Tests.Store;

namespace Hato.Mail.Tests;

public sealed class FolderTests : IDisposable
{
    private const string Text = "From: ann@example.org\nSubject: hello\n\nbody\n";

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("new", FolderFormat.Mbox, FolderFormat.Mbox)]
    [InlineData("new/", FolderFormat.Mbox, FolderFormat.Maildir)]
    [InlineData("new/.", FolderFormat.Mbox, FolderFormat.Mh)]
    [InlineData("deep/er/new", FolderFormat.Maildir, FolderFormat.Maildir)]
    public void A_new_folders_format_comes_from_its_name_or_the_default(
        string name, FolderFormat usual, FolderFormat expected)
    {
        LocalStores.OpenDestination(scratch[name], usual).Create();

        Assert.Equal(expected, ((LocalFolder)LocalStores.OpenSource(scratch[name])).Format);
    }

    [Theory]
    [InlineData("folder", "", FolderFormat.Mbox)]
    [InlineData("folder/cur/1", Text, FolderFormat.Maildir)]
    [InlineData("folder/7", Text, FolderFormat.Mh)]
    [InlineData("folder/.mh_sequences", "", FolderFormat.Mh)]
    public void An_existing_folder_keeps_its_format(string file, string content, FolderFormat format)
    {
        scratch.Write(file, content);

        Assert.All(
            ["folder", "folder/", "folder/."],
            name => Assert.Equal(format, LocalStores.OpenDestination(scratch[name]).Format));
    }

    [Fact]
    public void Demanding_another_format_than_a_folder_has_is_an_error() => Assert.EndsWith(
        "box: it is an mbox, not a maildir",
        Assert.Throws<MailException>(
            () => LocalStores.OpenDestination(scratch.Write("box", ""), demanded: FolderFormat.Maildir)).Message);

    [Theory]
    [InlineData("notes.txt", "Buy milk.\n")]
    [InlineData("letter.txt", "From the desk of the editor\n\nDear all,\n")]
    [InlineData("config.yml", "name: hato\ndate: 2002-08-22\nto: x\n")]
    [InlineData("picture.png", "\u0089PNG\r\n\u001A\n\0\0")]
    [InlineData("documents/report.txt", "Subject: not in a mail folder\n")]
    public void What_is_not_mail_is_refused_both_ways(string file, string content)
    {
        scratch.Write(file, content);
        var path = scratch[file.Split('/')[0]];

        Assert.StartsWith($"{path}: not ", Assert.Throws<MailException>(() => Read(path)).Message);
        Assert.StartsWith(
            $"{path}: not ", Assert.Throws<MailException>(() => LocalStores.OpenDestination(path)).Message);
    }

    [Theory]
    [InlineData("saved.eml", "X-Odd: only\r\n\r\nFrom me\r\nno final line end")]
    [InlineData("17", Text)]
    public void A_single_message_is_a_source_and_not_a_destination(string name, string text)
    {
        var path = scratch.Write(name, text);

        Assert.Equal([text], Texts(path));
        Assert.EndsWith(
            "a single message, not a folder",
            Assert.Throws<MailException>(() => LocalStores.OpenDestination(path)).Message);
    }

    [Theory]
    [InlineData("\uFEFF", '\n')]
    [InlineData("", '\r')]
    public void A_saved_message_reads_like_a_clean_one(string mark, char lineEnd) =>
        Assert.Equal([Text], Texts(scratch.WriteUtf8("a.eml", mark + Text.Replace('\n', lineEnd))));

    [Fact]
    public void A_maildir_gets_private_files_in_new_or_cur_and_nothing_stays_in_tmp()
    {
        Write(
            scratch["md"],
            FolderFormat.Maildir,
            new Letter(Text),
            new Letter(Text, MessageFlags.Seen | MessageFlags.Draft | MessageFlags.Answered));

        var fresh = Assert.Single(Directory.GetFiles(scratch["md/new"]));
        Assert.EndsWith($",S={Text.Length}", fresh);
        Assert.EndsWith(":2,DRS", Assert.Single(Directory.GetFiles(scratch["md/cur"])));
        Assert.Empty(Directory.GetFiles(scratch["md/tmp"]));
        Assert.Equal("600\n700\n", Shell.Run("stat", "-c", "%a", fresh, scratch["md"]).Succeeded());
    }

    [Fact]
    public void A_maildir_is_read_in_order_of_delivery()
    {
        scratch.Write("md/new/1000000000.M10P1.host", "third");
        scratch.Write("md/cur/1000000000.M9P1.host!2,S", "second");
        scratch.Write("md/cur/999999999.1.host:2,FPa", "first");
        scratch.Write("md/cur/.hidden", "not mail");
        scratch.Write("md/tmp/1.unfinished", "not mail");

        Assert.Equal(
            [
                ("first", MessageFlags.Flagged | MessageFlags.Passed), ("second", MessageFlags.Seen),
                ("third", MessageFlags.None),
            ],
            Read(scratch["md"]).Select(letter => (letter.Text, letter.Flags)));
    }

    [Fact]
    public void A_message_that_a_reader_renames_during_a_read_is_followed_and_one_it_deletes_is_skipped()
    {
        scratch.Write("md/cur/1.large:2,", new byte[MailLimits.BatchBytes]);
        var (renamed, deleted) = (scratch.Write("md/new/2.renamed", Text), scratch.Write("md/new/3.deleted", Text));
        using var batches = LocalStores.OpenSource(scratch["md"]).Read().GetEnumerator();
        batches.MoveNext();
        batches.Current.Dispose();

        File.Move(renamed, scratch["md/cur/2.renamed:2,S"]);
        File.Delete(deleted);
        batches.MoveNext();

        Assert.Equal(MessageFlags.Seen, Assert.Single(batches.Current.Messages).Flags);
        Assert.Equal(deleted, Assert.Single(batches.Current.Skips).Origin);
    }

    [Fact]
    public void An_entry_that_cannot_be_read_fails_alone()
    {
        scratch.Write("md/cur/1.good", Text);
        File.CreateSymbolicLink(scratch["md/cur/2.broken"], "nowhere");
        Shell.Run("mkfifo", scratch["md/cur/3.pipe"]).Succeeded();

        var batch = LocalStores.OpenSource(scratch["md"]).Read().Single();

        Assert.Equal((1, 2), (batch.Messages.Count, batch.Failures.Count));
    }

    [Fact]
    public void Only_our_own_abandoned_files_are_cleared_from_tmp()
    {
        Write(scratch["md"], FolderFormat.Maildir, new Letter(Text));
        foreach (var name in new[] { ".hato-old", "theirs" })
            File.SetLastAccessTimeUtc(scratch.Write($"md/tmp/{name}", "half"), DateTime.UtcNow.AddDays(-2));
        scratch.Write("md/tmp/.hato-fresh", "half");

        Write(scratch["md"], FolderFormat.Maildir, new Letter(Text));

        Assert.Equal(
            [".hato-fresh", "theirs"],
            Directory.GetFiles(scratch["md/tmp"]).Select(Path.GetFileName).Order(StringComparer.Ordinal));
    }

    [Fact]
    public void MH_numbers_go_on_from_the_highest_and_other_sequences_are_kept()
    {
        scratch.Write("mh/2", Text);
        scratch.Write("mh/10", Text);
        scratch.Write("mh/,99", "removed");
        scratch.Write("mh/.mh_sequences", "cur: 2\nunseen: 2\n 12-14\nwork: 1-2 10-11\n");

        Write(
            scratch["mh"],
            FolderFormat.Mh,
            new Letter("a"),
            new Letter("b", MessageFlags.Seen | MessageFlags.Flagged),
            new Letter("c"));

        Assert.Equal(["a", "b", "c"], new[] { 11, 12, 13 }.Select(number => scratch.Read($"mh/{number}")));
        Assert.Equal("cur: 2\nunseen: 2 11 13-14\nwork: 1-2 10\nflagged: 12\n", scratch.Read("mh/.mh_sequences"));
    }

    [Fact]
    public void A_folder_that_cannot_be_written_fails_only_its_own_copies()
    {
        var message = new Letter(Text).ToMessage();
        var bad = new FolderCopy(message, LocalStores.OpenDestination(scratch["in-the-way/folder"]));
        var good = new FolderCopy(message, LocalStores.OpenDestination(scratch["good"]));
        scratch.Write("in-the-way", "");

        LocalDelivery.Deliver([bad, good]);

        Assert.Equal(($"{scratch["in-the-way"]}: Not a directory", null), (bad.Failure, good.Failure));
        Assert.Equal([Text], scratch.Maildir("good"));
    }
}
