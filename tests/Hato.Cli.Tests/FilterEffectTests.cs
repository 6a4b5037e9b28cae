using Hato.Cli.Tests.Peers;

namespace Hato.Cli.Tests;

/// <summary>What the commands do about a filter's programs, notifications and mistakes.</summary>
public class FilterEffectTests : BinaryTest
{
    private const string Running = """
        (succeeds? "touch" "asked")
        (after-delivery "sh" "-c" "echo >> after")
        (pipe-to "sh" "-c" "cat >> piped")
        (list "a" "bob@example.org")
        """;

    [Fact]
    public void A_dry_run_names_the_programs_and_runs_only_what_it_is_told_to()
    {
        Home.Write("filter", Running);
        Home.Write("in", MboxOf([Personal]));

        var trial = Run(Binary, "filter", "test", "filter", "in");
        Assert.Contains(
            "-> a, forward to bob@example.org, pipe to sh -c 'cat >> piped', would run touch asked, then sh",
            trial.Output);
        Assert.Contains("--run-programs", trial.Errors);
        Assert.Contains("it would run sh, touch", Fetch("--no-run", "in", "hato:filter").Errors);
        Assert.Equal("filter: ok; it runs sh, touch\n", Run(Binary, "filter", "check", "filter").Succeeded());
        Assert.False(Home.Has("asked"));

        Run(Binary, "filter", "test", "--run-programs", "filter", "in").Succeeded();
        Assert.Equal([true, false, false], new[] { "asked", "piped", "after" }.Select(Home.Has));
    }

    [Theory]
    [InlineData("(define (go name) (pipe-to \"true\"))")]
    [InlineData("(define (go name) (pipe-to name))")]
    [InlineData("(define-syntax go (syntax-rules () ((_ name) (pipe-to \"true\"))))")]
    public void A_module_cannot_start_even_a_program_that_the_filter_names(string definition)
    {
        Home.Write(
            ".hato/lib/m.sld",
            $"(define-library (m) (import (scheme base) (hato filter)) (export go) (begin {definition}))");
        Home.Write("filter", "(import (m)) (apply succeeds? \"true\" '()) (go \"true\")");

        var trial = Run(Binary, "filter", "test", "filter", WriteMaildir("in", Personal));

        Assert.Matches(
            "-> spool, would run true: .*pipe-to: a program's name must be spelled out",
            trial.Output.Replace(Home[""], ""));
    }

    [Fact]
    public void Sorting_again_pipes_and_announces_nothing_twice()
    {
        Home.Write("filter", Running.Replace("(list \"a\" \"bob@example.org\")", "#f (keep)"));
        WriteMaildir("Mail/inbox", Personal);

        Fetch("--delete", "--mail-dir=Mail", "Mail/inbox", "hato:filter").Succeeded();
        File.AppendAllText(Home["filter"], " ; edited");
        Fetch("--delete", "--mail-dir=Mail", "Mail/inbox", "hato:filter").Succeeded();

        Assert.Equal([Personal, "\n", Personal], [Home.Read("piped"), Home.Read("after"), .. Stored("Mail/inbox")]);
    }

    [Fact]
    public void Deliver_edits_and_says_try_later_when_its_program_does()
    {
        Home.Write("filter", "(add-header \"X\" 1) (pipe-to \"sh\" \"-c\" \"cat > piped; exit 75\")");

        Assert.Equal(75, Shell.Run(AtHome(Binary, "deliver", "filter"), Personal).Status);
        Assert.Equal($"X: 1\n{Personal}", Home.Read("piped"));
    }

    [Fact]
    public void A_pipe_destination_is_told_the_envelope()
    {
        Home.Write("in", MboxOf([$"Delivered-To: me@example.net\n{Personal}"]));

        Fetch("in", "pipe:echo \"$SENDER $RECIPIENT\" > got").Succeeded();

        Assert.Equal("ann@example.org me@example.net\n", Home.Read("got"));
    }

    [Fact]
    public void A_notification_and_an_edited_forward_are_sent()
    {
        using var server = new SmtpSink();
        WriteConfig($"((smtp-host \"localhost\") (smtp-port {server.Port}))");
        Home.Write("filter", "(notify \"mailto:phone@example.net\") (add-header \"X\" 1) \"bob@example.net\"");

        Fetch("--allow-relay", WriteMaildir("in", Personal), "hato:filter").Succeeded();

        Assert.Equal(["bob@example.net", "phone@example.net"], server.Received.Select(each => each.To));
        Assert.Equal(($"X: 1\n{Personal}", ""), (server.Texts[0], server.Received[1].From));
    }

    [Theory]
    [InlineData(
        "(when (From? \"ann\") \"a\") \"b\"", 0, "hato-fetch: filter:1:21: warning: \"a\" is thrown away[^\n]*\n")]
    [InlineData(
        "(and (Form? \"ann\") \"a\")",
        1,
        "hato-fetch: filter:1:7: \"form\\?\" is not defined[^\n]*\n[^\n]*no mail is moved\n")]
    public void Fetch_tells_a_mistake_once_and_moves_nothing_if_it_is_fatal(string filter, int status, string errors)
    {
        Home.Write("filter", filter);

        var outcome =
            Fetch("--delete", "--mail-dir=Mail", WriteMaildir("in", Letters(3)), WriteMaildir("more"), "hato:filter");

        Assert.Matches($@"\A{errors}\z", outcome.Errors);
        Assert.Equal((status, 3 * status), (outcome.Status, Stored("in").Length));
    }

    [Theory]
    [InlineData("older=9", "letter 1")]
    [InlineData("newer=9", "letter 2")]
    public void Mail_is_selected_by_its_age(string test, string subject)
    {
        WriteMaildir("in", Letters(2));
        File.SetLastWriteTimeUtc(Home["in/new/1000.message"], DateTime.UtcNow.AddDays(-9.1));
        File.SetLastWriteTimeUtc(Home["in/new/1001.message"], DateTime.UtcNow.AddDays(-8.9));

        Fetch("-f", test, "in", "out").Succeeded();

        Assert.Contains(subject, Assert.Single(Stored("out")));
    }
}
