namespace Hato.Cli.Tests.Mta;

/// <summary>Keeping spam out, and forwarded mail welcome.</summary>
public class ReputationTests : ServerTest
{
    [Fact]
    public void A_stranger_is_greylisted_until_it_tries_again_and_stays_known_after_a_restart()
    {
        Dns.Txt("large.test", "v=spf1 ip4:127.0.0.0/8 -all");
        Start("--greylist=1", "--relay=127.0.9.9");

        Assert.StartsWith("450 4.7.1 <ann>: Greylisted", Offer("127.0.2.1", Stranger));
        Assert.StartsWith("450", Offer("127.0.2.1", "x@large.test"));
        Assert.StartsWith("550", Offer("127.0.2.1", Stranger, "nobody"));
        Assert.All(["127.0.0.1", "127.0.9.9"], client => Assert.StartsWith("250", Offer(client, Stranger)));
        Thread.Sleep(1000);
        Assert.StartsWith("250", Offer("127.0.2.2", Stranger));
        Assert.StartsWith("250", Offer("127.0.3.1", "x@large.test"));
        Stop();

        Start("--greylist=300");
        Assert.StartsWith("250", Offer("127.0.2.3", "other@far.test", "bob"));
        Assert.StartsWith("450", Offer("127.0.3.1", Stranger));
    }

    [Fact]
    public void A_greylist_that_cannot_be_read_lets_mail_in()
    {
        Home.Write("var/lib/greylist.db", "not a database, though long enough to be looked at as one");
        Start("--greylist=300");

        Assert.StartsWith("250", Offer("127.0.2.1", Stranger));
        Assert.Contains("was not greylisted", Log);
    }

    [Theory]
    [InlineData("connections", "421 4.7.0")]
    [InlineData("messages", "450 4.7.1")]
    [InlineData("recipients", "450 4.7.1")]
    public void A_network_is_limited_as_a_whole(string what, string refusal)
    {
        Start($"--max-network-{what}=2");

        Assert.All(
            ["127.0.2.1", "127.0.2.2", "127.0.3.1", "127.0.0.1", "127.0.0.1", "127.0.0.1"],
            client => Assert.StartsWith("250", Offer(client, Stranger)));
        Assert.StartsWith($"{refusal} Too many {what}", Offer("127.0.2.3", Stranger));
    }

    [Fact]
    public void Forwarded_mail_is_sealed_as_python_dkim_expects()
    {
        Shell.Need("dkimsign", "python3-dkim");
        var far = Site("far.test");
        Home.Write("record", Run(Binary, "dkim-keygen", "example.org", "--key=key").Succeeded());
        Dns.Publish(Home.Read("record"));
        Home.Write("etc/aliases", "one: x@far.test\ntwo: x@far.test\nthree: x@far.test\n");
        string[] options = [$"--mx-port={MxPort}", "--dkim-sign=example.org:hato:key"];
        Start(options);

        var once = Forward("one", Letter);
        Assert.Contains("ARC-Authentication-Results: i=1; mx.example.org;\n\tspf=none", once);
        var twice = Forward("two", once);
        Assert.Matches(@"\AARC-Seal: i=2;[^b]* cv=pass;", twice);
        Assert.Equal(["pass", "pass", "fail"], new[] { once, twice, $"{twice}more\n" }.Select(Python));
        Assert.Contains("all 2 seals hold", Run(Binary, "verify", Dns.Option, Home.Write("sent", twice)).Output);

        var broken = Forward("two", $"{once}more\n");
        Assert.Matches(@"\AARC-Seal: i=2;[^b]* cv=fail;", broken);
        Assert.DoesNotContain("i=3", Forward("three", broken));
        Stop();
        Start([.. options, "--no-arc-seal"]);
        Assert.DoesNotContain("ARC-", Forward("one", Letter));

        string Forward(string alias, string text)
        {
            var count = far.Received.Length;
            Deliver(alias, text);
            WaitUntil(() => far.Received.Length > count);
            return far.Texts[^1];
        }

        string Python(string text) => Run(
            "sh", "-c", "/usr/bin/python3 \"$0\" verify-arc record <\"$1\"",
            $"{Shell.Repository}/tests/Hato.Cli.Tests/Peers/dkim-peer.py", Home.Write("sealed", text)).Succeeded().Trim();
    }

    [Fact]
    public void Verify_judges_standard_input_and_any_file_as_they_are()
    {
        const string text = "x-spam-score: 0\nfrom: ceo@bank.test\n\npay now\n";
        Dns.Txt("_dmarc.bank.test", "v=DMARC1; p=reject");
        var path = Home.Write("1", text);

        Assert.All(
            [Shell.Run(AtHome(Binary, "verify", Dns.Option), text), Run(Binary, "verify", Dns.Option, path)],
            outcome => Assert.Equal((1, true), (outcome.Status, outcome.Output.Contains("dmarc=fail (bank.test"))));
        AssertRefused(Shell.Run(AtHome(Binary, "verify", Dns.Option), "just words\n"), "standard input: not mail");
    }

    /// <summary>The first refusal, or else the reply to RCPT.</summary>
    private string Offer(string address, string sender, string recipient = "ann")
    {
        using var client = new Dialogue(Port, address);
        var reply = client.Hear();
        foreach (var line in new[] { "EHLO a.test", $"MAIL FROM:<{sender}>", $"RCPT TO:<{recipient}>" })
            reply = reply[0] == '2' ? client.Say(line) : reply;
        return reply;
    }
}
