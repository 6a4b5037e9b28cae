using System.Collections.Concurrent;
using Hato.Cli.Tests.Peers;

namespace Hato.Cli.Tests.Mta;

public class NothingLostTests : ServerTest
{
    [Fact]
    public async Task Every_acknowledged_message_is_delivered_after_kill_9_under_load()
    {
        using var sink = new SmtpSink();
        Home.Write("home/ann/.hato/filter", "(if (is-duplicate?) (discard) \"kept\")");
        Home.Write("home/bob/.forward", "\\bob, bob@far.test\n");
        var (acknowledged, letters) = (new ConcurrentBag<string>(), new ConcurrentQueue<string>(Letters(5000, 2000)));

        for (var round = 1; round <= 3; round++)
        {
            Start($"--smart-host=127.0.0.1:{sink.Port}");
            var senders = Enumerable.Range(0, 8).Select(_ => Task.Factory.StartNew(
                () => Record.Exception(() =>
                {
                    while (letters.TryDequeue(out var letter) && Send("ann bob", letter).StartsWith("250"))
                        acknowledged.Add(letter);
                }),
                TaskCreationOptions.LongRunning)).ToList();
            WaitUntil(() => acknowledged.Count > 70 * round);
            Server.Kill();
            await Task.WhenAll(senders.Append(Server.WaitForExitAsync()));
        }
        Start($"--smart-host=127.0.0.1:{sink.Port}");
        WaitUntil(() => Queued.All(name => name.EndsWith(".new")));

        Assert.All(
            [Stored("home/ann/Mail/kept"), Inbox("bob"), sink.Texts],
            copies => Assert.Empty(acknowledged.Except(copies.Select(Untraced))));
    }

    [Theory]
    [InlineData("inbox/")]
    [InlineData("inbox/.")]
    [InlineData("inbox.mbox")]
    public void Every_acknowledged_message_outlasts_a_power_cut(string folder)
    {
        // The disk has the queue and the folder, and not the log, which has to be read from outside.
        Configure(
            "(no-sender-checks #t) (relay \"127.0.0.1\") (smart-host \"127.0.0.1:9\")",
            $"(virtual-users #t) (default-folder \"~/disk/{folder}\")");
        File.CreateSymbolicLink(Home["home/ann/disk"], Home["var/queue"]);
        var random = new Random(folder.Length);
        for (var trial = 0; trial < 4; trial++)
        {
            Run("rm", "-rf", "var/queue").Succeeded();
            Launcher = FuseDisk.Over(Home["var/queue"], $"--cut={random.Next(50, 120)}");
            Start();

            var acknowledged = Letters(50)
                .TakeWhile((letter, index) => Record.Exception(() =>
                    Assert.StartsWith("250", Send(index % 2 == 0 ? "ann" : "bob@far.test", letter))) is null)
                .ToList();
            Assert.InRange(acknowledged.Count, 2, 49);
            Server.WaitForExit();

            var queued = Queued.Where(name => !name.EndsWith(".new")).Select(
                name => Home.Read($"var/queue/messages/{name}"));
            var kept = string.Concat(Stored($"var/queue/{folder.TrimEnd('.', '/')}").Concat(queued));
            Assert.All(acknowledged, letter => Assert.Contains(letter, kept));
        }
    }

    [Fact]
    public void A_message_is_synced_before_it_is_acknowledged()
    {
        Start("--no-sender-checks");
        Deliver("ann");
        Home.Write("dialogue", "MAIL FROM:<>\nRCPT TO:<ann>\nDATA\nSubject: x\n.\nQUIT\n");

        TracedCommand(["-e", "trace=fsync,syncfs,renameat2,write"], "mta", $"--base={Home.Root}", "--test", "dialogue")
            .Succeeded();
        Assert.Matches(@"(?s)sync\w*\(.*renameat2.*/new/.*sync\w*\(.*write\(\d+, ""2[25]0", Home.Read("trace"));
    }

    [Fact]
    public void A_full_disk_gets_a_4xx_and_the_message_sent_again_is_no_duplicate()
    {
        Assert.SkipUnless(
            Environment.IsPrivilegedProcess && Run("unshare", "--mount", "true").Status == 0, "needs to mount");
        Directory.CreateDirectory(Home["disk"]);
        Launcher = ["unshare", "--mount", "sh", "-c", "mount -t tmpfs -o size=1m none disk && exec \"$@\"", "sh"];
        Home.Write("home/ann/.hato/filter", "(if (is-duplicate?) (discard) \"kept\")");
        Directory.CreateSymbolicLink(Home["home/ann/Mail"], Home["disk"]);
        Start("--queue-directory=disk/queue", "--default-folder=inbox");
        var disk = $"/proc/{Server.Id}/root{Home["disk"]}";
        Assert.Throws<IOException>(() => File.WriteAllBytes($"{disk}/filler", new byte[2 << 20]));

        Assert.StartsWith("452 4.3.1", Send("ann", Letters(1, 20_000)[0]));
        File.Delete($"{disk}/filler");
        Deliver("ann", Letters(1, 20_000)[0]);
        Assert.Single(Scratch.MaildirFiles($"{disk}/kept"));
    }

    [Fact]
    public void A_looping_filter_holds_up_nobody_else()
    {
        Home.Write("home/ann/.hato/filter", "(let loop () (loop))");
        Start();
        using var slow = Connect().Begin(Stranger, "ann", "bob");
        slow.Write("Subject: slow\r\n\r\n.\r\n");

        Deliver("bob");
        WaitUntil(() => Inbox("bob") is [_, _]);
        Assert.Empty(Inbox("ann"));
        Assert.StartsWith("250", slow.Hear());
        Assert.Single(Inbox("ann"));
    }

    [Fact]
    public void SIGTERM_lets_a_message_finish()
    {
        Start();
        using Dialogue idle = Connect(), busy = Connect().Begin(Stranger, "ann");

        Signal("TERM");
        Assert.StartsWith("421 4.3.2", idle.Hear());
        Assert.StartsWith("250", busy.Data(Letter));
        Server.WaitForExit();
        Assert.Equal((0, 1), (Server.ExitCode, Inbox("ann").Length));
    }

    [Fact]
    public void A_large_message_arrives_whole()
    {
        var letter = Letters(1, 8 << 20)[0];
        Start();
        Deliver("ann bob", letter);
        Assert.True(letter == Untraced(Inbox("ann")[0]) && letter == Untraced(Inbox("bob")[0]));
    }
}
