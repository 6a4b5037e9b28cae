namespace Hato.Cli.Tests.Sync;

public sealed class SyncDaemonTests : SyncTest
{
    private string command;

    [Theory]
    [InlineData("sync", "")]
    [InlineData("fetch", Bare)]
    public void Changes_on_either_side_travel_without_a_poll(string command, string settings)
    {
        StartAlike(settings);
        WriteConfig($"""
            ((interval 3600)
             (sources (home (protocol imap) (host "127.0.0.1") (port {Wire.Port}) (username "u") (sync "Mail"))))
            """);
        Hato(this.command = command, "--daemon").Succeeded();
        WaitUntil(() => Sent.Split(" IDLE").Length > (settings == Bare ? 2 : 1));
        Assert.Equal(settings != Bare, Sent.Contains("NOTIFY SET"));

        Far.Add("Lists", "f");
        WaitUntil(() => Shows(Near, "Lists: f"));
        Far.Flag("d", 'F');
        WaitUntil(() => Shows(Near, "Lists: d F"));
        Near.Flag("a", 'S');
        WaitUntil(() => Shows(Far, "INBOX: a S"));
        Near.Move("b", "New");
        WaitUntil(() => Shows(Far, "New: b"));
        Near.Rename("New", "Newer");
        WaitUntil(() => Shows(Far, "Newer: b"));

        Hato(command, "--kill").Succeeded();
        AssertAlike("INBOX: a S, INBOX: c, Lists: d F, Lists: e, Lists: f, Newer: b");
        Assert.DoesNotContain("[error]", Home.Read($".hato/{command}/{command}.log"));
    }

    protected override void Release()
    {
        if (command is not null)
            Hato(command, "--kill");
        base.Release();
    }

    // A message or folder may be renamed while it is being looked at.
    private static bool Shows(MailSide side, string message)
    {
        Thread.Sleep(50);
        string[] listing = [];
        return Record.Exception(() => listing = side.Listing) is null && listing.Contains(message);
    }
}
