using System.Text;
using Hato.Cli.Tests.Peers;

namespace Hato.Cli.Tests.Mta;

public class SubmissionTests : ServerTest
{
    private readonly int submissionPort = FreePort.Take();

    [Fact]
    public void What_cron_leaves_out_is_added_before_it_is_signed()
    {
        var far = Site("far.test");
        var record = Run(Binary, "dkim-keygen", "example.org", "--key=key", "--bits=1024").Succeeded();
        Dns.Publish(record);
        StartFor(["ann"], "--dkim-sign=example.org:hato:key", $"--mx-port={MxPort}");
        const string text = "From: root (Cron Daemon)\nTo: root, x@far.test\nSubject: job\n\ndone\n";

        using (var client = LogIn("ann"))
            client.Begin("root", "x@far.test").Data(text);
        Shell.Run(Tool("sendmail", "x@far.test"), text).Succeeded();
        WaitUntil(() => far.Received is [_, _]);
        Assert.All(far.Texts, sent =>
        {
            Assert.Matches(@"h=[^;]*message-id", sent);
            Assert.Matches(@"\nDate: .*\nMessage-Id: <.*\nFrom: ", sent);
            Assert.Contains("From: root@example.org (Cron Daemon)\nTo: root@example.org, x@far.test\n", sent);
            Assert.Contains("dkim=pass", Run(Binary, "verify", Dns.Option, Home.Write("sent", sent)).Output);
        });
        Assert.Contains("reason=login-sender (<root@example.org>, in the sender, is not an address of ann)", Log);

        Deliver("bob", text);
        Assert.Equal(text, Untraced(Assert.Single(Inbox("bob"))));
    }

    [Fact]
    public void A_user_logs_in_by_name_or_by_address()
    {
        Directory.CreateDirectory(Home["home/ann@three.test"]);
        StartFor(["ann", "bob@example.org"], "--local-domains=example.org,two.test,three.test");

        Assert.All(["ann", "ANN@example.org", "ann@two.test", "bob", "bob@example.org"], name => LogIn(name).Dispose());
        Assert.All(["ann@far.test", "ann@three.test", "bob@two.test"], name => LogIn(name, expected: "535").Dispose());
    }

    [Fact]
    public void A_login_may_send_only_as_itself_in_the_envelope_and_in_From()
    {
        Directory.CreateDirectory(Home["home/ann@two.test"]);
        Home.Write("etc/aliases", "sales: ann, bob\nboss: bob\n");
        StartFor(["ann"], "--check-login-sender=reject", "--local-domains=example.org,two.test");
        using var client = LogIn(Ann);

        Assert.All(["bob@example.org", "boss@example.org", "ann@two.test", "ann@far.test", "bob"], sender =>
            Assert.StartsWith("553 5.7.1", client.Say($"MAIL FROM:<{sender}>")));
        Assert.All(["bob", $"{Ann}, bob@example.org", $"{Ann}\nFrom: bob@example.org", "nobody:;"], author =>
            Assert.StartsWith("550 5.7.1", client.Begin(Ann, "bob").Data($"From: {author}\n\nx\n")));
        Assert.All([Ann, "Ann+x@example.org", "sales@example.org", "ann"], sender =>
            Assert.StartsWith("250", client.Begin(sender, "bob").Data($"From: \"Bob\" <{sender}>\n\nx\n")));
        Assert.StartsWith("250", client.Begin("", "bob").Data($"From: {Ann}\n\nread\n"));
    }

    [Fact]
    public void Wrong_passwords_are_throttled_by_address_and_by_user_across_connections()
    {
        StartFor(["ann", "bob"], "--max-failed-logins=2");
        LogIn("ann", from: "127.0.0.2").Dispose();

        Array.ForEach(["x", "y"], name => LogIn(name, "wrong", "127.0.0.3", "535").Dispose());
        LogIn("bob", from: "127.0.0.3", expected: "454 4.7.0").Dispose();
        LogIn("ann", "wrong", "127.0.0.4", "535").Dispose();
        LogIn(Ann, "wrong", "127.0.0.5", "535").Dispose();
        Signal("HUP");
        AwaitLog("reloaded");
        LogIn("ann", from: "127.0.0.6", expected: "454 4.7.0").Dispose();

        LogIn("bob", from: "127.0.0.6").Dispose();
        LogIn("ann", from: "127.0.0.2").Dispose();
    }

