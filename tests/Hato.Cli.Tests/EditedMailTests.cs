using System.Text.RegularExpressions;
using Hato.Cli.Tests.Peers;

namespace Hato.Cli.Tests;

/// <summary>An edited copy is known for its original's.</summary>
public class EditedMailTests : BinaryTest
{
    private const string Tagging = "(set-header \"Subject\" (string-append \"[x] \" (Subject))) \"a\"";
    private const string ByProgram = "(pass-through \"sed\" \"s/^Subject: /&[x] /\") \"a\"";
    private const string Varying = $"(add-header \"X-Time\" (program-output \"date\" \"+%s%N\")) {Tagging}";

    // Equal messages, and one that only its subject tells.
    private static readonly string[] Mail = [.. Letters(3), Letters(1)[0], "Subject: no id\n\nbody\n"];

    private static readonly string[] Tagged =
        [.. Mail.Select(text => text.Replace("Subject: ", "Subject: [x] ")).Order()];

    [Theory]
    [InlineData(Varying, ".hato/fetch", true)]
    [InlineData(Tagging, ".hato", true)]
    [InlineData(ByProgram, ".hato", false)]
    public void Without_the_history_it_is_verified_and_deleted_and_not_doubled(
        string filter, string lost, bool verifies)
    {
        Begin(filter);
        Sort().Succeeded();
        Assert.Equal(new Outcome(0, "5 messages verified, 0 missing\n", ""), Sort("--verify"));

        Directory.Delete(Home[lost], recursive: true);
        Assert.Equal(verifies, Sort("--verify").Status == 0);
        Sort("--delete").Succeeded();

        Assert.Empty(Stored("in"));
        Assert.Equal(Tagged, Untimed(Stored("Mail/a")));
    }

    [Fact]
    public void A_copy_that_is_gone_is_missed_and_made_again_before_its_original_is_deleted()
    {
        Begin(Varying);
        Sort().Succeeded();
        File.Delete(Scratch.MaildirFiles(Home["Mail/a"]).First());

        Assert.EndsWith("4 messages verified, 1 missing\n", Sort("--verify").Output);
        Sort("--delete").Succeeded();

        Assert.Equal(Tagged, Untimed(Stored("Mail/a")));
    }

    [Fact]
    public void A_torn_record_is_passed_over_and_a_newer_one_refused()
    {
        Begin(Varying);
        Home.Write(".hato/edits", "\nhato-edits 1\n0123");
        Sort().Succeeded();
        Sort("--verify").Succeeded();

        File.AppendAllText(Home[".hato/edits"], "\nhato-edits 2\n");
        File.Delete(Scratch.MaildirFiles(Home["Mail/a"]).First());

        Assert.Contains(".hato/edits", Sort("--verify").Errors);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(3)]
    [InlineData(5)]
    public void A_kill_among_the_copies_doubles_none(int nth)
    {
        Begin(Varying);

        Assert.NotEqual(0, Traced(["-e", $"inject=renameat2:signal=KILL:when={nth}"], Arguments("--delete")).Status);
        Assert.Equal(nth - 1, Stored("Mail/a").Length);
        Sort("--delete").Succeeded();

        Assert.Empty(Stored("in"));
        Assert.Equal(Tagged, Untimed(Stored("Mail/a")));
    }

    [Fact]
    public void Sorting_on_a_server_stores_the_edit_and_says_what_stays_unedited()
    {
        using var dovecot = new Dovecot(Home, MailDirectoryTests.Dots);
        dovecot.Append("u", "INBOX", [.. Mail, Personal]);
        Home.Write("filter", $"{Varying[..^3]} (and (not (string-contains (Subject) \"hello\")) \"a\")");
        Home.Write("in", MboxOf(Mail));
        string[] sorting = ["--delete", "--mail-dir", dovecot.Url("u"), dovecot.Url("u"), "hato:filter"];

        Assert.Contains("is left unedited", Fetch(sorting).Errors);
        Fetch(sorting).Succeeded();

        Assert.Equal([Personal], dovecot.Messages("u"));
        Assert.Equal(Tagged, Untimed(dovecot.Messages("u", ".a")));
        Fetch("--verify", "--mail-dir", dovecot.Url("u"), "in", "hato:filter").Succeeded();
    }

    private static string[] Arguments(params string[] options) => [.. options, "--mail-dir=Mail", "in", "hato:filter"];

    private static string[] Untimed(string[] messages) =>
        [.. messages.Select(text => Regex.Replace(text, @"\AX-Time: \d+\n", "")).Order()];

    [Fact]
    public void Sorting_an_edit_again_does_not_put_it_beside_its_original()
    {
        WriteMaildir("Mail/inbox", Letters(1));
        Home.Write("filter", "(add-header \"X-Seen\" \"1\") (list \"inbox\" \"e\")");
        foreach (var folder in new[] { "inbox", "e", "inbox", "e" })
            Fetch("--delete", "--mail-dir", "Mail", $"Mail/{folder}", "hato:filter").Succeeded();
        Assert.Equal((1, 1), (Stored("Mail/inbox").Length, Stored("Mail/e").Length));
    }

    [Fact]
    public void A_filter_may_end_with_a_pass_through()
    {
        Begin(ByProgram.Replace(" \"a\"", ""));
        Fetch("--mail-dir", "Mail", "in", "hato:filter").Succeeded();
        Assert.Equal(Tagged, Stored("Mail/inbox").Order());
    }

    private void Begin(string filter)
    {
        Home.Write("filter", filter);
        WriteMaildir("in", Mail);
    }

    private Outcome Sort(params string[] options) => Fetch(Arguments(options));
}
