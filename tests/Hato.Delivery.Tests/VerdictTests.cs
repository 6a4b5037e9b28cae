using System.Text.RegularExpressions;
using Hato.Configuration;
using Hato.Delivery.Destinations;
using Hato.Delivery.Folders;
using Hato.Mail.Stores;

namespace Hato.Delivery.Tests;

public class VerdictTests : FilterTest
{
    [Theory]
    [InlineData("\"work\"", "work")]
    [InlineData("'(\"a\" \"lists/b\" \"a/\" \"./a\")", "a lists/b")]
    [InlineData("(list #f \"a\")", "a inbox")]
    [InlineData("#f", "inbox")]
    [InlineData("(if #f #f)", "inbox")]
    [InlineData("'()", "inbox")]
    [InlineData("", "inbox")]
    [InlineData("(default-folder)", "inbox")]
    [InlineData("(for-each (lambda (x) (return x)) '(\"early\")) \"late\"", "early")]
    [InlineData("(return) \"late\"", "inbox")]
    [InlineData("(refuse \"no\") \"late\"", "refused")]
    [InlineData("(reject)", "refused")]
    [InlineData("\"Café ☕\"", "Café ☕")]
    public void The_result_names_the_folders(string filter, string folders)
    {
        var delivery = Deliver(filter, Plain)[0];

        Assert.Equal((folders, null), (string.Join(' ', delivery.Folders), delivery.Diversion));
        Assert.All(delivery.Folders, folder => Assert.Equal([Plain], Home.Maildir($"Mail/{folder}")));
    }

    [Fact]
    public void Only_discard_drops_a_message_and_the_log_says_so()
    {
        var delivery = Deliver("(guard (e (#t \"caught\")) (discard \"dull\")) \"late\"", Plain)[0];

        Assert.True(delivery.IsDiscarded);
        Assert.False(Home.Has("Mail"));
        Assert.EndsWith("[notice] discarded message <1@example.org>: dull\n", Log);
    }

    [Theory]
    [InlineData("\n  (car (Subject))", "filter.scm:2:3: car: expected a pair, got \"hello\"")]
    [InlineData("(is-spamm?)", "filter.scm:1:2: unbound variable: is-spamm?")]
    [InlineData("(raise 'odd)", "filter.scm:1:1: uncaught raise of odd")]
    [InlineData("(define (f) (cons 1 (f)))\n(f)", "filter.scm:1:1: needed more than the memory limit")]
    [InlineData("(do () (#f) (display \"flood flood flood flood \"))", "filter.scm:1:13: printed more than the limit")]
    [InlineData("(guard (e (#t \"x\")) (open-output-file \"made\"))", "filter.scm:1:21: not allowed here")]
    [InlineData("(call-with-input-file \"filter.scm\" read)", "filter.scm:1:1: not allowed here")]
    [InlineData(
        "(do ((i 0 (+ i 1))) (#f) (db-set! (open-db \"d\") (number->string i) (make-string 999)))",
        "may write 1,048,576")]
    [InlineData("42", "filter.scm: the result should be a string or a list of strings, not 42")]
    [InlineData("'(\"a\" b)", "not (\"a\" b)")]
    [InlineData("\"bob@example.org\"", "cannot forward to bob@example.org")]
    public void A_failing_filter_delivers_to_the_default_folder_and_logs_why(string filter, string reason) =>
        AssertDiverted(Deliver(filter, Plain)[0], reason);

    [Theory]
    [InlineData("\n(let loop () (loop))", "filter.scm:2:1: ran past the time limit of 0.2 s")]
    [InlineData("(string-match \"(a+)+b\" (make-string 99 #\\a))", "filter.scm:1:1: ran past the time limit of 0.2 s")]
    public void A_filter_that_never_ends_is_stopped(string filter, string reason) =>
        AssertDiverted(Load(filter, seconds: 0.2).Deliver([ToMessage(Plain)], DeliveryJournal.None)[0], reason);

    [Theory]
    [InlineData("../outside")]
    [InlineData("a/../../outside")]
    [InlineData("~/outside")]
    [InlineData("~root/outside")]
    [InlineData("HOME/outside")]
    [InlineData("HOME/Mail/../outside")]
    [InlineData("")]
    [InlineData(".")]
    [InlineData("inbox/cur")]
    [InlineData("inbox.lock")]
    [InlineData("=?utf-8?q?a=1B[2J?=")]
    [InlineData("=?utf-8?q?a=00?=")]
    public void A_name_from_a_message_cannot_lead_outside_the_mail_directory(string subject)
    {
        var delivery = Deliver(
            "(string-append (Subject) (substring \"/\" 0 0))", $"Subject: {subject.Replace("HOME", Home.Root)}\n\n")[0];

        Assert.Equal(["inbox"], delivery.Folders);
        Assert.Equal(
            [".hato", "Mail", "filter.scm"],
            Directory.GetFileSystemEntries(Home.Root).Select(Path.GetFileName).Order(StringComparer.Ordinal));
        Assert.Matches(@"^[^\p{Cc}]*cannot file into[^\p{Cc}]*\n\z", Log);
    }

