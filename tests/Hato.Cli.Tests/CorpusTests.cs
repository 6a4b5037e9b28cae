using System.Text.RegularExpressions;

namespace Hato.Cli.Tests;

/// <summary>The main job, on 6,046 real messages.</summary>
public class CorpusTests : BinaryTest
{
    private static readonly string Corpus = $"{Shell.Repository}/out/corpus";

    private readonly string[] originals;

    public CorpusTests()
    {
        Assert.SkipUnless(File.Exists($"{Corpus}/all.mbox"), "the corpus is not here: run make out/corpus/all.mbox");
        originals = [.. Scratch.MaildirFiles($"{Corpus}/maildir").Select(Scratch.ReadFile)];
        Assert.Equal(6046, originals.Length);
        Home.Write("filter.scm", "(Urls) (To/Cc) (cond ((auto-list)) ((header \"In-Reply-To\") \"replies\"))");
    }

    [Fact]
    public void From_an_mbox_every_message_is_filed_intact() => AssertSorted($"{Corpus}/all.mbox", originals);

    [Fact]
    public void From_IMAP_every_message_is_filed_intact()
    {
        Directory.CreateDirectory(Home["mail"]);
        Run("cp", "-r", $"{Corpus}/maildir", "mail/u").Succeeded();
        using var dovecot = new Dovecot(Home);

        // On the wire, a line that ended in CRLF on the server's disk is like any other.
        AssertSorted(dovecot.Url("u"), [.. originals.Select(text => text.Replace("\r\n", "\n"))]);
    }

    [Fact]
    public void Through_every_format_only_the_status_lines_change()
    {
        Fetch($"{Corpus}/maildir", "mh:a").Succeeded();
        Fetch("a", "mbox:b").Succeeded();
        Fetch("b", "maildir:c").Succeeded();

        Assert.Equal(originals.Select(WithoutStatus), Home.Maildir("c").Select(WithoutStatus));
        Assert.All(Scratch.MaildirFiles(Home["c"]), file => Assert.EndsWith(":2,S", file));
    }

    [Fact]
    public void Up_to_IMAP_and_down_by_POP_only_line_ends_change()
    {
        using var dovecot = new Dovecot(Home);

        Fetch($"{Corpus}/maildir", dovecot.Url("u")).Succeeded();
        Fetch(dovecot.Pop("u"), "out/").Succeeded();

        // POP has no way to say that a message lacks its last line end.
        var expected = originals.Select(text => Regex.Replace(text, "\r+\n", "\n") + (text.EndsWith('\n') ? "" : "\n"));
        Assert.Equal(expected, Home.Maildir("out").Select(text => Regex.Replace(text, "\r+\n", "\n")));
        Assert.Equal("6046 messages verified, 0 missing\n", Fetch("--verify", $"{Corpus}/all.mbox", "out").Succeeded());
    }

    [Fact]
    public void IMAP_selects_the_same_messages_as_a_local_source()
    {
        Directory.CreateDirectory(Home["mail"]);
        Run("cp", "-rp", $"{Corpus}/maildir", "mail/u").Succeeded();
        using var dovecot = new Dovecot(Home);
        string[] selections =
        [
            "-f|Subject=re: ", "-f|From=é", "-f|From=\"a|-r|List-Id", "-f|To=undisclosed|-f|smaller=3000",
            "-f|Subject=免", "-f|Received=) by |-f|larger=20K", "-f|sentsince=2002-09-01|-f|sentbefore=2002-09-03",
            "-r|Date", "-r|Subject=e",
            "-f|body=VIAGRA|-r|Content-Type=html", "-f|Message-Id=<13258.1030015585@munnari.OZ.AU>",
        ];

        Assert.All(selections, selection =>
        {
            var (local, remote) = (Selected($"{Corpus}/maildir", selection), Selected(dovecot.Url("u"), selection));
            Assert.Equal(local, remote);
            Assert.InRange(local.Length, selection == "-r|Date" ? 0 : 1, 6000);
        });

        string[] Selected(string source, string selection)
        {
            var folder = $"selected-{Guid.NewGuid()}";
            Fetch([.. selection.Split('|'), source, folder]).Succeeded();
            return [.. Home.Maildir(folder).Select(text => text.Replace("\r", ""))];
        }
    }

    private static string Header(string text) => text[..(text.IndexOf("\n\n", StringComparison.Ordinal) + 1)];

    private static string WithoutStatus(string text) =>
        Regex.Replace(Header(text), @"(?m)^(X-)?Status:.*\n", "") + text[Header(text).Length..];

    /// <summary>What the filter should say, worked out another way.</summary>
    private static string FolderFor(string text)
    {
        var header = Regex.Replace(Header(text), @"\n[ \t]", " ");
        var list = new[] { "List-Id", "X-Mailing-List" }
            .Select(name => Regex.Match(header, $@"(?im)^{name}:(?:.*<| *(?=\S+\.)|.* (?=\S))([^.@>\s]+)"))
            .FirstOrDefault(match => match.Success);
        return list?.Groups[1].Value.ToLowerInvariant()
            ?? (Regex.IsMatch(header, "(?im)^In-Reply-To:") ? "replies" : "inbox");
    }

    private void AssertSorted(string source, string[] expected)
    {
        var outcome = Fetch("--mail-dir", "sorted", source, "hato:filter.scm");

        Assert.EndsWith("6046 messages delivered, 0 failed, 0 skipped\n", outcome.Succeeded());
        Assert.Equal("", outcome.Errors);
        Assert.All(expected.GroupBy(FolderFor), folder => Assert.Equal(folder, Home.Maildir($"sorted/{folder.Key}")));
    }
}
