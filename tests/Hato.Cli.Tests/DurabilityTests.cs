using System.Text.RegularExpressions;

namespace Hato.Cli.Tests;

/// <summary>Crashes and disk faults, which strace and resource limits bring about at exact moments.</summary>
public class DurabilityTests : BinaryTest
{
    private static readonly string Large =
        $"Subject: large\n\n{string.Concat(Enumerable.Repeat(new string('x', 99) + "\n", 10_000))}";

    [Theory]
    [InlineData("maildir:out", 40, "write sync rename sync report")]
    [InlineData("mh:out", 40, "write sync write sync rename sync report")]
    [InlineData("maildir:out", 1, "write sync rename sync report")]
    [InlineData("mbox:out", 40, "write sync write sync report")]
    public void A_batch_is_synced_before_it_is_visible_and_again_before_it_is_reported(
        string destination, int count, string steps)
    {
        Fetch(Home.Write("empty", ""), destination).Succeeded();
        Home.Write("in.mbox", string.Concat(Enumerable.Repeat($"{Separator}{FromList}\n", count)));

        Traced(["-y", "-e", "trace=write,fsync,syncfs,renameat2"], "in.mbox", destination).Succeeded();

        var calls = File.ReadLines(Home["trace"])
            .Where(line => !line.Contains(".hato-lock") && !line.Contains(".hato/fetch") && !line.Contains("resumed>"))
            .Select(
                line => line.Contains("<pipe:") ? "report" : Regex.Match(line, @"(write|sync|rename)").Value)
            .Where(call => call != "")
            .ToList();
        var distinctSteps = string.Join(' ', calls.Where((call, i) => i == 0 || call != calls[i - 1]));
        Assert.Equal(steps, distinctSteps);

        // Which of the two it is depends on how much other programs have waiting to be written.
        var trace = Home.Read("trace");
        var filesSynced = Regex.Count(trace, @"fsync\(\d+<.*/\.hato-\w{32}-");
        Assert.True(destination == "mbox:out" || trace.Contains("syncfs(") || filesSynced == count);
    }

    [Fact]
    public void A_kill_in_mid_append_leaves_no_half_message_for_good()
    {
        Home.Write("out", Mailbox);
        Home.Write("large.eml", Large);

        Traced(["-P", Home["out"], "-e", "trace=write", "-e", "inject=write:signal=KILL:when=2"], "large.eml", "out");
        Assert.InRange(Home.Read("out").Length, Mailbox.Length + 1, Large.Length);
        Fetch("large.eml", "out").Succeeded();

        Fetch("out", "check/").Succeeded();
        Assert.Equal([Personal, FromList, Large], Home.Maildir("check"));
        Assert.StartsWith(Mailbox, Home.Read("out"));
        Assert.Equal([Home["out"]], Directory.GetFiles(Home.Root, "*out*"));
    }

    [Fact]
    public void A_spool_in_a_directory_that_cannot_be_written_is_mended_too()
    {
        Home.Write("var/spool", Mailbox);
        Home.Write("large.eml", Large);
        var spool = Home["var/spool"];
        Run("chmod", "555", "var").Succeeded();

        // Without these capabilities, permissions bind root as they bind anyone.
        string[] asUser = Environment.IsPrivilegedProcess ? ["setpriv", "--bounding-set=-dac_override"] : ["env"];
        Assert.SkipUnless(
            Run(asUser[0], [.. asUser[1..], "test", "-w", "var"]) is { Status: 1, Errors: "" },
            "cannot shed root's powers");
        Traced(
            ["-P", spool, "-e", "trace=write", "-e", "inject=write:signal=KILL:when=2", .. asUser], "large.eml", spool);
        Assert.Single(Directory.GetFiles(Home[".hato/journals"]));
        File.AppendAllText(spool, $"{Separator}{FromList}\n");
        Run(asUser[0], [.. asUser[1..], Binary, "fetch", spool, "check/"]).Succeeded();
        Run("chmod", "755", "var").Succeeded();

        Assert.Equal([Personal, FromList, FromList], Home.Maildir("check").Select(text => text.TrimEnd() + "\n"));
    }

    [Theory]
    [InlineData("maildir:out")]
    [InlineData("mh:out")]
    [InlineData("mbox:out")]
    public void A_failed_sync_is_a_failed_delivery(string destination)
    {
        Fetch(Home.Write("empty", ""), destination).Succeeded();

        var outcome = Traced(
            ["-e", "trace=fsync,syncfs", "-e", "inject=fsync,syncfs:error=EIO"],
            Home.Write("in.mbox", Mailbox),
            destination);

        Assert.Equal((1, "0 messages delivered, 2 failed, 0 skipped\n"), (outcome.Status, outcome.Output));
        Assert.Contains("Input/output error", outcome.Errors);
        Assert.StartsWith("0 messages", Fetch("out", "check/").Succeeded());
    }

    [Fact]
    public void An_mbox_that_runs_out_of_room_is_left_as_it_was()
    {
        var before = $"{Separator}{Large}\n";
        Home.Write("out", before);
        Home.Write("large.eml", $"To: bob@example.net\n{Large}");

        var outcome = Run("prlimit", "--fsize=1500000", Binary, "fetch", "large.eml", "out");

        Assert.Equal((1, before), (outcome.Status, Home.Read("out")));
        Assert.Contains("out: File too large", outcome.Errors);
    }

    [Fact]
    public void A_message_that_does_not_fit_fails_alone_and_leaves_nothing_behind()
    {
        Home.Write("in.mbox", $"{Separator}{Large}\n{Mailbox}");

        var outcome = Run("prlimit", "--fsize=100000", Binary, "fetch", "in.mbox", "out/");

        Assert.EndsWith("2 messages delivered, 1 failed, 0 skipped\n", outcome.Output);
        Assert.Equal([Personal, FromList], Home.Maildir("out"));
        Assert.Empty(Directory.GetFiles(Home["out/tmp"]));
    }

    [Fact]
    public void A_termination_signal_lets_the_batch_in_hand_finish()
    {
        Home.Write("in.mbox", string.Concat(Enumerable.Repeat(Mailbox, 4000)));

        var outcome = Traced(
            ["-e", "trace=renameat2", "-e", "inject=renameat2:signal=TERM:when=100"], "in.mbox", "out/");

        Assert.Equal(130, outcome.Status);
        Assert.Contains($"\n{Home.Maildir("out").Length} messages delivered, 0 failed", outcome.Output);
        Assert.Empty(Directory.GetFiles(Home["out/tmp"]));
    }
}
