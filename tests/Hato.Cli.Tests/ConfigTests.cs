using System.Text;

namespace Hato.Cli.Tests;

public class ConfigTests : BinaryTest
{
    public ConfigTests() => Home.Write("in.mbox", Mailbox);

    [Theory]
    [InlineData(
        "((mail-dir \"a\")\n (mail-dri \"b\"))", "config:2:3: unknown key \"mail-dri\"; did you mean \"mail-dir\"?")]
    [InlineData(
        "((sources\n (school (protocol pop3)\n  (pasword \"hunter2\"))))",
        "config:3:4: unknown key \"pasword\" in source \"school\"; did you mean \"password\"?")]
    [InlineData("((colour red))", "unknown key \"colour\"; the keys are auto, sources,")]
    [InlineData("((default-format babyl))", "config:1:18: default-format is one of maildir, mbox, mh, not babyl")]
    [InlineData("((mail-dir Mail))", "config:1:12: mail-dir takes a string")]
    [InlineData("(mail-dir \"a\")", "config:1:2: expected (key value)")]
    [InlineData("((interval 1)) ((debug? #t))", "config:1:16: a config file holds one list")]
    [InlineData("((interval 0))", "config:1:12: interval takes a whole number from 1")]
    [InlineData("((interval 1) (interval 2))", "config:1:16: \"interval\" is set twice")]
    [InlineData("((debug? yes))", "config:1:10: debug? takes #t or #f")]
    [InlineData(
        "((auto wrok) (sources (work (protocol null))))",
        "config:1:8: the config has no source \"wrok\"; did you mean \"work\"?")]
    [InlineData("((sources (a (protocol alias) (alias a))))", "the source \"a\" is an alias of itself")]
    [InlineData("((sources (a (host \"h\"))))", "config:1:12: a protocol is needed in source \"a\"")]
    [InlineData("((sources (a (protocol imap))))", "config:1:12: (host \"...\") is needed in source \"a\"")]
    [InlineData(
        "((sources (a (protocol pop3) (host h) (mailboxes x))))", "\"mailboxes\" means nothing in source \"a\"")]
    [InlineData(
        "((sources (a (protocol pop3) (host h) (password hunter2))))", "password takes a string in double quotes")]
    [InlineData("((sources (a (protocol pop3) (host h) (password #hunter2))))", "a password goes in double quotes")]
    [InlineData("((sources (a (protocol pop3) (host h) \"hunter2\")))", "expected (key value) in source \"a\"")]
    [InlineData("((destination \"imap://u:hunter2@h/\"))", "config:1:15: a password in the URL")]
    [InlineData("((filter (larger \"much\")))", "config:1:10: larger takes a size")]
    [InlineData("((smtp-host (protocol null)))", "smtp-host must be an SMTP or LMTP server")]
    public void A_mistake_is_named_with_its_place_and_never_shows_a_password(string config, string message)
    {
        WriteConfig(config);

        var outcome = Fetch("in.mbox", "out");

        AssertRefused(outcome, message);
        Assert.DoesNotContain("hunter2", outcome.Errors);
    }

    [Fact]
    public void A_password_that_others_can_read_is_refused_with_the_command_that_mends_it()
    {
        var path = Home.Write("it's mine", "((sources (a (protocol pop3) (host h) (password \"hunter2\"))))");
        Run("chmod", "640", path).Succeeded();

        var refusal = Fetch("-c", path, "in.mbox", "out");
        AssertRefused(refusal, "it holds a password, and others can read it; run: chmod 600 ");

        Run("sh", "-c", refusal.Errors.Split("run: ")[1]).Succeeded();
        Fetch($"--config={path}", "in.mbox", "out").Succeeded();
    }

    [Theory]
    [InlineData("\"mbox:out\"")]
    [InlineData("box")]
    [InlineData("\":box\"")]
    [InlineData("(protocol mbox) (file \"out\")")]
    [InlineData("((protocol . mbox) (path . \"~/out\"))")]
    public void The_default_destination_serves_when_there_is_no_filter(string destination)
    {
        WriteConfig($"((destination {destination}) (sources (box (protocol mbox) (file \"out\"))))");

        Fetch("in.mbox").Succeeded();
        Assert.Equal(Mailbox, Home.Read("out"));

        Home.Write(".hato/filter", "\"mine\"");
        Assert.StartsWith("  2  mine\n", Fetch("in.mbox").Succeeded());
    }

    [Fact]
    public void Each_source_has_its_own_tests_deletion_and_destination()
    {
        WriteMaildir("b", Letters(4));
        WriteConfig("""
            ((auto a b gone) (remove (Subject "letter 4"))
             (sources
              (gone (protocol file) (file "missing"))
              (a (protocol mbox) (file "in.mbox") (delete #t) (filter (List-Id "TALK") seen) (destination "lists/"))
              (b (protocol maildir) (file "b")
                 (filter (or (Subject "1") (not (header "Subject" "3"))) (smaller 5000)))))
            """);

        var outcome = Fetch();

        Assert.Equal(
            (1, $"hato-fetch: {Home["missing"]}: No such file or directory\n"), (outcome.Status, outcome.Errors));
        Assert.Equal(
            [[Personal], [FromList], Letters(2), Letters(4)],
            [Stored("in.mbox"), Stored("lists"), Stored("spool"), Stored("b")]);
    }

    [Fact]
    public void What_the_top_says_about_deleting_and_choosing_is_not_for_a_command_lines_own_sources()
    {
        WriteConfig("((delete? #t) (filter (Subject \"news\")))");

        Fetch("in.mbox", "mbox:out").Succeeded();

        Assert.Equal([Mailbox, Mailbox], [Home.Read("in.mbox"), Home.Read("out")]);
    }

    [Fact]
    public void Debugging_logs_each_step_and_no_secret_and_mail_can_be_left_unseen()
    {
        using var dovecot = new Dovecot(Home);
        dovecot.Append("u", "INBOX", Personal);
        WriteConfig("((debug? #t) (no-flag-seen? #t))");

        var errors = Fetch(dovecot.Url("u"), "out").Errors;

        Assert.Matches(@"^\[[-0-9]+ [:0-9]+\] \[debug\] polling imap://u@", errors);
        Assert.DoesNotContain("secret", errors);
        Assert.Contains("* SEARCH 1\n", dovecot.Imap("u", "EXAMINE INBOX", "SEARCH UNSEEN"));
    }

    [Theory]
    [InlineData("machine 127.0.0.1 login u password secret", "u@")]
    [InlineData(
        "# mine\r\nmachine other password x\r\nmachine 127.0.0.1\r\n\tlogin u\r\n\tpassword \"sec\\ret\"\r\n", "")]
    [InlineData(
        "machine 127.0.0.1 login v password #x\nmacdef init\npassword y\n\ndefault login u password secret", "u@")]
    public void Netrc_gives_the_password_and_if_need_be_the_user(string netrc, string user)
    {
        using var dovecot = new Dovecot(Home);
        dovecot.Append("u", "INBOX", Personal);
        Home.Write(".netrc", [.. Encoding.UTF8.Preamble, .. Encoding.UTF8.GetBytes(netrc)]);
        Password = null;

        Assert.Equal(Personal, Fetch($"imap://{user}127.0.0.1:{dovecot.Port}", "-").Succeeded());
    }
}
