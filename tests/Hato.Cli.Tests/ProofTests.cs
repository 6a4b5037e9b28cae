namespace Hato.Cli.Tests;

/// <summary>Nothing is deleted on history's word, and nothing is copied twice for want of it.</summary>
public class ProofTests : BinaryTest
{
    private const string NoDuplicates = "(cond ((is-duplicate?) (discard)) (else #f))";

    private static readonly string[] Three = Letters(3);

    [Theory]
    [InlineData(NoDuplicates)]
    [InlineData("# Sieve filter\nrequire \"duplicate\"; if duplicate { discard; }")]
    public void A_message_is_no_duplicate_of_itself_nor_of_a_copy_in_another_mail_directory(string filter)
    {
        Home.Write("filter", filter);
        Home.Write("in", MboxOf(Three));
        Sort("in", "trial");
        Run("rm", "-r", "trial").Succeeded();
        Sort("in");
        Run("rm", "-r", "Mail/inbox").Succeeded();

        Sort("in", "Mail", "--delete");
        Sort("Mail/inbox", "Mail", "--delete");

        Assert.Equal([[], Three], [Stored("in"), Stored("Mail/inbox")]);
    }

    [Fact]
    public void A_duplicate_stays_one_when_its_original_is_matched_in_a_mail_directory_that_has_moved()
    {
        Home.Write("filter", NoDuplicates);
        Home.Write("in", MboxOf([Three[0], $"{Three[0]}by way of a list\n"]));
        Sort("in");
        Directory.Move(Home["Mail"], Home["Post"]);

        Sort("in", "Post");

        Assert.Equal(Three[..1], Stored("Post/inbox"));
    }

    [Fact]
    public void Verifying_a_filter_looks_in_the_folders_that_it_names_outside_the_mail_directory()
    {
        Home.Write("filter", "(string-append \"~/archive/\" \"all\")");
        Home.Write("in", MboxOf(Three));
        Sort("in");

        Assert.Contains("0 missing", Fetch("--verify", "in", "hato:filter").Succeeded());
    }

    [Fact]
    public void A_message_with_a_nul_is_known_again_on_a_server_that_serves_it_as_another_byte()
    {
        Home.Write("a.eml", $"{Three[0]}a\0b\n");
        using var dovecot = new Dovecot(Home);
        Fetch("a.eml", dovecot.Url("u")).Succeeded();
        Directory.Delete(Home[".hato"], recursive: true);

        Fetch("a.eml", dovecot.Url("u")).Succeeded();

        Assert.Single(dovecot.Messages("u"));
    }

    [Theory]
    [InlineData("in")]
    [InlineData("Mail/inbox")]
    public void Another_message_with_its_id_is_still_a_duplicate(string source)
    {
        Home.Write("filter", NoDuplicates);
        WriteMaildir(source, Three[0], Three[0], Three[1]);
        Sort(source, "Mail", "--delete");
        Home.Write($"{source}/new/2000.later", $"Received: by way of a list\n{Three[1]}");

        Assert.Contains("1 discarded", Sort(source, "Mail", "--delete"));
        Assert.Equal(Three[..2], Stored("Mail/inbox"));
    }

    [Theory]
    [InlineData("Mail/inbox", "", 1, 1)]
    [InlineData("in", "", 1, 1)]
    [InlineData("in", "Mail/inbox", 0, 1)]
    public void An_id_from_an_earlier_version_counts_but_takes_no_last_copy(
        string source, string holder, int left, int all)
    {
        Home.Restore("databases-1");
        Home.Write("filter", NoDuplicates);
        WriteMaildir(source, Fixtures.Letter(1));
        if (holder != "")
            WriteMaildir(holder, $"Received: earlier\n{Fixtures.Letter(1)}");

        Sort(source, "Mail", "--delete");

        Assert.Equal((left, all), (Stored("Mail/inbox").Count(Fixtures.Letter(1).Equals), Stored("Mail/inbox").Length));
    }

    [Theory]
    [InlineData("--delete")]
    [InlineData("--no-flag-seen")]
    public void What_an_earlier_filter_discarded_is_filed_once_it_is_mended(string option)
    {
        Home.Write(".hato/lib/rules.sld",
            "(define-library (rules) (import (scheme base)) (export wanted) (begin (define wanted #f)))");
        Home.Write("filter", "(import (rules)) (or wanted (discard))");
        Sort(WriteMaildir("in", Three));
        Home.Write(".hato/lib/rules.sld", Home.Read(".hato/lib/rules.sld").Replace("#f", "\"kept\""));

        Sort("in", "Mail", option);

        Assert.Equal(Three, Stored("Mail/kept"));
    }

    [Fact]
    public void Sorting_again_applies_new_rules_and_repeats_no_copy_or_forward()
    {
        using var sink = new SmtpSink();
        WriteConfig($"((smtp-host \"127.0.0.1:{sink.Port}\"))");
        WriteMaildir("Mail/inbox", Three);
        foreach (var rule in new[] { "#f", "#f ", "(and (equal? (Subject) \"letter 2\") \"two\")" })
        {
            Home.Write("filter", $"(list \"archive\" \"me@localhost\" {rule})");
            Sort("Mail/inbox", "Mail", "--delete");
        }

        Assert.Equal([[Three[0], Three[2]], [Three[1]], Three],
            [Stored("Mail/inbox"), Stored("Mail/two"), Stored("Mail/archive")]);
        Assert.Equal(3, sink.Texts.Length);
    }

