using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using System.Text.RegularExpressions;

namespace Hato.Cli.Tests;

/// <summary>
/// What users have stored opens whole in every later version. If one of these fails, mend the code and not the fixture.
/// </summary>
public class StoredFormatTests : BinaryTest
{
    private const string TooNew = "it has format 2, which needs a newer Hato";
    private const string Modules = "mail.folder  1.9  Chooses a folder.\ntext.words\n";

    [Fact]
    public void Filter_databases_1()
    {
        Home.Restore("databases-1");
        Home.Write("in", MboxOf(Numbered(1)));
        Home.WriteUtf8("filter", """
            (write (list (db-ref (open-db "notes") "clé") (white-list?) (black-list? "spam@far.test") (is-duplicate?)
                         (seen-before? "an id" 'handle "a handle")))
            (vacation "Away.")
            """);

        // These two lapse, so they are made as young as when they were written.
        const string rejuvenate = "UPDATE entries SET value = value + strftime('%s') - 1797848347";
        Sql(".hato/duplicate.db", rejuvenate);
        Sql(".hato/vacation.db", rejuvenate);
        var tried = Run(
            Binary, "filter", "test", "--json", "--from=sam@far.test", "--to=ann@example.org", "filter", "in");

        var verdict = JsonElement.Parse(tried.Succeeded().Split('\n')[0]);
        Assert.Equal(
            """((1 2.5 "two\nlines, é" #\a symbol #(#t #f) (a . b)) #t #t #t #t)""",
            verdict.GetProperty("output").GetString());
        Assert.Null(verdict.GetProperty("reply-to").GetString());
    }

    [Fact]
    public void Sync_1()
    {
        Home.Restore("sync-1");
        using var lab = new Scratch();
        Run("cp", "-r", "lab/mail", lab.Root).Succeeded();
        Array.ForEach(["Mail/INBOX", "Mail/Lists", lab["mail/u"], lab["mail/u/.Lists"]], folder => WriteMaildir(folder));
        using var server = new Dovecot(lab);

        // The state is named for both sides, which are not where they were.
        var keys = Encoding.UTF8.GetBytes($"imap://u@localhost:{server.Port}\n{Home["Mail"]}");
        var state = $".hato/sync/{Convert.ToHexStringLower(SHA256.HashData(keys))[..16]}.db";
        Directory.CreateDirectory(Home[".hato/sync"]);
        File.Move(Home["state.db"], Home[state]);
        File.Move(Home["Mail/INBOX/cur/1000000003.letter:2,S"], Home["Mail/INBOX/cur/1000000003.letter:2,"]);

        Run(Binary, "sync", "--undo", server.Url("u"), "Mail").Succeeded();
        Assert.EndsWith(
            "0 changes pulled, 1 pushed, 0 failed\n", Run(Binary, "sync", server.Url("u"), "Mail").Succeeded());
        Assert.Equal(
            ["INBOX: letter 1 S", "INBOX: letter 2 S", "INBOX: letter 3"], new Sync.AccountSide(
                server.Port, "u").Listing);
        Sql(state, "PRAGMA user_version = 2");
        Assert.Contains(TooNew, Run(Binary, "sync", server.Url("u"), "Mail").Errors);
    }

    [Fact]
    public void History_1_knows_a_message_by_a_digest_that_took_in_a_stores_own_field()
    {
        var marked = $"X-TUID: abcdefghijkl\n{Fixtures.Letter(1)}";
        var digest = Convert.ToHexString(SHA256.HashData(Encoding.Latin1.GetBytes(marked.TrimEnd('\n'))))[..32];
        Home.Restore("history-1");
        Home.Write("in", MboxOf([marked]));
        Sql(
            ".hato/fetch/history.db",
            $"UPDATE routes SET source = '{Home["in"]}', destination = 'pipe:cat >>piped';"
            + $"UPDATE copies SET digest = x'{digest}' WHERE serial = 1; DELETE FROM intents");

        Assert.Contains("0 messages delivered, 1 already there", Fetch("in", "|cat >>piped").Succeeded());
    }

