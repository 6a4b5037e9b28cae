using System.Diagnostics;
using Hato.Cli.Tests.Peers;

namespace Hato.Cli.Tests;

/// <summary>The mover's work on Cyrus and Courier, as Debian sets them up.</summary>
public class OtherServersTests : BinaryTest
{
    private static readonly string[] Mail = Letters(9, 2000);

    public static TheoryData<string> Servers => ["cyrus", "courier"];

    [Theory]
    [MemberData(nameof(Servers))]
    public void Mail_goes_up_and_comes_back_with_its_bytes_flags_and_dates(string name)
    {
        using var server = new OtherServer(name);
        Home.Write("in", MboxOf([.. Mail, FromList]));

        Fetch("--delete", "in", server.Url("Work")).Succeeded();
        var shown = ImapClient.Run(server.Port, "u", "EXAMINE INBOX.Work", "FETCH 10 (FLAGS INTERNALDATE)");
        Assert.All(["10 EXISTS", @"\Answered", @"\Flagged", @"\Seen", "22-Aug-2002"], text => Assert.Contains(text, shown));

        Fetch("--delete", server.Url("Work"), "out").Succeeded();
        Assert.Equal([[], [.. Mail, FromList]], [Stored("in"), Stored("out")]);
        Assert.Contains("* 0 EXISTS", ImapClient.Run(server.Port, "u", "EXAMINE INBOX.Work"));
    }

    [Theory]
    [MemberData(nameof(Servers))]
    public void A_tree_goes_up_and_comes_back_and_is_verified(string name)
    {
        using var server = new OtherServer(name);
        string[] folders = ["INBOX", "INBOX/Status", "Lists/Café", "R&D"];
        foreach (var (index, folder) in folders.Index())
            WriteMaildir($"tree/{folder}", Mail[index]);

        for (var run = 0; run < 2; run++)
            Fetch("--recursive", "tree", server.Url()).Succeeded();
        Fetch("--recursive", server.Url(), "back").Succeeded();

        Assert.Equal(
            Mail[..4], new[] { "INBOX", "Status", "Lists/Café", "R&D" }.SelectMany(each => Stored($"back/{each}")));
        Assert.Contains("4 messages verified", Fetch("--recursive", "--verify", "tree", server.Url()).Succeeded());
        Fetch("--recursive", server.Url("Lists"), "part").Succeeded();
        Assert.Equal([Mail[2]], Stored("part/Café"));
    }

    [Theory]
    [MemberData(nameof(Servers))]
    public void Without_the_history_nothing_is_doubled_either_way_and_a_selection_is_kept(string name)
    {
        using var server = new OtherServer(name);
        WriteMaildir("in", Mail);
        Fetch("-f", "Subject=letter 2", "in", server.Url()).Succeeded();
        Fetch("-f", "unseen", "-f", "smaller=5K", server.Url(), "out").Succeeded();
        Directory.Delete(Home[".hato"], recursive: true);

        Assert.Contains("8 messages delivered, 1 already there", Fetch("in", server.Url()).Succeeded());
        Assert.Contains(
            "8 messages delivered, 1 already there, 9 deleted", Fetch("--delete", server.Url(), "out").Succeeded());
        Assert.Equal(Mail, Stored("out").Order());
    }

    [Theory]
    [MemberData(nameof(Servers))]
    public void After_kills_each_message_is_there_exactly_once(string name)
    {
        using var server = new OtherServer(name);
        WriteMaildir("in", Mail);

        foreach (var (from, to) in new[] { ("in", server.Url()), (server.Url(), "out") })
        {
            foreach (var call in new[] { "sendto:when=9", "sendto:when=12", "fdatasync:when=9" })
                Traced(["-e", $"inject={call}:signal=KILL"], "--delete", from, to);
            Fetch("--delete", from, to).Succeeded();
        }

        Assert.Equal([[], Mail], [Stored("in"), [.. Stored("out").Order()]]);
    }

    [Theory]
    [MemberData(nameof(Servers))]
    public void The_daemon_keeps_fetching_from_more_folders_than_it_may_have_connections(string name)
    {
        using var server = new OtherServer(name);
        ImapClient.Run(server.Port, "u", [.. "ABCDEF".Select(box => $"CREATE INBOX.{box}")]);
        WriteMaildir("in", Mail[..2]);
        Fetch("-f", "Subject=1", "in", server.Url("F")).Succeeded();
        using var daemon = Process.Start(AtHome(Binary, "fetch", "--foreground", "-i", "1", server.Url("*"), "out"));

        WaitUntil(() => Stored("out") is [_]);
        WaitUntil(() => Fetch("in", server.Url("F")).Status == 0);
        WaitUntil(() => Stored("out") is [_, _]);
        Fetch("--kill").Succeeded();
    }

    [Fact]
    public void Mail_is_moved_from_Cyrus_by_POP()
    {
        using var server = new OtherServer("cyrus");
        Fetch(WriteMaildir("in", Mail), server.Url()).Succeeded();

        Fetch("--delete", $"pop3://u@127.0.0.1:{server.Port + 1}", "out").Succeeded();

        Assert.Equal(Mail, Stored("out"));
        Assert.Contains("* 0 EXISTS", ImapClient.Run(server.Port, "u", "EXAMINE INBOX"));
    }
}