    [Fact]
    public void A_copy_that_the_user_has_moved_within_the_mail_directory_is_proof_and_one_flagged_deleted_is_not()
    {
        Home.Write("filter", "#f");
        Sort(WriteMaildir("in", Three));
        var files = Scratch.MaildirFiles(Home["Mail/inbox"]).ToList();
        File.Move(files[0], Home[$"{WriteMaildir("Mail/read")}/cur/1:2,S"]);
        File.Move(files[1], Home["Mail/inbox/cur/2:2,T"]);

        Assert.Contains("1 message delivered, 2 already there, 3 deleted", Sort("in", "Mail", "--delete"));
    }

    [Theory]
    [InlineData("Mail/inbox")]
    [InlineData("hato:filter")]
    public void Delete_after_neither_deletes_nor_brings_back_what_has_lost_its_copy(string destination)
    {
        Home.Write("filter", "#f");
        Fetch("--mail-dir=Mail", WriteMaildir("in", Three), destination).Succeeded();
        File.Delete(Scratch.MaildirFiles(Home["Mail/inbox"]).First());

        AssertRefused(Fetch(
            "--mail-dir=Mail", "--delete-after=0", "in", destination), "1 message old enough to delete stayed", 0);
        Assert.Equal("", Fetch("--mail-dir=Mail", "--delete-after=0", "in", destination).Errors);
        Assert.Equal([Three[..1], Three[1..]], [Stored("in"), Stored("Mail/inbox")]);
    }

    [Fact]
    public void What_a_command_was_given_earlier_is_not_deleted_on_that_word()
    {
        Fetch(WriteMaildir("in", Three), "|cat >>piped").Succeeded();

        Assert.Contains(
            "not deleted: an earlier run gave it to a command", Fetch("--delete", "in", "|cat >>piped").Errors);
        Assert.Equal(Three, Stored("in"));
        Fetch("--delete-after=0", "in", "|cat >>piped").Succeeded();
        Assert.Equal([[], Three], [Stored("in"), Stored(".hato/trash")]);
        Assert.Equal(string.Concat(Three), Home.Read("piped"));
    }

    [Theory]
    [InlineData("imap", "tls")]
    [InlineData("pop", "tls")]
    [InlineData("imap", "mail/u")]
    [InlineData("mail/u", "imap")]
    public void One_mailbox_under_two_names_is_found_out_before_it_is_emptied(string from, string to)
    {
        WriteMaildir("mail/u", Three);
        using var dovecot = new Dovecot(Home);
        string Named(string how) => how switch
        {
            "imap" => dovecot.Url("u"),
            "pop" => dovecot.Pop("u"),
            "tls" => $"imaps://u@localhost:{dovecot.Port + 1}",
            _ => how,
        };

        var outcome = Fetch("--delete", "--ca-file=cert.pem", Named(from), Named(to));

        Assert.Contains("under another name, so nothing was deleted", outcome.Errors);
        Assert.Equal([Three, []], [[.. dovecot.Messages("u").Order()], Stored(".hato/trash")]);
    }

    [Theory]
    [InlineData("ln -s $PWD/in/new/* out/new/", "in")]
    [InlineData("mv in/new/* out/new/", "out/new/1000.message")]
    public void A_messages_own_file_is_no_copy_of_it(string setup, string source)
    {
        WriteMaildir("in", Three[0]);
        WriteMaildir("out");
        Run("sh", "-c", setup).Succeeded();

        Assert.Contains("1 message delivered, 1 deleted", Fetch("--delete", source, "out").Succeeded());
    }

    [Theory]
    [InlineData("X-TUID: abcdefghijkl\n")]
    [InlineData("X-Pm-Gluon-Id: 1\nStatus: RO\n")]
    public void A_first_run_matches_what_the_destination_holds_by_content_and_says_so(string added)
    {
        WriteMaildir("in", Three[0], Three[0], Three[1], Three[2]);
        WriteMaildir("out", added + Three[0], added + Three[1], $"{Three[2]}but longer\n");

        Assert.Contains("1 message verified, 0 missing", Fetch("--verify", "-f", "Subject=2", "in", "out").Succeeded());
        AssertRefused(
            Fetch("-f", "Subject=1", "in", "out"), "out: 1 message that the history did not know was already", 0);
        Assert.Contains("1 message delivered, 3 already there", Fetch("in", "out").Succeeded());
        Assert.Contains("4 messages delivered", Fetch("--all", "in", "out").Succeeded());
    }

    [Fact]
    public void Matching_on_a_server_downloads_only_what_may_be_a_copy()
    {
        WriteMaildir("mail/u", [.. Letters(50, 20_000, "other"), Three[0]]);
        using var dovecot = new Dovecot(Home);
        using var proxy = new Proxy(dovecot.Port);

        Assert.Contains("2 messages delivered, 1 already there", Fetch(
            WriteMaildir("in", Three), proxy.Url("imap", "u")).Succeeded());
        Assert.InRange(proxy.BytesToClient, 0, 20_000);
    }

    [Fact]
    public void A_renamed_filter_or_source_or_another_port_repeats_nothing_even_to_a_command()
    {
        WriteMaildir("mail/u", Three);
        using var dovecot = new Dovecot(Home);
        Home.Write("filter", "#f");
        Sort(dovecot.Url("u"));
        Run("sh", "-c", "rm Mail/inbox/*/*; mv filter other").Succeeded();
        Fetch(dovecot.Url("u"), "|cat >>piped").Succeeded();

        Fetch("--mail-dir=Mail", dovecot.Url("u"), "hato:other").Succeeded();
        Fetch("--ca-file=cert.pem", $"imaps://u@localhost:{dovecot.Port + 1}", "|cat >>piped").Succeeded();

        Assert.Equal((0, string.Concat(Three)), (Stored("Mail/inbox").Length, Home.Read("piped")));
    }

    private string Sort(string source, string mailDirectory = "Mail", params string[] options) =>
        Fetch([.. options, "--mail-dir", mailDirectory, source, "hato:filter"]).Succeeded();
}
