using Hato.Cli.Tests;

namespace Hato.Import.Tests;

/// <summary>Runs hato with a keyring that never answers, so that secrets go to files in the scratch home.</summary>
public abstract class ImportTest : BinaryTest
{
    protected ImportTest()
    {
        Password = null;
        File.SetUnixFileMode(
            Home.Write("bin/secret-tool", "#!/bin/sh\nexit 2\n"), UnixFileMode.UserRead | UnixFileMode.UserExecute);
    }

    protected Outcome Hato(params string[] arguments) =>
        Run("env", ["-u", "XDG_CONFIG_HOME", $"PATH={Home["bin"]}:/usr/bin:/bin", Binary, .. arguments]);
}

public class CommandTests : ImportTest
{
    [Fact]
    public void With_no_file_it_lists_the_old_configs()
    {
        Home.Write(".procmailrc", "");
        Home.Write(".config/getmail/school", Samples.Text("getmail"));
        Home.Write(".config/getmail/oldmail-h-993-me", "1/2\01700000000\n");

        Assert.Equal(
            $"getmail      {Home[".config/getmail/school"]}\nprocmail     {Home[".procmailrc"]}\n",
            Hato("import").Succeeded());
    }

    [Fact]
    public void It_runs_nothing_and_writes_nothing()
    {
        Home.Write("rc", "A=`touch ran`\n:0\n* ? touch ran\n| touch ran\n");
        var before = Snapshot();

        Assert.Contains("touch ran", Hato("import", "rc").Succeeded());
        Assert.Equal(before, Snapshot());
    }

    [Fact]
    public void A_difference_is_named_and_fails()
    {
        Home.Write("rc", "poll h proto imap\n user u ssl flush\n");

        var outcome = Hato("import", "--from", "fetchmail", "rc");

        AssertRefused(outcome, "rc:2: differs: flush");
        Assert.Contains("(host \"h\")", outcome.Output);
    }

    [Theory]
    [InlineData("nokeep mda 'cat'", "delete")]
    [InlineData("keep mda 'cat -'", "destination")]
    public void A_file_that_was_edited_is_not_imported_beside_its_old_self_nor_taken_for_it(string edited, string key)
    {
        const string poll = "poll mail.example.org proto pop3 user me ssl ";
        Home.Write("fetchmailrc", $"{poll}keep mda 'cat'\n");
        Hato("import", "--write", "fetchmailrc").Succeeded();
        Home.Write("fetchmailrc", $"{poll}{edited}\n");
        var before = Snapshot();

        var outcome = Hato("import", "--write", "fetchmailrc");
        Assert.Matches($"with another .*{key}.*, so nothing was written", outcome.Errors);
        Assert.Equal(1, outcome.Status);
        Assert.Equal(before, Snapshot());
    }

    [Fact]
    public void Writing_keeps_what_is_there_and_adds_nothing_twice()
    {
        const string mine = "; Mine\n((sources\n  (example (protocol test))))\n";
        WriteConfig(mine);
        Home.Write(".hato/filter", "\"old\"\n");
        Home.Write("fetchmailrc", Samples.Text("fetchmail"));
        Home.Write("procmailrc", Samples.Text("procmail"));

        Assert.DoesNotContain("hunter", Hato("import", "--write", "fetchmailrc").Succeeded());
        Hato("import", "--write", "procmailrc").Succeeded();
        var once = Snapshot();
        Hato("import", "--write", "fetchmailrc").Succeeded();
        Hato("import", "--write", "procmailrc").Succeeded();

        Assert.Equal(once, Snapshot());
        Assert.Equal((mine, "\"old\"\n"), (Home.Read(".hato/fetch/config.bak"), Home.Read(".hato/filter.bak")));
        Assert.StartsWith("; Mine\n((sources\n  (example (protocol test))", Home.Read(".hato/fetch/config"));
        Assert.DoesNotContain("hunter", Home.Read(".hato/fetch/config"));
        Assert.Contains("\nhunter2\n", Home.Read(".hato/secrets/example-3"));
    }
}
