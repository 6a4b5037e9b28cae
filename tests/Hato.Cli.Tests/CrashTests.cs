using System.Text.RegularExpressions;

namespace Hato.Cli.Tests;

/// <summary>Kills and full disks, at seeded system calls. Whatever happens, running again finishes the job.</summary>
public class CrashTests : BinaryTest
{
    private const string Changes =
        "write,pwrite64,renameat2,rename,unlink,ftruncate,fsync,fdatasync,syncfs,sendto,mkdir";

    // Three batches, with equal messages in one batch and across two.
    private static readonly string[] Mail =
        [.. Letters(20, 450_000).Select((text, i) => i is 3 or 4 or 15 ? Letters(1, 450_000, "twin")[0] : text)];

    private static readonly int Trials = int.Parse(Environment.GetEnvironmentVariable("HATO_CRASH_TRIALS") ?? "6");

    private Dovecot dovecot;
    private int trial;

    [Theory]
    [InlineData("mbox", "maildir", true)]
    [InlineData("maildir", "mbox", true)]
    [InlineData("mh", "mh", true)]
    [InlineData("mbox", "mh", false)]
    [InlineData("imap", "mbox", false)]
    [InlineData("imap", "maildir", true)]
    [InlineData("pop", "maildir", true)]
    [InlineData("maildir", "imap", true)]
    public void After_kills_each_message_is_there_exactly_once(string from, string to, bool moves)
    {
        using var server = dovecot = from is "imap" or "pop" || to is "imap" ? new Dovecot(Home) : null;
        string[] options = moves ? ["--delete"] : [];

        Survive("signal=KILL", Changes, () => [.. options, Fill(from), Name(to, "out")], () =>
        {
            Assert.Equal(Mail, Read(to, "out"));
            Assert.Equal(moves ? [] : Mail, Read(from, "in"));
        });
    }

    [Theory]
    [InlineData("mbox", "maildir")]
    [InlineData("maildir", "mbox")]
    [InlineData("mh", "mh")]
    public void Delete_keeps_each_message_when_the_disk_is_full(string from, string to) => Survive(
        "error=ENOSPC",
        "write,pwrite64,renameat2,fsync,fdatasync,syncfs",
        () => ["--delete", Fill(from), Name(to, "out")],
        () => Assert.Equal([[], Mail.Order().ToArray()], [Read(from, "in"), [.. Read(to, "out").Order()]]));

    [Fact]
    public void After_kills_a_filter_has_filed_each_message_once_and_none_is_its_own_duplicate()
    {
        Home.Write(
            "filter",
            """(cond ((is-duplicate?) "again") ((string-contains (Subject) "1") '("ones/" "all")) (else "all"))""");
        WriteConfig("((default-format mbox))");

        Survive("signal=KILL", Changes, () =>
        {
            Run("sh", "-c", "rm -f .hato/msgid.db*").Succeeded();
            return ["--delete", "--mail-dir", $"sorted{trial}", Fill("maildir"), "hato:filter"];
        }, () =>
        {
            Assert.Equal(Mail.Distinct(), Stored($"sorted{trial}/all"));
            Assert.Equal(
                Mail.Distinct().Where(text => Regex.IsMatch(text, "Subject: .*1")), Stored($"sorted{trial}/ones"));
            Assert.Equal([Mail[3], Mail[3]], Stored($"sorted{trial}/again"));
        });
    }

    [Fact]
    public void After_a_kill_in_mid_rewrite_an_mbox_has_what_was_kept_and_what_came_since()
    {
        var letters = Letters(9, 300_000);
        foreach (var call in new[] { "write", "fsync", "ftruncate" })
        {
            for (var (nth, isKilled) = (1, true); isKilled; nth++)
            {
                var (box, moved) = ($"in-{call}{nth}", $"out-{call}{nth}");
                Home.Write(box, MboxOf(letters));
                string[] arguments =
                [
                    "--delete",
                    "-r",
                    "Subject=2",
                    "-r",
                    "Subject=7",
                    "-r",
                    "Subject=9",
                    "-r",
                    "Subject=hello",
                    box,
                    moved,
                ];
                isKilled = Traced(
                    ["-P", Home[box], "-e", $"inject={call}:signal=KILL:when={nth}"], arguments).Status != 0;
                Assert.True(isKilled || nth > 1);

                // Once more, in the repair that has to take this in.
                File.AppendAllText(Home[box], MboxOf([Personal]));
                Traced(["-P", Home[box], "-e", $"inject={call}:signal=KILL:when={1 + (nth % 3)}"], arguments);
                File.AppendAllText(Home[box], MboxOf([Personal]));
                Fetch(arguments).Succeeded();

                Assert.Equal([letters[1], letters[6], letters[8], Personal, Personal], Stored(box));
                Assert.Equal(letters.Except(Stored(box)), Stored(moved));
            }
        }
    }

