using Hato.Cli.Tests.Peers;

namespace Hato.Cli.Tests.Mta;

public class AwkwardServerTests : ServerTest
{
    private readonly SmtpSink far;

    public AwkwardServerTests() => far = Site("far.test");

    [Theory]
    [InlineData("452 4.5.3 too many", "HELP")]
    [InlineData("552 too many recipients", "HELP")]
    [InlineData("552 5.5.3 too many", "PIPELINING")]
    public void Recipients_that_a_server_has_no_room_for_follow_at_once(string refusal, string offer)
    {
        far.Offers = [offer];
        far.Reply = (line, taken) => !line.StartsWith("RCPT") ? null
            : taken == 2 ? refusal
            : line.Contains("full") ? "552 5.2.2 over quota"
            : null;
        Start(Relaying);

        Deliver("a@far.test full@far.test b@far.test c@far.test d@far.test e@far.test", from: Ann);
        WaitUntil(() => Queued is []);
        Assert.Equal(
            ["a@far.test b@far.test", "c@far.test d@far.test", "e@far.test"], far.Received.Select(each => each.To));
        Assert.Equal(["full@far.test"], Bounced());
    }

    [Theory]
    [InlineData("MAIL", "HELP", "bad@far.test good@far.test")]
    [InlineData("MAIL", "PIPELINING", "bad@far.test good@far.test")]
    [InlineData("RCPT TO:<bad", "HELP", "bad@far.test")]
    [InlineData("RCPT TO:<bad", "PIPELINING", "bad@far.test")]
    [InlineData("DATA", "HELP", "bad@far.test good@far.test")]
    public void A_refusal_counts_though_the_server_then_hangs_up(string command, string offer, string failed)
    {
        far.Offers = [offer];
        far.Reply = (line, _) => line.StartsWith(command) ? $"550 5.7.1 go away{SmtpSink.HangUp}" : null;
        Start(Relaying);

        Deliver("bad@far.test good@far.test", from: Ann);
        WaitUntil(() => Queued is []);
        Assert.Equal(failed.Split(' '), Bounced());
        Assert.Contains("Diagnostic-Code: smtp; 550 5.7.1 go away", Inbox("ann")[0]);
        Assert.Equal(failed.Contains("good") ? 0 : 1, far.Received.Length);
    }

    [Theory]
    [InlineData($"354 go on\n552 5.3.4 too large{SmtpSink.HangUp}")]
    [InlineData("354 go on")]
    public void So_does_one_that_comes_in_the_middle_of_the_data(string toData)
    {
        far.Reply = (line, _) => line == "DATA" ? toData
            : line.StartsWith("Authentication-Results") ? $"552 5.3.4 too large{SmtpSink.HangUp}"
            : null;
        Start(Relaying);

        Deliver("x@far.test", Letters(1, 8 << 20)[0], from: Ann);
        WaitUntil(() => Queued is []);
        Assert.Contains("smtp; 552 5.3.4 too large", Assert.Single(Inbox("ann")));
    }

    [Theory]
    [InlineData($"250 taken{SmtpSink.HangUp}", null)]
    [InlineData("250 taken", "451 one message only")]
    [InlineData("250 taken", $"421 one message only{SmtpSink.HangUp}")]
    public void A_server_that_takes_one_message_on_a_connection_gets_them_all_once(string answer, string toNextMail)
    {
        far.Answer = _ => answer;
        far.Reply = (line, taken) => line.StartsWith("MAIL") && taken > 0 ? toNextMail : null;
        Start([.. Relaying, "--max-connections-per-destination=1"]);

        Array.ForEach(["a", "b", "c"], name => Deliver($"{name}@far.test", from: Ann));
        WaitUntil(() => Queued is []);
        Assert.Equal(["a@far.test", "b@far.test", "c@far.test"], far.Received.Select(each => each.To));
    }

    [Fact]
    public void An_address_that_needs_SMTPUTF8_fails_alone_and_the_text_goes_as_it_is()
    {
        var text = $"{Letter}{new string('x', 2000)}\n";
        far.Offers = [];
        Start(Relaying);
        using (var client = Connect())
            client.Begin($"{Ann}> SMTPUTF8 AUTH=<", "plain@far.test", "zo\xC3\xAB@far.test").Data(text);

        WaitUntil(() => Queued is []);
        Assert.Equal(("plain@far.test", text), (Assert.Single(far.Received).To, Uncompleted(far.Texts[0])));
        Assert.Contains("Status: 5.6.7", Assert.Single(Inbox("ann")));
        Assert.DoesNotMatch("said|Diagnostic-Code|Remote-MTA|plain@far", Inbox("ann")[0]);
    }

