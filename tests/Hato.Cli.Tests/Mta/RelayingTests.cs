using Hato.Cli.Tests.Peers;

namespace Hato.Cli.Tests.Mta;

public class RelayingTests : ServerTest
{
    private readonly SmtpSink sink;

    public RelayingTests() => sink = Keep(new SmtpSink(MxPort));

    [Fact]
    public void The_next_MX_is_tried_and_a_domain_without_one_is_its_own()
    {
        Dns.Mx("far.test", 10, "down.far.test").Mx("far.test", 20, "up.far.test")
            .Address("down.far.test", "127.0.0.7").Address("up.far.test", "127.0.0.1").Address("bare.test", "127.0.0.1");
        Start(Relaying);

        Deliver("x@far.test y@bare.test", from: Ann);
        WaitUntil(() => Queued is []);
        Assert.Equal(["x@far.test", "y@bare.test"], sink.Received.Select(each => each.To).Order());
        Assert.All(sink.Received, each => Assert.Equal((Ann, Letter), (each.From, Uncompleted(each.Text))));
    }

    [Theory]
    [InlineData("x@null.test", "5.1.10")]
    [InlineData("x@nowhere.test", "5.1.2")]
    [InlineData("x@far.test", "5.2.2")]
    public void A_failure_bounces_with_the_header_only(string recipient, string status)
    {
        Dns.Mx("null.test", 0, ".").Address("far.test", "127.0.0.1");
        sink.Answer = _ => "552 5.2.2 full";
        Start(Relaying);

        Deliver(recipient, from: Ann);
        WaitUntil(() => Inbox("ann") is [_] && Queued is []);
        var bounce = Inbox("ann")[0];
        Assert.StartsWith("Return-Path: <>\n", bounce);
        Assert.Contains($"Final-Recipient: rfc822; {recipient}\nAction: failed\nStatus: {status}\n", bounce);
        Assert.Contains("Subject: hello\n", bounce);
        Assert.DoesNotContain("a dot", bounce);

        Shell.Need("python3", "python3");
        Assert.Equal("text/plain message/delivery-status text/rfc822-headers\n", Shell.Run(
            AtHome("python3", "-c", "import email, sys; print(*(part.get_content_type() for part in "
                + "email.message_from_file(sys.stdin).get_payload()))"),
            bounce).Succeeded());
    }

    [Fact]
    public void A_bounce_never_bounces()
    {
        Start(Relaying);
        Deliver("x@nowhere.test", from: "");
        WaitUntil(() => Queued is []);
        Assert.Contains("failed from=<> to=<x@nowhere.test>", Log);
        Assert.DoesNotContain("bounce", Log);
    }

    [Fact]
    public void Mail_is_tried_again_and_at_last_given_up()
    {
        Dns.Address("far.test", "127.0.0.1");
        var tries = 0;
        sink.Answer = each =>
            each.To == "late@far.test" && Interlocked.Increment(ref tries) == 2 ? "250 ok" : "451 4.2.0 later";
        Start([.. Relaying, "--retry-time-list=1", "--max-resend-attempts=3"]);

        Deliver("late@far.test", from: Ann);
        Deliver("never@far.test", from: Ann);
        WaitUntil(() => Inbox("ann") is [_] && Queued is []);
        Assert.Equal("late@far.test", Assert.Single(sink.Received).To);
        Assert.Contains(
            "Status: 4.2.0\nRemote-MTA: dns; far.test\nDiagnostic-Code: smtp; 451 4.2.0 later", Inbox("ann")[0]);
    }

    [Fact]
    public void The_queue_is_listed_shown_retried_and_pruned()
    {
        Dns.Address("far.test", "127.0.0.1");
        sink.Answer = _ => "451 4.2.0 later";
        Start(Relaying);
        var (kept, dropped) = (Send("a@far.test").Split(' ')[^1], Send("b@far.test").Split(' ')[^1]);
        WaitUntil(() => Queue().Succeeded().Split("tries: 1").Length == 3);

        Assert.Contains("to a@far.test: far.test said: 451 4.2.0 later", Queue("list").Succeeded());
        Assert.Contains("Subject: hello\n\n.a dot\n", Queue("show", kept).Succeeded());
        WaitUntil(() => Queue("remove", dropped).Status == 0);
        AssertRefused(Queue("show", dropped), $"there is no message {dropped}");
        sink.Answer = _ => "250 ok";
        WaitUntil(() => Queue("retry", kept).Status == 0);
        WaitUntil(() => Queued is []);
        Assert.Equal("a@far.test", Assert.Single(sink.Received).To);
    }

