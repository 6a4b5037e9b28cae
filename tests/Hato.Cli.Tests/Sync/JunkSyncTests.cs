namespace Hato.Cli.Tests.Sync;

public sealed class JunkSyncTests : SyncTest
{
    [Fact]
    public void Moves_on_either_side_teach_and_what_the_server_files_as_junk_does_not()
    {
        WriteConfig("((watch-junk #t))");
        StartAlike();
        Far.Create("Junk");
        Far.Add("Junk", "x", "y");
        Sync().Succeeded();
        Assert.False(Home.Has(".hato/spam.db"));

        Far.Move("a", "Junk");
        Near.Move("d", "Junk");
        Far.Move("x", "INBOX");
        Sync().Succeeded();

        Assert.Contains("ham       1\nspam      2\n", Hato("classify", "-stats").Succeeded());
    }

    [Fact]
    public void What_the_filter_files_as_junk_teaches_only_once_it_is_moved_back()
    {
        WriteConfig("((watch-junk #t))");
        Home.Write("filter.scm", """(if (equal? (Subject) "pills") "Junk" "INBOX")""");
        StartAlike();
        Far.Create("Junk");
        Far.Add("INBOX", "pills");
        Sync("--filter", "filter.scm").Succeeded();
        Assert.False(Home.Has(".hato/spam.db"));

        Far.Move("pills", "INBOX");
        Near.Move("a", "Junk");
        Sync("--filter", "filter.scm").Succeeded();

        Assert.Contains("ham       1\nspam      1\n", Hato("classify", "-stats").Succeeded());
    }
}
