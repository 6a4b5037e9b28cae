using System.Net;
using System.Net.Sockets;

namespace Hato.Cli.Tests;

public class ImapTests : BinaryTest
{
    private static readonly DateTime August = new(2002, 8, 22, 12, 36, 23, DateTimeKind.Utc);

    public ImapTests()
    {
        File.SetLastWriteTimeUtc(Home.Write("mail/me@example.org/new/1.one", Personal), August);
        File.SetLastWriteTimeUtc(Home.Write("mail/me@example.org/cur/2.two:2,DFRS", FromList), August);
    }

    [Fact]
    public void A_mailbox_arrives_with_its_flags_and_dates_and_stays_as_it_was()
    {
        using var dovecot = new Dovecot(Home);

        WithPassword("secret", dovecot.Url("me@example.org"), "first/").Succeeded();
        WithPassword("secret", dovecot.Url("me%40example.org", "inbox"), "second/").Succeeded();

        Assert.Equal([Personal, FromList], Home.Maildir("second"));
        Assert.Single(Directory.GetFiles(Home["second/new"]));
        Assert.EndsWith(":2,DFRS", Assert.Single(Directory.GetFiles(Home["second/cur"])));
        Assert.All(Scratch.MaildirFiles(Home["second"]), file => Assert.Equal(August, File.GetLastWriteTimeUtc(file)));
    }

    [Fact]
    public void Odd_messages_come_from_a_mailbox_named_in_any_script()
    {
        string[] texts =
        [
            "", "no header\n", "Subject: \u00FF\n\nbare\rreturn\n.\n",
            $"Subject: large\n\n{new string('\n', 5_000_000)}",
        ];
        foreach (var (index, text) in texts.Index())
            Home.Write($"mail/u/.Lists.Caf&AOk-/cur/{index + 1}.message:2,", text);
        Array.ForEach(["new", "tmp"], part => Directory.CreateDirectory(Home[$"mail/u/.Lists.Caf&AOk-/{part}"]));
        using var dovecot = new Dovecot(Home);

        WithPassword("secret", dovecot.Url("u", "Lists/Café"), dovecot.Url("empty"), "out/").Succeeded();

        Assert.Equal(texts, Home.Maildir("out"));
    }

    [Fact]
    public void A_filter_sees_headers_in_legacy_charsets()
    {
        Home.Write("mail/u/cur/1.message:2,", "Subject: =?gb2312?B?xOO6ww==?= =?koi8-r?q?=C4=C1?=\n\n");
        Home.Write("filter.scm", "(Subject)");
        using var dovecot = new Dovecot(Home);

        Assert.StartsWith("  1  你好да\n", WithPassword("secret", dovecot.Url("u"), "hato:filter.scm").Succeeded());
    }

    [Theory]
    [InlineData("wrong-one", "", "the server refused the user name or password")]
    [InlineData("secret", "Nowhere", "/Nowhere: there is no such mailbox")]
    [InlineData(null, "", "no password: set HATO_PASSWORD")]
    public void A_refusal_is_one_clear_line_and_nothing_is_created(string password, string mailbox, string message)
    {
        using var dovecot = new Dovecot(Home);

        var outcome = WithPassword(password, dovecot.Url("u", mailbox), "out/");

        AssertRefused(outcome, message);
        Assert.DoesNotContain("wrong-one", outcome.Errors);
        Assert.False(Home.Has("out"));
    }

    [Fact]
    public void A_server_that_is_not_listening_is_named()
    {
        using var reserved = new Socket(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp);
        reserved.Bind(new IPEndPoint(IPAddress.Loopback, 0));
        var url = $"imap://u@{reserved.LocalEndPoint}/";

        AssertRefused(WithPassword("secret", url, "out/"), $"{url}INBOX: cannot connect");
    }

    [Fact]
    public void TLS_needs_a_certificate_that_is_trusted()
    {
        using var dovecot = new Dovecot(Home);
        var command = AtHome(Binary, "fetch", $"imaps://me@example.org@127.0.0.1:{dovecot.Port + 1}/", "out/");
        command.Environment["HATO_PASSWORD"] = "secret";
        AssertRefused(Shell.Run(command), "TLS failed");

        command.Environment["SSL_CERT_FILE"] = Home["cert.pem"];
        Shell.Run(command).Succeeded();

        Assert.Equal([Personal, FromList], Home.Maildir("out"));
    }

    [Fact]
    public void At_a_terminal_the_password_is_asked_for_and_not_shown()
    {
        using var dovecot = new Dovecot(Home);

        var shown = OnTerminal(
            $"{Binary} fetch {dovecot.Url("me@example.org")} out/",
            "Password for me@example.org@127.0.0.1: ",
            "secrex\x7Ft");

        Assert.Contains("2 messages delivered", shown);
        Assert.DoesNotContain("secre", shown);
    }

    private Outcome WithPassword(string password, params string[] arguments)
    {
        var command = AtHome(Binary, ["fetch", .. arguments]);
        command.Environment["HATO_PASSWORD"] = password;
        return Shell.Run(command);
    }
}