    [Fact]
    public void Forwarded_mail_gets_a_sender_that_leads_back()
    {
        Home.Write("home/ann/.forward", "ann@elsewhere.test\n");
        Start($"--smart-host=127.0.0.1:{sink.Port}");

        Deliver("ann", $"{Letter}a bare\rreturn\n");
        WaitUntil(() => sink.Received is [_]);
        Assert.Matches(@"\ASRS0=\w+=\w\w=far.test=sam@example.org\z", sink.Received[0].From);
        Assert.EndsWith("a bare return\n", sink.Texts[0]);

        Deliver(sink.Received[0].From.ToLowerInvariant(), from: "");
        WaitUntil(() => sink.Received is [_, { From: "", To: Stranger }]);
    }

    [Fact]
    public void A_vacation_reply_goes_out_once()
    {
        Home.Write("home/ann/.forward", "# Sieve\nrequire \"vacation\"; vacation \"I am away\";");
        Start($"--smart-host=127.0.0.1:{sink.Port}");

        Deliver(Ann, $"To: {Ann}\n{Letter}");
        Deliver(Ann, $"To: {Ann}\n{Letter}");
        WaitUntil(() => Queued is []);
        Assert.Equal(("", Stranger), (Assert.Single(sink.Received).From, sink.Received[0].To));
        Assert.Equal(2, Inbox("ann").Length);
    }

    [Fact]
    public void Only_the_sites_own_mail_is_signed()
    {
        const string mine = "From: ann@example.org\nSubject: signed\n\nbody\n";
        var made = Run(Binary, "dkim-keygen", "example.org", "--selector=s", "--key=s.key").Succeeded();
        Dns.Publish(made.Split('\n').Single(line => line.StartsWith("s._domainkey")));
        Home.Write("home/bob/.forward", "bob@elsewhere.test\n");
        Start("--relay=127.0.0.9", $"--smart-host=127.0.0.1:{sink.Port}", "--dkim-sign=example.org:s:s.key");

        using (var client = Connect("127.0.0.9"))
            client.Begin(Ann, "x@far.test").Data(mine);
        WaitUntil(() => sink.Received is [_]);
        Assert.Matches("dkim.*pass", Run(Binary, "verify", Dns.Option, Home.Write("sent", sink.Texts[0])).Output);

        Deliver("bob", mine);
        WaitUntil(() => sink.Received is [_, _]);
        Assert.DoesNotContain("DKIM-Signature", sink.Texts[1]);
    }

    [Fact]
    public void A_smart_host_gets_a_password_only_once_it_has_shown_who_it_is()
    {
        using var host = new Scratch();
        using var dovecot = new Dovecot(host);
        using var behind = new SmtpSink(dovecot.RelayPort);
        string[] options =
        [
            "--relay=127.0.0.1", $"--smart-host=me@127.0.0.1:{dovecot.Port + 5}",
            $"--smart-host-password-file={Home.Write("password", "secret\n")}",
        ];
        MakeCertificate();
        Start([.. options, "--ca-file=cert.pem"]);
        Deliver("x@far.test", from: Ann);
        AwaitLog("deferred");
        Assert.Contains("certificate", Log);
        Stop();

        Queue(["retry", .. options, $"--ca-file={host["cert.pem"]}"]).Succeeded();
        Assert.Equal(Letter, Uncompleted(Assert.Single(behind.Texts)));
    }

    [Fact]
    public void Postfix_takes_our_mail_over_TLS_and_its_refusal_is_reported()
    {
        using var postfix = new Postfix();
        Dns.Mx("postfix.test", 1, "mx.postfix.test").Address("mx.postfix.test", "127.0.0.1");
        Start("--relay=127.0.0.1", $"--mx-port={postfix.Port}");

        Deliver("ann@postfix.test nobody@postfix.test", from: Ann);
        WaitUntil(() => postfix.Inbox is [_] && Inbox("ann") is [_]);
        Assert.Contains("(using TLSv1.3", postfix.Inbox[0]);
        Assert.EndsWith("\n\n.a dot\ncaf\xE9\n", postfix.Inbox[0]);
        Assert.Contains("nobody@postfix.test\nAction: failed\nStatus: 5.1.1", Inbox("ann")[0]);
    }

    [Theory]
    [InlineData("smtp", "ESMTPS")]
    [InlineData("lmtp", "LMTP")]
    public void Postfix_hands_us_mail(string protocol, string trace)
    {
        var lmtp = FreePort.Take();
        Start([.. MakeCertificate(), $"--lmtp-listen={lmtp}"]);
        using var postfix =
            new Postfix($"default_transport = {protocol}:[127.0.0.1]:{(protocol == "lmtp" ? lmtp : Port)}");

        using (var client = new Dialogue(postfix.Port).Greeted())
            client.Begin(Stranger, Ann, "bob@example.org").Data(Letter);
        WaitUntil(() => Inbox("ann") is [_] && Inbox("bob") is [_]);
        Assert.Contains($"(Hato) with {trace} id", Inbox("ann")[0]);
        Assert.EndsWith("\n\n.a dot\ncaf\xE9\n", Inbox("bob")[0]);
    }
}
