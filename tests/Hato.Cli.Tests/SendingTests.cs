using System.Net;

namespace Hato.Cli.Tests;

public sealed class SendingTests : BinaryTest
{
    private static readonly string[] Three = Letters(3);

    private readonly SmtpSink sink = new();

    public SendingTests() => WriteConfig($"((smtp-host \"127.0.0.1\") (smtp-port {sink.Port}))");

    protected override void Release() => sink.Dispose();

    [Theory]
    [InlineData("smtp:ann", "ann@localhost")]
    [InlineData("ann@LOCALHOST", "ann@LOCALHOST")]
    [InlineData("smtp:", "USER@localhost")]
    [InlineData("--allow-relay ann@example.org", "ann@example.org")]
    [InlineData("--allow-relay smtp:ann@example.org", "ann@example.org")]
    public void Mail_goes_to_the_smtp_host_once_and_unchanged(string destination, string recipient)
    {
        string[] letters = [.. Three, "Subject: \u00FF\n\n.\n..\nbare\rreturn\n"];
        WriteMaildir("in", letters);

        for (var run = 0; run < 2; run++)
            Fetch(["in", .. destination.Split(' ')]).Succeeded();

        var user = Environment.UserName;
        Assert.Equal(
            letters.Select(text => new Envelope($"{user}@{Dns.GetHostName()}", recipient.Replace("USER", user), text)),
            sink.Received);
    }

    [Fact]
    public void A_dot_after_a_bare_return_cannot_end_the_data()
    {
        Fetch(WriteMaildir("in", "Subject: a\n\nfirst\r.\r\nMAIL FROM:<x>"), "smtp:ann").Succeeded();

        Assert.Equal(["Subject: a\n\nfirst\n.\nMAIL FROM:<x>\n"], sink.Texts);
    }

    [Theory]
    [InlineData("550 no thanks", "refused it: 550 no thanks", 2)]
    [InlineData("451 later", "refused it: 451 later", 2)]
    [InlineData(null, "the server hung up", 3)]
    public void A_message_that_is_not_acknowledged_stays_at_its_source(string answer, string reason, int arrived)
    {
        sink.Answer = envelope => envelope.Text == Three[1] ? answer : "250 taken";

        var outcome = Fetch("--delete", WriteMaildir("in", Three), "smtp:ann");

        Assert.Contains(reason, outcome.Errors);
        Assert.Equal((1, arrived), (outcome.Status, sink.Texts.Length));
        Assert.Equal([Three[1]], Stored("in"));
    }

    [Fact]
    public void A_filter_forwards_and_what_it_cannot_goes_to_the_default_folder()
    {
        Home.Write(".hato/filter", """(if (header "List-Id") "bob@example.org" '("ann@localhost" "kept"))""");
        Home.Write("in", Mailbox);

        var outcome = Fetch("in");
        Assert.Contains("cannot forward to bob@example.org: it is not an address of this machine", outcome.Errors);
        Assert.Equal(1, outcome.Status);
        Assert.Equal([[Personal], [Personal], [FromList]], [sink.Texts, Stored("Mail/kept"), Stored("spool")]);

        Assert.Contains("1  bob@example.org", Fetch("--all", "--allow-relay", "-f", "List-Id", "in").Succeeded());
        Assert.Equal(("bob@example.org", FromList), (sink.Received[1].To, sink.Received[1].Text));
    }

    [Theory]
    [InlineData("plain")]
    [InlineData("login")]
    public void A_smart_host_is_logged_in_to(string mechanism)
    {
        using var dovecot = new Dovecot(Home, $"auth_mechanisms = {mechanism}");
        using var relay = new SmtpSink(dovecot.RelayPort);
        WriteConfig($"""
            ((ca-file "cert.pem")
             (smtp-host (protocol smtp) (host "localhost") (port {dovecot.Port + 5})
                        (username "me@example.org") (password-command "echo secret")))
            """);
        Password = null;

        Fetch("--allow-relay", WriteMaildir("in", Personal), "ann@example.net").Succeeded();

        var sent = Assert.Single(relay.Received);
        Assert.Equal(("me@example.org", "ann@example.net"), (sent.From, sent.To));
        Assert.EndsWith(Personal, sent.Text);
    }

    [Theory]
    [InlineData("lmtp://127.0.0.1:PORT/ann")]
    [InlineData("lmtp://ann@127.0.0.1:PORT")]
    [InlineData("lmtp:ann@SOCKET")]
    public void LMTP_delivers_with_the_original_sender(string destination)
    {
        using var dovecot = new Dovecot(Home);
        Home.Write("in", Mailbox);

        Fetch("in", destination.Replace("PORT", $"{dovecot.Port + 4}").Replace("SOCKET", Home["run/lmtp"])).Succeeded();

        Assert.All(dovecot.Messages("ann"), text => Assert.StartsWith("Return-Path: <ann@example.org>\n", text));
        Assert.Collection(
            dovecot.Messages("ann"), text => Assert.EndsWith(Personal, text), text => Assert.EndsWith(FromList, text));
    }
}
