using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;

namespace Hato.Cli.Tests;

/// <summary>
/// The commands and the kind of config that Hato has always documented, with loopback for their servers.
/// </summary>
public class ManualTests : BinaryTest
{
    [Fact]
    public void Convert_from_mbox_to_maildir()
    {
        Home.Write("foo", Mailbox);

        Fetch("mbox:foo", "maildir:bar").Succeeded();

        Assert.Equal([Personal, FromList], Home.Maildir("bar"));
    }

    [Fact]
    public void Move_from_POP_to_IMAP()
    {
        using var dovecot = new Dovecot(Home);
        dovecot.Append("me", "INBOX", Letters(3));

        Fetch("--ca-file=cert.pem", dovecot.Pop("me"), $"imaps://you@localhost:{dovecot.Port + 1}").Succeeded();

        Assert.Equal(Letters(3), dovecot.Messages("you"));
    }

    [Fact]
    public void Fetch_one_message_by_its_id_to_standard_output()
    {
        using var dovecot = new Dovecot(Home);
        dovecot.Append("me", "INBOX", Letters(12));

        var outcome = Fetch(
            "--ca-file=cert.pem",
            "-f",
            "Message-Id=<letter1@example.org>",
            $"imaps://me@localhost:{dovecot.Port + 1}",
            "-");

        Assert.Equal(Letters(1)[0], outcome.Succeeded());
    }

    [Fact]
    public void Encapsulate_a_commands_output_in_a_message()
    {
        var parts = Fetch("pipe:uname%20-a", "-").Succeeded().Split("\n\n");

        Assert.Matches(
            @"\AMessage-Id: <\S+@\S+>\nFrom: (\S+@\S+)\nTo: \1\nSubject: output of uname -a\nDate: .* 20\d\d .*\n"
            + @"Mime-Version: 1.0\nContent-Type: text/plain\z",
            parts[0]);
        Assert.Equal(Run("uname", "-a").Output, parts[1]);
    }

    [Fact]
    public void Split_a_mailbox_in_two()
    {
        const string chicken = "List-Id: <Chicken-Users.nongnu.org>\nSubject: eggs\n\nbody\n";
        Home.Write("Mail/inbox", MboxOf([Personal, chicken, FromList, chicken]));

        Fetch("--delete", "-f", "List-Id=chicken-users", "~/Mail/inbox", "~/Mail/chicken").Succeeded();

        Assert.Equal(Mailbox, Home.Read("Mail/inbox"));
        Assert.Equal([chicken, chicken], Stored("Mail/chicken"));
    }

    [Theory]
    [InlineData("*", "INBOX|Chicken|[Gmail]/All Mail|[Gmail]/Spam")]
    [InlineData("%25", "INBOX|Chicken")]
    public void List_the_mailboxes_of_a_user_whose_name_is_an_address(string pattern, string names)
    {
        using var dovecot = LikeGmail();
        var account = $"imaps://me@gmail.com@localhost:{dovecot.Port + 1}/";

        var lines = Fetch("--ca-file=cert.pem", "-n", account + pattern).Succeeded().TrimEnd().Split('\n');

        Assert.Equal(names.Split('|').Select(name => $"{account}{name} (1 message) -> {Home["spool"]} (new)"), lines);
    }

    [Fact]
    public void The_sample_config_fetches_its_auto_sources_and_expires_old_mail()
    {
        const string old = "Date: Thu, 22 Aug 2002 12:36:23 +0000\nSubject: old\n\nbody\n";
        var recent = $"Date: {DateTime.UtcNow.AddDays(-27):R}\nSubject: recent\n\nbody\n";
        using var dovecot = LikeGmail();
        dovecot.Append(Environment.UserName, "INBOX", old, recent);
        dovecot.Append("me", "INBOX", Personal);
        var fingerprint = X509CertificateLoader.LoadCertificateFromFile(Home["cert.pem"]).GetCertHashString(
            HashAlgorithmName.SHA256);
        WriteConfig($"""
            ;; -*- scheme -*-

            ((auto gmail school)
             (default-format maildir)
             (interval 300)
             (sources
              (gmail
               (protocol imaps)
               (host "localhost") (port {dovecot.Port + 1}) (fingerprint "{fingerprint}")
               (username "me@gmail.com")
               (password "secret")
               (mailboxes "%" (except "[Gmail]*"))
               )
              (school
               (protocol pop3)
               (host "localhost") (port {dovecot.Port + 2})
               (password "secret")
               (delete-after 28)
               (interval 3600)
               )
              (old-work ; only when named
               (protocol pop3)
               (host "localhost") (port {dovecot.Port + 2})
               (username "me"))
              ))
            """);
        Home.Write(".hato/filter", "\"all\"");

        Password = null;
        Fetch().Succeeded();
        Assert.Equal(
            [Letters(1, name: "INBOX")[0], Letters(1, name: "Chicken")[0], old, recent], Home.Maildir("Mail/all"));
        Assert.Equal([recent], dovecot.Messages(Environment.UserName));

        Password = "secret";
        Assert.Contains(
            "1 message delivered, 3 already there", Fetch(":gmail", "alias:school", ":old-work", "hato:").Succeeded());
    }

    private Dovecot LikeGmail()
    {
        var dovecot = new Dovecot(Home);
        dovecot.Imap("me@gmail.com", "CREATE Chicken", "CREATE \"[Gmail]/All Mail\"", "CREATE \"[Gmail]/Spam\"");
        foreach (var name in new[] { "INBOX", "Chicken", "[Gmail]/All Mail", "[Gmail]/Spam" })
            dovecot.Append("me@gmail.com", name, Letters(1, name: name));
        return dovecot;
    }
}
