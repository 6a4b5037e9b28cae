using System.Text.Json;

namespace Hato.Cli.Tests;

/// <summary>--verify, --no-run and --json.</summary>
public class ReportTests : BinaryTest
{
    private static readonly string[] Three = Letters(3);

    [Fact]
    public void Verify_lists_what_is_missing_or_altered_and_changes_nothing()
    {
        WriteMaildir("in", [.. Three, Three[0]]);
        Home.Write("out", MboxOf([$"Status: RO\n{Three[0]}", Three[1].Replace(".2\n", ".two\n"), Three[2], Personal]));
        var before = Snapshot();

        var outcome = Fetch("--verify", "--delete", "in", "out");

        Assert.Equal(
            new Outcome(
                1,
                "missing from out: in/new/1001.message\t<letter2@example.org>\tletter 2\n"
                + "missing from out: in/new/1003.message\t<letter1@example.org>\tletter 1\n"
                + "2 messages verified, 2 missing\n",
                ""),
            outcome);
        Assert.EndsWith("0 messages verified, 4 missing\n", Fetch("--verify", "in", "nowhere").Output);
        Assert.Equal("1 message verified, 0 missing\n", Fetch("--verify", "-f", "Subject=3", "in", "out").Succeeded());
        Assert.Equal(before, Snapshot());
    }

    [Fact]
    public void Verify_looks_in_all_of_a_filters_folders_and_refuses_what_cannot_be_read()
    {
        Home.Write("in", Mailbox);
        Home.Write(".hato/filter", "(auto-list)");
        Fetch("in").Succeeded();

        Assert.Equal("2 messages verified, 0 missing\n", Fetch("--verify", "in").Succeeded());
        AssertRefused(Fetch("--verify", "in", "|cat"), "--verify needs a destination that can be read");
    }

    [Fact]
    public void A_trial_runs_no_command_and_finds_a_wrong_password()
    {
        using var dovecot = new Dovecot(Home);
        dovecot.Append("u", "INBOX", Three);

        Assert.Equal(
            $"{dovecot.Pop("u")} (3 messages) -> |touch ran\n|touch ran -> |touch ran\n",
            Fetch("--no-run", "--delete", dovecot.Pop("u"), "|touch ran", "|touch ran").Succeeded());
        Password = "wrong";
        AssertRefused(Fetch("-n", "test:", dovecot.Url("u")), "the server refused the user name or password");

        Assert.Equal(Three, dovecot.Messages("u"));
        Assert.False(Home.Has("ran"));
    }

    [Fact]
    public void Json_gives_the_summary_even_of_a_run_that_fails()
    {
        WriteMaildir("in", Three);
        Fetch("-f", "Subject=1", "in", "out").Succeeded();
        File.CreateSymbolicLink(Home["in/new/2000.broken"], "nowhere");

        var outcome = Fetch("--json", "-r", "Subject=3", "in", "out");

        Assert.Equal(1, outcome.Status);
        Assert.StartsWith(
            """{"ok":false,"interrupted":false,"delivered":1,"discarded":0,"already-there":1,"not-selected":1,""",
            outcome.Output);
        var summary = JsonDocument.Parse(outcome.Output).RootElement;
        Assert.Equal(1, summary.GetProperty("folders").GetProperty("out").GetInt32());
        Assert.Equal("in/new/2000.broken", summary.GetProperty("failures")[0].GetProperty("message").GetString());

        var missing = JsonDocument.Parse(
            Fetch("--json", "--verify", "in", "out").Output).RootElement.GetProperty("missing");
        Assert.Equal(
            "<letter3@example.org>", Assert.Single(missing.EnumerateArray()).GetProperty("message-id").GetString());
    }

    [Fact]
    public void Every_option_and_config_key_is_in_the_manual()
    {
        var manual = string.Concat(Directory.GetFiles($"{Shell.Repository}/docs").Select(File.ReadAllText));
        var options = System.Text.RegularExpressions.Regex.Matches(
            Fetch("-h").Succeeded(), "--[a-z-]+").Select(match => match.Value);
        string[] configs = ["((zzzzzzzzzzz 1))", "((sources (a (zzzzzzzzzzz 1))))"];
        var keys = configs.SelectMany(
            config => Fetch("-c", Home.Write("config", config)).Errors.Trim().Split("the keys are ")[1].Split(", "));

        Assert.All(options.Concat(keys), name => Assert.Matches($"`{name.Replace("?", @"\?")}[` =]", manual));
        Assert.Matches(@"^hato-fetch \d+\.\d+\.\d+\n", Fetch("-V").Succeeded());
    }
}
