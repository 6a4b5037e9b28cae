using Hato.Cli.Tests.Peers;

namespace Hato.Cli.Tests.Mta;

public class OperatingTests : ServerTest
{
    [Fact]
    public void It_goes_into_the_background_and_is_killed()
    {
        Assert.Contains($"smtp on 127.0.0.1:{Port}", Mta().Succeeded());
        try
        {
            AssertRefused(Mta(), "already running");
            Deliver("ann");
        }
        finally
        {
            Mta("--kill").Succeeded();
        }
        AssertRefused(Mta("--kill"), "no daemon is running");
    }

    [Theory]
    [InlineData("env")]
    [InlineData("nohup")]
    public void SIGHUP_reloads_unless_the_config_is_broken(string launcher)
    {
        Launcher = [launcher];
        Start();
        Configure("(max-message-size 10)");
        Signal("HUP");
        AwaitLog("reloaded");
        Configure("(max-mesage-size 1000)");
        Signal("HUP");
        AwaitLog("not reloaded");

        Assert.StartsWith("552", Send("ann"));
    }

    [Theory]
    [InlineData(
        "(max-mesage-size 1)", "config.scm:3:3: unknown key \"max-mesage-size\"; did you mean \"max-message-size\"?")]
    [InlineData("(timeout \"soon\")", "timeout: it takes a whole number from 1 to 3600")]
    [InlineData("(relay \"everyone\")", "\"everyone\" is not an IP address")]
    [InlineData("(submission-port 587)", "it needs tls-certificate")]
    [InlineData("(tls-certificate \"config.scm\")", "not a certificate in PEM")]
    [InlineData("(smart-host \"me:secret@far.test\")", "a password goes in smart-host-password-file")]
    public void A_mistake_in_the_config_is_named(string entry, string message)
    {
        Configure(entry);
        AssertRefused(Mta("--check-config"), message);
        Assert.False(Home.Has("var"));
    }

    [Fact]
    public void A_test_dialogue_delivers_and_evaluates()
    {
        const string script = "EVAL (set! log-level (+ 1 log-level))\nEVAL log-level\nEVAL (car 1)\nHELO me\n"
            + "MAIL FROM:<sam@far.test>\nRCPT TO:<ann>\nDATA\nSubject: x\n\n..y\n.\nQUIT\n";
        var outcome = Shell.Run(Tool("mta", "--test"), script);

        Assert.Matches("\\A220 .*\r\n250 OK\r\n250 7\r\n501 .*car", outcome.Succeeded());
        Assert.Contains("< HELO me", outcome.Errors);
        Mta("--test", Home.Write(
            "saved", [.. System.Text.Encoding.Unicode.GetBytes($"\uFEFF{script.Replace("\n", "\r\n")}")])).Succeeded();
        Assert.Equal(["Subject: x\n\n.y\n", "Subject: x\n\n.y\n"], Inbox("ann").Select(Untraced));
    }

    [Fact]
    public async Task Counters_are_served_to_Prometheus()
    {
        var port = FreePort.Take();
        Start($"--metrics-port={port}");
        Deliver("ann bob");

        using var client = new HttpClient(new HttpClientHandler { UseProxy = false });
        var page = await client.GetStringAsync($"http://127.0.0.1:{port}/metrics");
        Assert.Contains("# TYPE hato_deliveries_total counter\nhato_deliveries_total{status=\"delivered\"} 2\n", page);
        Assert.Contains("hato_messages_received_total 1\n", page);
    }

    [Theory]
    [InlineData(
        "-FCronDaemon -i -B8BITMIME -oem ann", "Subject: job\n\n.\nmore\n", "From: CronDaemon <", "\n\n.\nmore\n")]
    [InlineData("-oem -oi -f me@example.org -- ann@example.org", Personal, "Return-Path: <me@example.org>", Personal)]
    [InlineData("-t", "To: Ann <ann>\nBcc: bob\n\nbody\n.\nunread\n", "Message-Id: <",
        "To: Ann <ann@example.org>\n\nbody\n")]
    [InlineData("-bs", "HELO me\r\nMAIL FROM:<>\r\nRCPT TO:<ann>\r\nDATA\r\nSubject: x\r\n.\r\nQUIT\r\n",
        "Return-Path: <>", "Subject: x\n")]
    public void Sendmail_takes_what_programs_pass(string options, string input, string field, string ending)
    {
        var command = AtHome($"{Path.GetDirectoryName(Binary)}/sendmail", options.Split(' '));
        command.Environment["HATO_BASE"] = Home.Root;

        Shell.Run(command, input).Succeeded();
        Assert.Contains(field, Assert.Single(Inbox("ann")));
        Assert.EndsWith(ending, Inbox("ann")[0]);
        Assert.Equal(input.Contains("Bcc") ? 1 : 0, Inbox("bob").Length);
    }

    [Fact]
    public void Mutt_sends_through_a_running_server()
    {
        Shell.Need("mutt", "mutt");
        Start();
        Home.Write(
            ".muttrc", $"set sendmail=\"{Binary} sendmail --base={Home.Root} -oem -oi\" copy=no hostname=example.org\n");

        Shell.Run(AtHome("mutt", "-s", "greetings", "ann@example.org"), "hello\n").Succeeded();
        WaitUntil(() => Inbox("ann") is [_]);
        Assert.Contains("Subject: greetings\n", Inbox("ann")[0]);
    }

    [Fact]
    public void Sendmail_lists_the_queue_and_has_the_usual_statuses()
    {
        Assert.Equal("the queue is empty\n", Shell.Run(Tool("sendmail", "-bp")).Succeeded());
        Assert.Equal(64, Shell.Run(Tool("sendmail", "-Z")).Status);
        Assert.Equal(65, Shell.Run(Tool("sendmail", "-t"), Personal).Status);
    }
}
