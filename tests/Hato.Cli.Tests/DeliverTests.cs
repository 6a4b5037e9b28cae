using Hato.Cli.Tests.Mta;
using Hato.Cli.Tests.Peers;

namespace Hato.Cli.Tests;

public class DeliverTests : BinaryTest
{
    private const string Patch =
        $"Subject: patch\n\n>From the manual\n\n{Separator}From: cy@example.org\nSubject: inner\n\ndiff\n\n";

    [Theory]
    [InlineData(Separator)]
    [InlineData("From MAILER-DAEMON  whenever\n")]
    [InlineData("")]
    public void Standard_input_is_one_message_less_its_From_line(string fromLine)
    {
        Assert.Equal(new Outcome(0, "", ""), Deliver(fromLine + Patch));
        Assert.Equal([Patch], Stored("Mail/inbox"));
    }

    [Theory]
    [InlineData("--from=bob@example.net", "bob@example.net")]
    [InlineData("--to=me@example.org", "ann@example.org")]
    public void The_filter_sees_the_envelope_of_the_options_or_else_of_the_From_line(string option, string sender)
    {
        Home.Write(".hato/filter", $"# Sieve filter\nrequire [\"envelope\", \"fileinto\"]; if envelope \"from\" \"{sender}\" {{ fileinto \"yes\"; }}");

        Deliver(Separator + Personal, option).Succeeded();

        Assert.Equal([Personal], Stored("Mail/yes"));
    }

    [Theory]
    [InlineData("(car", "inbox")]
    [InlineData("(car 1)", "inbox")]
    [InlineData("(refuse)", "refused")]
    [InlineData("(discard)", "../.hato/trash")]
    public void Whatever_the_filter_does_the_message_is_somewhere(string filter, string folder)
    {
        Deliver(Personal, Home.Write("f.scm", filter)).Succeeded();

        Assert.Equal([Personal], Stored($"Mail/{folder}".Replace("Mail/../", "")));
    }

    [Theory]
    [InlineData("Mail", "in the way", "", Personal, 75)]
    [InlineData(".hato/fetch/config", "(oops", "", Personal, 75)]
    [InlineData("other", "", "--oops", Personal, 75)]
    [InlineData("other", "", "--oops", "", 64)]
    [InlineData("other", "", "", "", 65)]
    [InlineData(".hato/filter", "(refuse \"no\")", "--bounce", Personal, 77)]
    public void Its_statuses_are_those_of_sysexits(string path, string text, string option, string input, int status)
    {
        Home.Write(path, text);

        var outcome = Deliver(input, option.Split(' ', StringSplitOptions.RemoveEmptyEntries));

        Assert.Equal(status, outcome.Status);
        Assert.Matches(@"\A.+\n\z", outcome.Errors);
    }

    [Fact]
    public void Behind_Postfix_mail_waits_while_it_cannot_be_filed_and_then_arrives_whole()
    {
        Home.Write("user/.hato/filter", "\"sorted\"");
        Home.Write("user/Mail", "in the way");
        File.Copy(Binary, Home["hato"]);
        Run("sh", "-c", "chmod 755 .; chown -R nobody user").Succeeded();
        using var postfix = new Postfix(
            "mydestination = local.test",
            $"mailbox_command = /usr/bin/env HOME={Home["user"]} {Home["hato"]} deliver --mail-dir {Home["user/Mail"]}",
            "minimal_backoff_time = 1s",
            "maximal_backoff_time = 1s",
            "queue_run_delay = 1s");

        using (var dialogue = new Dialogue(postfix.Port).Greeted().Begin("sam@far.test", "nobody@local.test"))
            Assert.StartsWith("250", dialogue.Data(Patch));
        WaitUntil(() => postfix.Log.Contains("status=deferred (temporary failure. Command output: hato: "));
        File.Delete(Home["user/Mail"]);
        WaitUntil(() => postfix.Log.Contains("status=sent"));

        var stored = Assert.Single(Stored("user/Mail/sorted"));
        Assert.StartsWith("Return-Path: <sam@far.test>\n", stored);
        Assert.EndsWith(Patch["Subject: patch".Length..], stored);
    }

    private Outcome Deliver(string input, params string[] arguments) =>
        Shell.Run(AtHome(Binary, ["deliver", "--mail-dir", "Mail", .. arguments]), input);
}