    [Theory]
    [InlineData("ftruncate")]
    [InlineData("fsync")]
    public void A_kill_on_either_side_of_emptying_an_mbox_does_not_hide_an_equal_message(string call)
    {
        Home.Write("in", MboxOf([Personal, FromList]));
        Traced(["-P", Home["in"], "-e", $"inject={call}:signal=KILL"], "--delete", "in", "out");
        File.AppendAllText(Home["in"], MboxOf([Personal]));

        Fetch("--delete", "in", "out").Succeeded();

        Assert.Equal([[], [Personal, FromList, Personal]], [Stored("in"), Stored("out")]);
    }

    [Fact]
    public void What_another_program_loses_from_a_half_rewritten_mbox_is_put_back()
    {
        var letters = Letters(3, 300_000);
        Home.Write("in", MboxOf(letters));
        Traced(["-P", Home["in"], "-e", "inject=write:signal=KILL:when=3"], "--delete", "-f", "Subject=1", "in", "out");
        Home.Write("in", MboxOf([letters[2]]));

        Fetch("in", "check").Succeeded();

        Assert.Equal([letters[2], letters[1]], Stored("check"));
    }

    [Theory]
    [InlineData("pipe")]
    [InlineData("smtp")]
    [InlineData("forward")]
    public void Through_a_pipe_or_SMTP_at_most_the_message_in_flight_repeats(string way)
    {
        var letters = Letters(12, 70_000);
        using var sink = new SmtpSink();
        WriteConfig($"((smtp-host \"127.0.0.1:{sink.Port}\"))");
        Home.Write("filter", "\"me@localhost\"");
        var random = new Random(1);
        for (trial = 0; trial < Trials; trial++)
        {
            var (before, piped) = (sink.Texts.Length, WriteMaildir($"piped{trial}"));
            string[] arguments =
            [
                "--delete", WriteMaildir($"in{trial}", letters),
                way switch
                {
                    "pipe" => $"|flock {piped} sh -c 'cat >{piped}/new/$$'",
                    "smtp" => "smtp:me",
                    _ => "hato:filter",
                },
            ];
            var call = way == "pipe" || trial % 2 == 0 ? "fdatasync" : "sendto";

            Assert.NotEqual(
                0, Traced(["-e", $"inject={call}:signal=KILL:when={random.Next(5, 45)}"], arguments).Status);
            Fetch(arguments).Succeeded();

            var arrived = way == "pipe" ? Stored(piped) : sink.Texts[before..];
            Assert.Equal(letters.Order(), arrived.Distinct().Order());
            Assert.InRange(arrived.Length, letters.Length, letters.Length + 1);
        }
    }

    /// <summary>
    /// Counts the calls of a run that goes well, and then spoils one in each of two runs, again and again.
    /// </summary>
    private void Survive(string fault, string calls, Func<string[]> prepare, Action check)
    {
        Traced(["-e", $"trace={calls}"], prepare()).Succeeded();
        check();

        // strace counts each thread's calls apart.
        var counts = File.ReadLines(Home["trace"])
            .Select(line => Regex.Match(line, @"^(\d+) +(\w+)\("))
            .Where(match => match.Success)
            .CountBy(match => (Thread: match.Groups[1].Value, Call: match.Groups[2].Value))
            .GroupBy(each => each.Key.Call, (call, each) => (Call: call, Most: each.Max(thread => thread.Value)))
            .OrderBy(each => each.Call)
            .ToList();
        var random = new Random(TestContext.Current.Test.TestDisplayName.Sum(character => character));
        var spoiled = 0;
        for (trial = 1; trial <= Trials; trial++)
        {
            var arguments = prepare();
            for (var run = 0; run < 2; run++)
            {
                var (call, most) = counts[random.Next(counts.Count)];
                var when = $"{random.Next(1, most + 1)}{(fault.StartsWith("error") && run == 0 ? "+" : "")}";
                TestContext.Current.TestOutputHelper.WriteLine($"trial {trial}: {fault} at {call} {when}");
                spoiled += Traced(
                    ["-e", $"trace={call}", "-e", $"inject={call}:{fault}:when={when}"], arguments).Status == 0 ? 0 : 1;
            }

            Fetch(arguments).Succeeded();
            check();
        }

        Assert.InRange(spoiled, Trials / 2, 2 * Trials);
    }

    private string Name(string kind, string name) => kind switch
    {
        "imap" => dovecot.Url($"{name}{trial}"),
        "pop" => dovecot.Pop($"{name}{trial}"),
        _ => $"{kind}:{name}{trial}",
    };

    private string[] Read(string kind, string name) =>
        kind is "imap" or "pop" ? dovecot.Messages($"{name}{trial}") : Stored($"{name}{trial}");

    private string Fill(string kind)
    {
        if (kind is "imap" or "pop")
            dovecot.Append($"in{trial}", "INBOX", Mail);
        else
            Shell.Run(AtHome(Binary, "fetch", "-", Name(kind, "in")), MboxOf(Mail)).Succeeded();
        return kind is "imap" or "pop" ? Name(kind, "in") : $"in{trial}";
    }
}
