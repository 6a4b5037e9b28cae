using System.Diagnostics;

namespace Hato.Cli.Tests;

public class HistoryTests : BinaryTest
{
    private static readonly string[] Three = Letters(3);

    [Theory]
    [InlineData("mbox")]
    [InlineData("maildir")]
    [InlineData("mh")]
    public void A_second_run_copies_only_what_is_new_and_equal_messages_count_one_each(string format)
    {
        Add($"{format}:in", Three[0], Three[1], Three[0]);
        Fetch("in", "out").Succeeded();
        Assert.Equal(
            "0 messages delivered, 3 already there, 0 failed, 0 skipped\n", Fetch("./in", Home["out/"]).Succeeded());

        Add("in", Three[2], Three[0]);

        Assert.Contains("2 messages delivered, 3 already there", Fetch("in", "out").Succeeded());
        Assert.Equal([Three[0], Three[1], Three[0], Three[2], Three[0]], Stored("out"));
    }

    [Fact]
    public void A_new_source_adds_only_what_the_destination_lacked_when_the_run_began()
    {
        Add("a", Three);
        Add("b", Three);
        Fetch("a", "x").Succeeded();

        Fetch("--cc", "y", "a", "b", "x").Succeeded();

        Assert.Equal([Three, [.. Three, .. Three]], [Stored("x"), Stored("y")]);
    }

    [Fact]
    public void What_mail_readers_do_to_a_source_makes_nothing_new()
    {
        Home.Write("box", MboxOf(Three));
        WriteMaildir("dir", Three);
        Add("mh:numbered", Three);
        Fetch("box", "dir", "numbered", "out").Succeeded();

        Home.Write(
            "box", MboxOf(Three.Reverse().SkipLast(1).Select(text => $"Status: RO\nX-UID: 7\nLines: 1\n{text}")));
        File.Move(Home["dir/new/1000.message"], Home["dir/cur/1000.message,U=1:2,S"]);
        File.Move(Home["numbered/3"], Home["numbered/1"], overwrite: true);
        Home.Write("numbered/3", Three[2].Replace("letter 3", "letter 9"));

        Assert.Contains("1 message delivered, 7 already there", Fetch("box", "dir", "numbered", "out").Succeeded());
    }

    [Fact]
    public void All_ignores_it_and_leaves_it_right()
    {
        Add("mbox:in", Three);
        Fetch("in", "out").Succeeded();

        Fetch("--all", "in", "out").Succeeded();
        Add("in", Three[0]);
        Fetch("in", "out").Succeeded();

        Assert.Equal([.. Three, .. Three, Three[0]], Stored("out"));
    }

    [Theory]
    [InlineData("out", "out")]
    [InlineData("mbox:out", "out")]
    [InlineData("mh:out", "out")]
    [InlineData("hato:filter", "Mail")]
    public void A_destination_that_had_to_be_created_starts_afresh_for_every_source(string destination, string path)
    {
        Home.Write("filter", "#f \"all\"");
        Add("a", Three[0]);
        Add("b", Three[1]);
        Fetch("a", "b", destination).Succeeded();
        Run("rm", "-r", path).Succeeded();

        Assert.Contains("1 message delivered, 0 failed", Fetch("a", destination).Succeeded());
        Assert.Contains("1 message delivered, 0 failed", Fetch("b", destination).Succeeded());
    }

    [Fact]
    public void Mail_that_the_user_deleted_at_the_destination_does_not_come_back()
    {
        Add("in", Three);
        Fetch("in", "out").Succeeded();
        Array.ForEach(Directory.GetFiles(Home["out/new"]), File.Delete);
        Add("in", Personal);

        Fetch("in", "out").Succeeded();

        Assert.Equal([Personal], Stored("out"));
    }

