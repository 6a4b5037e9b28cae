using System.Text.RegularExpressions;

namespace Hato.Cli.Tests;

public sealed class JunkWatchTests : BinaryTest
{
    private static readonly string[] Mail = Letters(3);

    public JunkWatchTests()
    {
        Configure("#t");
        Home.Write("in", MboxOf(Mail));
        Home.Write(".hato/filter", """(if (string-contains (Subject) "2") "Junk" "inbox")""");
    }

    protected override void Release() => Fetch("--kill");

    [Fact]
    public void Moves_into_junk_and_out_of_it_teach_and_filing_does_not()
    {
        Assert.Equal((0, 0), Poll());
        Assert.Equal((0, 0), Poll());

        Move(0, "inbox", "Junk");
        Assert.Equal((0, 1), Poll());
        Move(1, "Junk", "Friends");
        Assert.Equal((1, 1), Poll());
        Move(0, "Junk", "inbox");
        Assert.Equal((2, 0), Poll());
    }

    [Theory]
    [InlineData("Trash")]
    [InlineData("[Gmail]/Papierkorb")]
    [InlineData("Spam")]
    public void Throwing_junk_away_teaches_nothing(string folder)
    {
        Poll();

        Move(1, "Junk", folder);

        Assert.Equal((0, 0), Poll());
    }

    [Fact]
    public void Renaming_the_junk_folder_teaches_nothing()
    {
        Poll();

        Directory.Move(Home["Mail/Junk"], Home["Mail/Old"]);

        Assert.Equal((0, 0), Poll());
    }

    [Fact]
    public void A_copy_teaches_once_the_original_has_gone()
    {
        Poll();
        WriteMaildir("Mail/Spam", Mail[0]);
        Assert.Equal((0, 0), Poll());

        File.Delete(FileOf(0, "inbox"));

        Assert.Equal((0, 1), Poll());
    }

    [Fact]
    public void Sorting_again_by_a_filter_is_no_move_of_the_users()
    {
        Poll();

        Home.Write("all.scm", "\"Junk\"");
        Fetch("--delete", "Mail/inbox", "hato:all.scm").Succeeded();
        Assert.Equal(3, Stored("Mail/Junk").Length);
        Assert.Equal((0, 0), Poll());

        Move(0, "Junk", "inbox");
        Assert.Equal((1, 0), Poll());
    }

    [Theory]
    [InlineData("\"Werbung\"", 1)]
    [InlineData("#t", 0)]
    [InlineData("#f", 0)]
    public void The_config_may_name_the_junk_folder(string value, int spam)
    {
        Configure(value);
        Poll();

        Move(0, "inbox", "Werbung");

        Assert.Equal((0, spam), Poll());
    }

    [Fact]
    public void A_move_waits_while_the_model_cannot_be_taught()
    {
        Poll();
        Home.Write(".hato/spam.db", "something else");
        Move(0, "inbox", "Junk");

        var outcome = Fetch();
        File.Delete(Home[".hato/spam.db"]);

        Assert.Equal(0, outcome.Status);
        Assert.Contains("cannot learn from moves", outcome.Errors);
        Assert.Equal((0, 1), Poll());
    }

    [Fact]
    public void The_daemon_learns_and_says_so()
    {
        Poll();
        Fetch("-d", "-i", "1").Succeeded();

        Move(0, "inbox", "Junk");

        WaitUntil(() => Home.Has(".hato/fetch/fetch.log") && Home.Read(".hato/fetch/fetch.log").Contains("your moves"));
        Assert.Equal((0, 1), Counts());
    }

    [Fact]
    public void Records_of_format_1_are_read()
    {
        Home.Restore("junk-1");
        Home.Write("in", "");
        WriteMaildir("Mail/inbox", "Subject: was junk\n\nhello\n");

        Assert.Equal((1, 0), Poll());
    }

    private void Configure(string watch) => WriteConfig(
        $"""((auto in) (mail-dir "Mail") (watch-junk {watch}) (sources (in (protocol mbox) (path "in"))))""");

    private string FileOf(int number, string folder) => Directory
        .GetFiles(Home[$"Mail/{folder}"], "*", SearchOption.AllDirectories)
        .Single(file => File.ReadAllText(file) == Mail[number]);

    private void Move(int number, string from, string to)
    {
        WriteMaildir($"Mail/{to}");
        File.Move(FileOf(number, from), Home[$"Mail/{to}/cur/{number}.moved:2,S"]);
    }

    private (int Ham, int Spam) Poll()
    {
        Fetch().Succeeded();
        return Counts();
    }

    private (int Ham, int Spam) Counts()
    {
        var statistics = Run(Binary, "classify", "-stats").Succeeded();
        var counts = Regex.Match(statistics, @"\nham +(\d+)\nspam +(\d+)\n").Groups;
        return (int.Parse(counts[1].Value), int.Parse(counts[2].Value));
    }
}