    [Fact]
    public void A_server_whose_TLS_is_broken_gets_plain_text_where_nothing_promises_more()
    {
        far.Offers = ["STARTTLS"];
        far.Reply = (line, _) => line == "STARTTLS" ? "454 not now" : null;
        Start(Relaying);

        Deliver("x@far.test", from: Ann);
        WaitUntil(() => far.Received is [{ IsEncrypted: false }]);
    }

    [Fact]
    public void An_MX_that_is_this_server_under_another_name_is_noticed()
    {
        var backup = Keep(new SmtpSink(Port, "127.0.0.8"));
        Keep(new SmtpSink(Port, "127.0.0.7")).Reply = (line, _) => line.StartsWith("EHLO") ? "250 mx.example.org" : null;
        Dns.Address("alias.test", "127.0.0.1").Address("router.test", "127.0.0.7").Address("backup.test", "127.0.0.8")
            .Mx("best.test", 1, "alias.test").Mx("best.test", 2, "backup.test")
            .Mx("behind.test", 1, "router.test").Mx("behind.test", 2, "backup.test")
            .Address("down.test", "127.0.0.6")
            .Mx("second.test", 1, "down.test").Mx("second.test", 2, "alias.test").Mx("second.test", 3, "backup.test");
        Start("--relay=127.0.0.1", $"--mx-port={Port}");

        Deliver("x@best.test x@behind.test x@second.test x@alias.test", from: Ann);
        WaitUntil(() => Inbox("ann") is [_]);
        Assert.Equal(["x@alias.test", "x@behind.test", "x@best.test"], Bounced());
        Assert.Equal(3, Inbox("ann")[0].Split("Status: 5.4.6").Length - 1);
        Assert.Contains("deferred from=<ann@example.org> to=<x@second.test>", Log);
        Assert.Equal(0, backup.Connections);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void The_smart_host_is_found_in_the_hosts_file(bool hasDnsServer)
    {
        Assert.SkipUnless(Environment.IsPrivilegedProcess && Run("unshare", "--mount", "true").Status == 0, "needs root");
        Home.Write("hosts", "127.0.0.1 localhost\n127.0.1.1 other Relay.test # ours\n");
        Home.Write("nsswitch", "passwd: files\nhosts: files\n");
        Launcher =
        [
            "unshare", "--mount", "sh", "-c",
            "mount --bind hosts /etc/hosts && mount --bind nsswitch /etc/nsswitch.conf && exec \"$@\"", "sh",
        ];
        if (!hasDnsServer)
            Home.Write("etc/config.scm", Home.Read("etc/config.scm").Replace($"(dns-server \"{Dns.EndPoint}\")", ""));
        Start("--relay=127.0.0.1", "--no-sender-checks", $"--smart-host=relay.test:{MxPort}");

        Deliver("x@elsewhere.test", from: Ann);
        WaitUntil(() => far.Received is [_]);
        Assert.Empty(Dns.Questions);
    }

    [Fact]
    public void Postfix_with_a_low_limit_on_recipients_gets_every_one()
    {
        using var postfix = new Postfix(
            "smtpd_recipient_limit = 2", "virtual_mailbox_maps = static:inbox/", "smtpd_error_sleep_time = 0");
        Dns.Address("postfix.test", "127.0.0.1");
        Start("--relay=127.0.0.1", $"--mx-port={postfix.Port}");

        Deliver(string.Join(' ', Enumerable.Range(0, 7).Select(number => $"u{number}@postfix.test")), from: Ann);
        WaitUntil(() => postfix.Inbox.Length == 7 && Queued is []);
        Assert.DoesNotContain("deferred", Log);
    }

    private string[] Bounced() =>
    [
        .. Assert.Single(Inbox("ann")).Split('\n').Where(line => line.StartsWith("Final-Recipient"))
            .Select(line => line.Split(' ')[^1]).Order(),
    ];
}