    [Fact]
    public void A_path_that_the_filter_spells_out_may_be_anywhere()
    {
        var folders = Sort(
            $"(list \"{Home["absolute"]}\" (string-append \"~/archive/\" (Subject)))", Plain, "Subject: ../up\n\n");

        Assert.Equal([$"{Home["absolute"]} {Home["archive/hello"]}", $"{Home["absolute"]} inbox"], folders);
    }

    [Fact]
    public void A_folder_that_is_not_mail_is_left_alone()
    {
        Home.Write("Mail/notes", "my notes\n");

        AssertDiverted(Deliver("\"notes\"", Plain)[0], "Mail/notes: not mail");
        Assert.Equal("my notes\n", Home.Read("Mail/notes"));
    }

    [Theory]
    [InlineData("\"broken\"")]
    [InlineData("'(\"broken\" #f)")]
    public void A_folder_that_fails_on_writing_gives_one_copy_to_the_default(string filter)
    {
        BreakMaildir("broken");

        AssertDiverted(Deliver(filter, Plain)[0], "Mail/broken/tmp: Not a directory");
    }

    [Theory]
    [InlineData("#f")]
    [InlineData("\"broken\"")]
    [InlineData("'(\"good\" \"broken\")")]
    public void A_message_fails_when_the_default_folder_fails_too(string filter)
    {
        BreakMaildir("broken");
        BreakMaildir("inbox");

        Assert.EndsWith("Mail/inbox/tmp: Not a directory", Deliver(filter, Plain)[0].Failure);
    }

    [Fact]
    public void A_names_ending_chooses_a_new_folders_format()
    {
        Home.Write("Mail/old", "");

        Sort("'(\"plain\" \"mh/.\" \"old/\")", Plain);

        Assert.Equal(
            [FolderFormat.Maildir, FolderFormat.Mh, FolderFormat.Mbox],
            new[] { "plain", "mh", "old" }.Select(name => LocalStores.OpenDestination(Home[$"Mail/{name}"]).Format));
    }

    [Fact]
    public void What_a_filter_prints_is_logged_a_line_at_a_time_with_no_escapes()
    {
        Sort("(print \"one\") (display (Subject))", "Subject: =?utf-8?q?two=0A[error]_forged=1B[2J?=\n\n");

        Assert.Equal(
            "[info] one\n[info] two [error] forged\\x1b;[2J\n",
            Regex.Replace(Log, @"\[\d{4}-\d\d-\d\d \d\d:\d\d:\d\d\] ", ""));
    }

    [Fact]
    public void Mail_flows_when_the_log_cannot_be_written()
    {
        Home.Write(".hato", "");
        var destination = Load("(print 1) \"a\"");

        Assert.Equal(["a"], destination.Deliver([ToMessage(Plain)], DeliveryJournal.None)[0].Folders);
        Assert.Single(destination.Warnings);
    }

    [Theory]
    [InlineData("chosen", "~/Post", "spool", "Post/chosen")]
    [InlineData("~/chosen", null, "spool", "chosen")]
    [InlineData(null, "~/Post", "spool", "Post/inbox")]
    [InlineData(null, null, "spool", "spool")]
    [InlineData(null, null, null, "system")]
    public void The_default_folder_is_the_first_that_applies(
        string configured, string mailDirectory, string spool, string expected)
    {
        var settings = new MailSettings
        {
            Home = Home.Root,
            DefaultFolder = configured,
            MailDirectory = mailDirectory,
            Spool = spool is null ? null : Home[spool],
            SystemSpool = Home.Write("system", ""),
        };

        Assert.Equal(Home[expected], new MailDirectory(settings).DefaultFolder);
    }

    [Fact]
    public void A_system_spool_that_is_not_there_is_passed_over() => Assert.Equal(
        Home["Mail/inbox"],
        new MailDirectory(new MailSettings { Home = Home.Root, SystemSpool = Home["system"] }).DefaultFolder);

    private void BreakMaildir(string name)
    {
        Directory.CreateDirectory(Home[$"Mail/{name}/cur"]);
        Home.Write($"Mail/{name}/tmp", "");
    }

    private void AssertDiverted(DeliveryResult delivery, string reason)
    {
        Assert.Null(delivery.Failure);
        Assert.Contains(reason, delivery.Diversion);
        Assert.Contains(reason, Log);
        Assert.Equal([Plain], Home.Maildir("Mail/inbox"));
    }
}