    [Fact]
    public void Trash_1()
    {
        Home.Restore("trash-1");

        Run(Binary, "trash", "restore", "--mail-dir=Mail").Succeeded();

        Assert.Equal(Numbered(1, 2), Stored("Mail/inbox"));
        Home.RaiseVersion(".hato/trash/hato-trash", "hato-trash");
        AssertRefused(Run(Binary, "trash", "list"), TooNew);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void History_knows_what_was_recorded_and_what_was_in_flight(int version)
    {
        Home.Restore($"history-{version}");
        Sql(
            ".hato/fetch/history.db",
            $"UPDATE routes SET source = replace(source, '/home/ann', '{Home.Root}');"
            + $"UPDATE routes SET destination = replace(destination, '/home/ann', '{Home.Root}');"
            + $"UPDATE intents SET place = replace(place, '/home/ann', '{Home.Root}')");
        Home.Write("in", Home.Read("in") + MboxOf([Fixtures.Letter(5)]));

        Assert.Contains("1 message delivered, 4 already there", Fetch("in", "out").Succeeded());
        Assert.Equal(Numbered(1, 2, 3, 4, 5), Stored("out"));
    }

    [Theory]
    [InlineData("journal", 1, 2)]
    [InlineData("cut", 2, 3)]
    public void Mbox_journals_1_mend_their_mbox(string kind, int first, int second)
    {
        Home.Restore($"mbox-{kind}-1");

        Fetch("box", "out/").Succeeded();

        Assert.Equal(Numbered(first, second), Stored("out"));
        Assert.Equal(Numbered(first, second), Stored("box"));
        Assert.False(Home.Has($".box.hato-{kind}"));
    }

    [Theory]
    [InlineData("-stats")]
    [InlineData("-load dump")]
    [InlineData("-ham ham -spam spam")]
    public void Spam_model_1_and_its_dump(string first)
    {
        Home.Restore("spam-1");
        if (first == "-load dump")
            File.Delete(Home[".hato/spam.db"]);

        // Training on the same messages adds nothing, so long as their digests and features are found as before.
        Classify(first);

        Assert.Equal(Home.Read("dump"), Classify("-dump"));
        Assert.Equal(Verdicts(Home.Read("scores")), Verdicts(Classify("ham spam") + Classify("-naive-bayes ham spam")));
        Assert.Contains("format    2\n", Classify("-stats"));
        Assert.Equal(Home.Read("dump"), Classify("-dump"));

        static string Verdicts(string scores) => Regex.Replace(scores, @" 0\.\d+", "");
    }

    [Fact]
    public void Spam_model_2_with_a_log_and_its_dump()
    {
        Home.Restore("spam-2");

        Assert.Equal(Home.Read("scores"), Classify("ham spam") + Classify("-naive-bayes ham spam"));
        Assert.Contains("ham       37\nspam      36\n", Classify("-stats"));
        Assert.Equal(Home.Read("dump"), Regex.Replace(Classify("-dump"), @"(?m)^.*\.more/.*\n", ""));
        Classify("-load dump");
        Assert.Equal(Home.Read("dump"), Classify("-dump"));
    }

    [Fact]
    public void REPL_history_1()
    {
        const string fourBack = "\e[A\e[A\e[A\e[A";
        Home.Restore("scheme-history-1");
        var entries = Home.Read(".hato/scheme-history").Split('\n', 2)[1];

        // Each entry is recalled and entered again. The last one ends the session.
        OnTerminal($"{Binary} scheme", "> ", string.Join('\r', Enumerable.Repeat(fourBack, 4)));

        Assert.EndsWith(entries + entries, Home.Read(".hato/scheme-history"));
    }

    [Fact]
    public void Installed_modules_1_and_the_list_and_copies_of_repositories()
    {
        Home.Restore("modules-1");

        Assert.Equal(Modules, CommonScheme("list").Succeeded());
        Assert.Equal(Modules, CommonScheme("search").Succeeded());
        Assert.Matches(
            "license: +BSD\n(.*\n)+ +repository: +/home/ann/site/\n", CommonScheme("show mail.folder").Succeeded());
        AssertModulesWork();
    }

    [Theory]
    [InlineData("install --locked lock")]
    [InlineData("update site", "install -recursive mail.folder")]
    public void Lock_file_1_and_index_1(params string[] commands)
    {
        Home.Restore("modules-1");
        Directory.Delete(Home[".common-scheme"], recursive: true);

        Array.ForEach(commands, command => CommonScheme(command).Succeeded());

        Assert.Equal(Modules, CommonScheme("list").Succeeded());
        AssertModulesWork();
    }

    [Theory]
    [InlineData("mbox-cut-1", ".box.hato-cut", "hato-mbox-cut", "fetch box null:")]
    public void A_later_format_is_refused_and_kept(string fixture, string path, string mark, string command)
    {
        Home.Restore(fixture);
        Home.RaiseVersion(path, mark);
        var before = Snapshot();

        var outcome = Run(Binary, command.Split(' '));

        Assert.Contains(TooNew, outcome.Errors);
        Assert.NotEqual(0, outcome.Status);
        Assert.Subset(Snapshot().ToHashSet(), before.ToHashSet());
    }

    [Fact]
    public void A_later_spam_dump_is_refused()
    {
        Home.Restore("spam-2");
        Home.Write("dump", Home.Read("dump").Replace("format 2", "format 3"));
        var before = Snapshot();

        AssertRefused(Run(Binary, "classify", "-load", "dump"), "it has format 3, which needs a newer Hato", 2);
        Assert.Equal(before, Snapshot());
    }

    [Fact]
    public void A_later_REPL_history_is_left_alone()
    {
        Home.Restore("scheme-history-1");
        Home.RaiseVersion(".hato/scheme-history", "format");
        var before = Home.Read(".hato/scheme-history");

        Assert.Contains(TooNew, OnTerminal($"{Binary} scheme", "> ", "(exit)"));
        Assert.Equal(before, Home.Read(".hato/scheme-history"));
    }

    [Fact]
    public void A_later_copy_of_a_repository_is_refused()
    {
        Home.Restore("modules-1");
        var listing = Path.GetFileName(Assert.Single(Directory.GetFiles(Home[".common-scheme/cache/listings"])));
        Home.RaiseVersion($".common-scheme/cache/listings/{listing}", "listing-format");

        Assert.Contains("has format 2", CommonScheme("search").Errors);
    }

    private static string[] Numbered(params int[] numbers) => Array.ConvertAll(numbers, Fixtures.Letter);

    private string Classify(string words) => Run(Binary, ["classify", .. words.Split(' ')]).Succeeded();

    private Outcome CommonScheme(string words)
    {
        var command = AtHome(Binary, ["modules", .. words.Split(' ')]);
        command.Environment["COMMON_SCHEME_SYSTEM_CONFIG"] = Home["system-config"];
        return Shell.Run(command);
    }

    /// <summary>One was asked for, and the other is there only because the first needs it.</summary>
    private void AssertModulesWork()
    {
        Assert.Equal("\"LISTS\"\n", Run(Binary, "scheme", "-m", "mail.folder", "-p", "(folder)").Succeeded());
        Assert.Equal(
            "removed mail.folder 1.9\nremoved text.words\n", CommonScheme("remove -recursive mail.folder").Succeeded());
    }

    private void Sql(string database, string script)
    {
        Shell.Need("python3", "python3");
        Run("python3", "-c", "import sqlite3, sys; sqlite3.connect(sys.argv[1]).executescript(sys.argv[2])",
            database, script).Succeeded();
    }
}
