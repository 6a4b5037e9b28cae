using Hato.Cli.Tests.Peers;

namespace Hato.Cli.Tests;

/// <summary>Disks that forget all that was not synced, or tell of a full quota late.</summary>
public class PowerLossTests : BinaryTest
{
    private static readonly int Trials = int.Parse(Environment.GetEnvironmentVariable("HATO_CRASH_TRIALS") ?? "6");

    private static readonly string[] Mail = Letters(7, 3000);

    [Theory]
    [InlineData("maildir", "maildir", "--delete", false)]
    [InlineData("maildir", "mh", "--delete", false)]
    [InlineData("maildir", "mbox", "--delete", false)]
    [InlineData("mbox", "maildir", "--delete", true)]
    [InlineData("mh", "mbox", "--delete", true)]
    [InlineData("maildir", "mh", "--no-flag-seen", true)]
    [InlineData("mbox", "mbox", "--no-flag-seen", false)]
    public void After_a_power_cut_nothing_is_lost_and_running_again_doubles_nothing(
        string from, string to, string option, bool isSourceOnDisk)
    {
        var source = isSourceOnDisk ? "disk/in" : "in";
        string[] command = ["env", $"HOME={Home["disk"]}", Binary, "fetch", option, source, $"{to}:disk/out"];
        var changes = FuseDisk.ChangesIn(Start(int.MaxValue, keepsNames: false).Succeeded());

        var random = new Random(TestContext.Current.Test.TestDisplayName.Sum(character => character));
        for (var trial = 0; trial < Trials; trial++)
        {
            // The history makes most of the early changes, and the mail is deleted among the last.
            var cut = changes - random.Next(changes / (1 + (trial % 3)));
            TestContext.Current.TestOutputHelper.WriteLine($"cut at {cut} of {changes}");
            Start(cut, keepsNames: trial % 2 == 1);

            Run(command[0], command[1..]).Succeeded();
            Assert.Equal(Mail, Stored("disk/out").Order());
            Assert.Equal(option == "--delete" ? [] : Mail, Stored(source));
            Assert.Contains("7 messages delivered", Fetch("--all", "-f", "unseen", "disk/out", "-").Errors);
        }

        Outcome Start(int cut, bool keepsNames)
        {
            Run("rm", "-rf", "disk", "in").Succeeded();
            Shell.Run(AtHome(Binary, "fetch", "-", $"{from}:{source}"), MboxOf(Mail)).Succeeded();
            return OnDisk([$"--cut={cut}", .. keepsNames ? ["--keeps-names"] : Array.Empty<string>()], command);
        }
    }

    [Fact]
    public void What_a_filter_discards_is_in_the_trash_or_its_source_after_any_power_cut()
    {
        Home.Write("filter", "(discard)");
        string[] command = ["env", $"HOME={Home["disk"]}", Binary, "fetch", "--delete", "in", "hato:filter"];
        WriteMaildir("in", Mail);
        var changes = FuseDisk.ChangesIn(OnDisk([], command).Succeeded());

        for (var trial = 0; trial < Trials; trial++)
        {
            Run("rm", "-rf", "disk", "in").Succeeded();
            WriteMaildir("in", Mail);
            OnDisk([$"--cut={changes - (trial * 5)}"], command);

            Assert.Equal(Mail, Stored("in").Union(Stored("disk/.hato/trash")).Order());
        }
    }

    [Theory]
    [InlineData("maildir", "--full")]
    [InlineData("maildir", "--full --tells-at-close")]
    [InlineData("mh", "--full --tells-at-close")]
    [InlineData("mbox", "--full --tells-at-close")]
    public void Over_quota_on_a_network_mount_nothing_is_deleted(string format, string options)
    {
        var outcome = OnDisk(
            options.Split(' '), [Binary, "fetch", "--delete", WriteMaildir("in", Mail), $"{format}:disk/out"]);

        Assert.Contains("Disk quota exceeded", outcome.Errors);
        Assert.Equal(1, outcome.Status);
        Assert.Equal([Mail, []], [Stored("in"), Stored("disk/out")]);
    }

    [Theory]
    [InlineData("maildir")]
    [InlineData("mh")]
    [InlineData("mbox")]
    public void A_mount_with_only_a_plain_rename_takes_mail(string format)
    {
        OnDisk(["--plain-rename"],
            [Binary, "fetch", "--delete", WriteMaildir("in", Mail), $"{format}:disk/out"]).Succeeded();

        Assert.Equal([[], Mail], [Stored("in"), Stored("disk/out")]);
    }

    private Outcome OnDisk(string[] options, string[] command) =>
        Run("env", [.. FuseDisk.Over(Home["disk"], options), .. command]);
}