    [Fact]
    public void Standard_streams_and_null_keep_none()
    {
        Home.Write("in", MboxOf(Three));

        for (var run = 0; run < 2; run++)
        {
            Assert.Equal(MboxOf(Three), Fetch("in", "-").Succeeded());
            Assert.Contains("3 discarded", Fetch("in", "null:").Succeeded());
            Assert.Contains(
                "3 messages delivered", Shell.Run(AtHome(Binary, "fetch", "-", "out"), MboxOf(Three)).Succeeded());
        }

        Assert.False(Home.Has(".hato"));
    }

    [Fact]
    public void A_message_that_was_not_selected_is_not_recorded()
    {
        Add("in", Three);

        Assert.Contains("1 message delivered, 2 not selected", Fetch("-f", "Subject=2", "in", "out").Succeeded());
        Fetch("in", "out").Succeeded();

        Assert.Equal([Three[1], Three[0], Three[2]], Stored("out"));
    }

    [Fact]
    public void After_a_new_UIDVALIDITY_only_what_is_missing_is_copied()
    {
        using var dovecot = new Dovecot(Home);
        dovecot.Imap("u", "CREATE Box");
        dovecot.Append("u", "Box", Three[..2]);
        Fetch(dovecot.Url("u", "Box"), "out").Succeeded();
        dovecot.Imap("u", "DELETE Box", "CREATE Box");
        dovecot.Append("u", "Box", Three[2], Three[0]);

        Assert.Contains("its UIDVALIDITY has changed", Fetch(dovecot.Url("u", "Box"), "out").Errors);
        dovecot.Append("u", "Box", Three[1]);
        Assert.Equal("", Fetch(dovecot.Url("u", "Box"), "out").Errors);

        Assert.Equal(Three, Stored("out"));
    }

    [Fact]
    public void A_destination_mailbox_that_was_replaced_gets_what_it_lacks()
    {
        using var dovecot = new Dovecot(Home);
        Add("in", Three);
        Fetch("in", dovecot.Url("u", "Box")).Succeeded();
        dovecot.Imap("u", "DELETE Box", "CREATE Box");
        dovecot.Append("u", "Box", Three[1]);

        Fetch("in", dovecot.Url("u", "Box")).Succeeded();

        Assert.Equal([Three[1], Three[0], Three[2]], dovecot.Messages("u", ".Box"));
    }

    [Theory]
    [InlineData("mail/u", "")]
    [InlineData("imap", "")]
    [InlineData("pop", "")]
    [InlineData("imap", "--delete")]
    [InlineData("pop", "--delete")]
    public void Runs_at_once_on_one_source_do_not_duplicate_mail(string source, string option)
    {
        var letters = Letters(600);
        WriteMaildir("mail/u", letters);
        using var dovecot = new Dovecot(Home);
        source = source switch { "imap" => dovecot.Url("u"), "pop" => dovecot.Pop("u"), _ => source };
        string[] arguments = [.. new[] { "fetch", option, source, "out" }.Where(word => word != "")];

        var runs = Enumerable.Range(0, 3).Select(_ => Process.Start(AtHome(Binary, arguments))).ToList();

        Assert.All(runs, run => Assert.Equal("", run.StandardError.ReadToEnd()));
        Assert.Equal(letters, Stored("out"));
    }

    [Theory]
    [InlineData("PRAGMA user_version = 3", "it has format 3, which needs a newer Hato")]
    [InlineData("PRAGMA application_id = 5", "not Hato's history")]
    public void A_history_that_is_not_understood_stops_the_run(string change, string message)
    {
        Shell.Need("python3", "python3");
        Add("in", Three);
        Fetch("in", "out").Succeeded();
        Run("python3", "-c", $"import sqlite3; sqlite3.connect('.hato/fetch/history.db').execute('{change}')")
            .Succeeded();

        var outcome = Fetch("--delete", "in", "out");

        Assert.Contains(message, outcome.Errors);
        Assert.Equal([Three, Three], [Stored("in"), Stored("out")]);
    }

    private void Add(string folder, params string[] messages) =>
        Shell.Run(AtHome(Binary, "fetch", "-", folder), MboxOf(messages)).Succeeded();
}
