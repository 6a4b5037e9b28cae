namespace Hato.Cli.Tests.Mta;

/// <summary>As root, with real users who exist only in the server's own mount namespace.</summary>
public class PrivilegeTests : ServerTest
{
    private const int AnnId = 61001, BobId = 61002, Daemon = 61003, Club = 61010;

    [Fact]
    public void Each_part_runs_as_its_own_user()
    {
        Home.Write("home/ann/.forward", "\\ann, \"|(id -u; id -G) >$HOME/id\"\n");
        StartAsRoot();

        Deliver("ann bob");
        Assert.Equal($"{AnnId}\n{AnnId} {Club}\n", Home.Read("home/ann/id"));
        Assert.Equal(
            $"{AnnId} 600\n{BobId} 600\n", Run("stat", "--format=%u %a", "var/mail/ann", "var/mail/bob").Succeeded());
        Assert.Equal(Letter, Untraced(Assert.Single(Stored("var/mail/bob"))));
        Assert.Contains($"Uid:\t{Daemon}\t{Daemon}\t{Daemon}\t{Daemon}\n", File.ReadAllText($"/proc/{Server.Id}/status"));
    }

    [Theory]
    [InlineData(".hato/filter", "\"BOB/secret\"")]
    [InlineData(".hato/filter", "\"link\"")]
    [InlineData(".hato/filter", "(call-with-input-file \"BOB/secret\" (lambda (port) (display (read-line port))))")]
    [InlineData(".hato/filter", "(db-set! (open-db \"BOB/new\") \"a\" 1)")]
    [InlineData(".forward", "BOB/secret")]
    [InlineData(".forward", ":include:BOB/secret")]
    [InlineData(".forward", "\"|cat BOB/secret >$HOME/stolen; echo >>BOB/secret; true\"")]
    public void A_user_cannot_reach_anothers_files(string file, string text)
    {
        Home.Write("home/bob/secret", $"{Separator}Subject: treasure\n\n");
        Home.Write($"home/ann/{file}", text.Replace("BOB", Home["home/bob"]));
        Directory.CreateDirectory(Home["home/ann/Mail"]);
        File.CreateSymbolicLink(Home["home/ann/Mail/link"], Home["home/bob/secret"]);
        StartAsRoot();
        var before = Snapshot("home/bob");

        Deliver("ann");
        File.Delete(Home["home/ann/Mail/link"]);
        Assert.Equal(before, Snapshot("home/bob"));
        Assert.DoesNotContain("treasure", string.Concat(Snapshot("home/ann")) + Log);
    }

    [Fact]
    public void A_link_in_the_spool_is_followed_only_with_its_users_rights()
    {
        Home.Write("precious", "");
        StartAsRoot();
        File.CreateSymbolicLink(Home["var/mail/ann"], Home["precious"]);

        Deliver("ann");
        Assert.Equal(("", "0\n"), (Home.Read("precious"), Run("stat", "--format=%u", "precious").Output));
        Assert.Single(Queued);
    }

    [Fact]
    public void Any_user_can_send_mail_and_is_named_in_it()
    {
        StartAsRoot();
        Shell.Run(
            AtHome("setpriv", $"--reuid={BobId}", $"--regid={BobId}", "--clear-groups", Home["hato"], "sendmail",
                $"--base={Home.Root}", "ann"),
            Personal).Succeeded();

        AwaitLog("delivered");
        Assert.Contains("(Hato, from user bob)", Assert.Single(Stored("var/mail/ann")));
    }

    [Fact]
    public void It_survives_a_hangup_to_each_of_its_processes()
    {
        StartAsRoot();
        Deliver("ann");
        var processes = WithDescendants($"{Server.Id}");
        Assert.Equal(3, processes.Length);

        // The server's turn is last, because a reload retires its workers.
        Run("sh", "-c", $"kill -HUP {string.Join(' ', processes[1..])}").Succeeded();
        Deliver("ann");
        Assert.Equal(processes, WithDescendants($"{Server.Id}"));
        Signal("HUP");
        AwaitLog("reloaded");
        Deliver("ann bob");
        Assert.Equal((3, 1), (Stored("var/mail/ann").Length, Stored("var/mail/bob").Length));
    }

    [Fact]
    public void A_slow_program_in_a_worker_does_not_hold_up_the_reply()
    {
        Home.Write("home/ann/.hato/filter", "(pipe-to \"sh\" \"-c\" \"until test -e go; do sleep 0.1; done; cat >>got\")");
        StartAsRoot("--command-wait=1");

        Deliver("ann");
        Assert.Single(Queued);
        Home.Write("home/ann/go", "");
        WaitUntil(() => Queued is []);
        Assert.Equal(Letter, Untraced(Home.Read("home/ann/got")));
    }

    [Fact]
    public void It_needs_no_more_capabilities_than_its_systemd_unit_leaves_it()
    {
        var bounds = File.ReadLines($"{Shell.Repository}/packaging/systemd/hato-mta.service")
            .Single(line => line.StartsWith("CapabilityBoundingSet=")).Split('=')[1];
        Home.Write("home/ann/.forward", "\\ann, \"|grep CapBnd /proc/self/status >$HOME/bounds\"\n");
        Launcher = ["setpriv", $"--bounding-set=-all,{bounds.ToLowerInvariant().Replace("cap_", "+").Replace(' ', ',')}"];
        StartAsRoot();

        Deliver("ann bob");
        Assert.Equal((1, 1), (Stored("var/mail/ann").Length, Stored("var/mail/bob").Length));
        var mask = Convert.ToInt64(Home.Read("home/ann/bounds").Split('\t')[1].Trim(), 16);
        Assert.Equal(bounds.Split(' ').Length, long.PopCount(mask));
    }

    // The shell does the reading, since a thread may end between being listed and being read.
    private string[] WithDescendants(string process) =>
    [
        process,
        .. Run("sh", "-c", $"cat /proc/{process}/task/*/children").Output
            .Split(' ', StringSplitOptions.RemoveEmptyEntries).SelectMany(WithDescendants),
    ];

    private void StartAsRoot(params string[] arguments)
    {
        Assert.SkipUnless(Environment.IsPrivilegedProcess && Run("unshare", "--mount", "true").Status == 0, "needs root");
        Home.Write("passwd", $"root:x:0:0::{Home.Root}:\nhato:x:{Daemon}:{Daemon}::/:\n"
            + $"ann:x:{AnnId}:{AnnId}::{Home["home/ann"]}:\nbob:x:{BobId}:{BobId}::{Home["home/bob"]}:\n");
        Home.Write("group", $"club:x:{Club}:ann\n");
        Run("sh", "-c",
            $"chown -hR {AnnId} home/ann; chown -hR {BobId} home/bob; chmod 700 home/*; chmod 755 .; cp '{Binary}' .")
            .Succeeded();
        Configure(users: $"(user-id {Daemon})");
        Launcher =
        [
            "unshare", "--mount", "sh", "-c",
                "mount --bind passwd /etc/passwd && mount --bind group /etc/group && exec \"$@\"", "sh",
            .. Launcher,
        ];
        Start(arguments);
    }
}