    [Fact]
    public void A_login_may_send_only_so_much_in_an_hour()
    {
        StartFor(["ann", "bob"], "--max-login-recipients=3");
        using Dialogue first = LogIn("ann"), second = LogIn(Ann), other = LogIn("bob");

        first.Begin(Ann, "ann", "bob").Data(Personal);
        second.Begin(Ann, "bob").Data(Personal);
        second.Say($"MAIL FROM:<{Ann}>");
        Assert.StartsWith("450 4.7.1", second.Say("RCPT TO:<bob>"));
        Assert.StartsWith("250", other.Begin("bob", "ann").Data(Personal));
    }

    [Fact]
    public void The_slips_of_printers_are_taken()
    {
        string[] senders =
        [
            "MAIL FROM:\"Scan <1>\" <a@far.test>", "MAIL FROM:< a@far.test >", "mail from : <a@far.test>SIZE=10",
            " MAIL\tFROM: a@far.test\tRET=HDRS", "MAIL FROM:<<a@far.test>>", "MAIL FROM:<The Scanner <a@far.test>>",
        ];
        Start();
        using var client = new Dialogue(Port);
        client.Hear();

        Assert.All(senders, line => Assert.Equal(
            ["250", "250", "354", "250", "250"],
            new[] { line, "RCPT TO: Ann <ann@example.org.> NOTIFY=NEVER", "DATA ", "Subject: x\r\n\r\n.", "HELO" }
                .Select(each => client.Say(each)[..3])));
        Assert.All(Inbox("ann"), text => Assert.StartsWith("Return-Path: <a@far.test>\n", text));
    }

    [Theory]
    [InlineData("\n", "Subject: x\n\nscan\n.\nQUIT\n", "554 5.5.2 Lines must end in CRLF")]
    [InlineData("\r\n", "Subject: x\n\nscan\n.\r\n", "554 5.5.2 Lines must end in CRLF")]
    [InlineData("\n", "Subject: x\r\n\r\nscan\r\n.\r\n", "250")]
    public void A_client_whose_message_ends_in_LF_is_told_why_it_is_refused(string end, string data, string reply)
    {
        Start();
        using var client = Connect();

        client.Write($"MAIL FROM:<>{end}RCPT TO:<ann>{end}DATA{end}");
        Assert.Equal(["250", "250", "354"], Enumerable.Range(0, 3).Select(_ => client.Hear()[..3]));
        client.Write(data);
        Assert.StartsWith(reply, client.Hear());
        Assert.Equal(reply == "250" ? 1 : 0, Inbox("ann").Length);
    }

    // With one round of hashing, where --set-password would have each login take a third of a second.
    private void StartFor(string[] users, params string[] options)
    {
        var hash = System.Security.Cryptography.Rfc2898DeriveBytes.Pbkdf2("secret", "salt"u8, 1, new("SHA256"), 32);
        Home.Write("etc/passwords", "# hato-passwords 1\n"
            + string.Concat(users.Select(user => $"{user}:pbkdf2-sha256:1:c2FsdA==:{Convert.ToBase64String(hash)}\n")));
        Start([.. MakeCertificate(), $"--submissions-port={submissionPort}", .. options]);
    }

    private Dialogue LogIn(string name, string password = "secret", string from = "127.0.0.9", string expected = "235")
    {
        var client = new Dialogue(submissionPort, from);
        client.Handshake();
        var secret = Convert.ToBase64String(Encoding.UTF8.GetBytes($"\0{name}\0{password}"));
        Assert.StartsWith(expected, client.Greeted().Say($"AUTH PLAIN {secret}"));
        return client;
    }
}
