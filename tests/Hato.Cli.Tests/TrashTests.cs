namespace Hato.Cli.Tests;

public class TrashTests : BinaryTest
{
    private static readonly string[] Three = Letters(3, 400_000);

    public TrashTests() => Home.Write("filter", "(discard)");

    [Fact]
    public void What_is_discarded_from_a_source_that_is_deleted_can_be_listed_restored_and_emptied()
    {
        Fetch(WriteMaildir("in", Three), "hato:filter").Succeeded();
        Assert.Equal("0 messages in the trash\n", Trash("list").Succeeded());
        Fetch("--delete", "in", "hato:filter").Succeeded();

        var lines = Trash("list").Succeeded().Split('\n');
        Assert.Matches(@"^[0-9a-f]{8}  \d{4}-\d\d-\d\d \d\d:\d\d  ann@example.org +letter 2$", lines[1]);
        AssertRefused(Trash("restore", "nothing"), "the trash has no message nothing");
        Trash("restore", "--folder=saved", lines[1][..8]).Succeeded();
        Assert.Equal([Three[1]], Stored("Mail/saved"));
        Assert.Equal("2 messages deleted\n", Trash("empty").Succeeded());
        Assert.Empty(Stored(".hato/trash"));
    }

    [Theory]
    [InlineData("()", "--cc=out", 0)]
    [InlineData("((trash? #f))", "--no-flag-seen", 0)]
    [InlineData("((trash-limit 1))", "--no-flag-seen", 2)]
    public void It_keeps_only_what_is_nowhere_else_and_only_as_the_config_allows(string config, string option, int kept)
    {
        WriteConfig(config);

        var outcome = Fetch("--delete", option, WriteMaildir("in", Three), "hato:filter");

        Assert.Equal([[], Three[(3 - kept)..]], [Stored("in"), Stored(".hato/trash")]);
        Assert.Equal(kept > 0, outcome.Errors.Contains("it is full"));
    }

    [Fact]
    public void A_message_goes_after_30_days_and_the_rest_can_be_restored_together()
    {
        Fetch("--delete", WriteMaildir("in", Three[..2]), "hato:filter").Succeeded();
        foreach (var (file, days) in Scratch.MaildirFiles(Home[".hato/trash"]).ToList().Zip([31, 29]))
            File.Move(file, Home[$".hato/trash/new/{DateTimeOffset.UtcNow.AddDays(-days).ToUnixTimeSeconds()}.old"]);

        Fetch("--delete", WriteMaildir("in", Three[2]), "hato:filter").Succeeded();
        Trash("restore", "--mail-dir=Mail").Succeeded();

        Assert.Equal([Three[1..], []], [Stored("Mail/inbox"), Stored(".hato/trash")]);
    }

    [Fact]
    public void What_the_trash_cannot_take_is_not_deleted()
    {
        Home.Write(".hato/trash", "in the way");

        var outcome = Fetch("--delete", WriteMaildir("in", Three), "hato:filter");

        Assert.Contains("not deleted: it cannot be kept in the trash", outcome.Errors);
        Assert.Equal((1, 3), (outcome.Status, Stored("in").Length));
    }

    private Outcome Trash(params string[] arguments) => Run(Binary, ["trash", .. arguments]);
}
