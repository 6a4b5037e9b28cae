using System.Text;
using System.Text.RegularExpressions;

namespace Hato.Cli.Tests;

public class ClassifyTests : BinaryTest
{
    private const string Model = ".hato/spam.db";

    private static readonly string[] Spam =
        [.. Enumerable.Range(1, 12).Select(n => Letter(n, "cheap pills, order now"))];
    private static readonly string[] Ham =
        [.. Enumerable.Range(1, 12).Select(n => Letter(n, "notes from the meeting"))];

    public ClassifyTests()
    {
        WriteMaildir("spam", Spam[2..]);
        Home.Write("ham.mbox", MboxOf(Ham[2..]));
        Home.Write("loose/a.eml", Spam[0]);
        Home.Write("loose/b", Ham[0]);
    }

    [Fact]
    public void Each_message_gets_a_line_with_its_place()
    {
        Train();
        Home.Write("two.mbox", MboxOf([Ham[1], Spam[1]]));
        Home.Write("bare.txt", "order cheap pills now");

        Assert.Matches(
            @"\Aspam 0\.9\d{3,}\tloose/a.eml\nham 0\.0\d{3,}\tloose/b\nham \S+\ttwo.mbox, message 1\n"
                + @"spam \S+\ttwo.mbox, message 2\n\w+ \S+\tbare.txt\n\z",
            Classify("", "loose", "two.mbox", "bare.txt").Succeeded());
    }

    [Theory]
    [InlineData("-exit-code", 0, 1)]
    [InlineData("--exit-code -naive-bayes", 0, 1)]
    [InlineData("-e --threshold=1", 0, 0)]
    [InlineData("-e -threshold 0", 1, 1)]
    public void The_exit_code_tells_ham_from_spam(string options, int forHam, int forSpam)
    {
        Train();

        Assert.Equal(new Outcome(forHam, "", ""), Classify(Ham[0], options.Split(' ')));
        Assert.Equal(new Outcome(forSpam, "", ""), Classify(Spam[0], options.Split(' ')));
    }

    [Fact]
    public void A_message_saved_in_UTF_16_scores_as_it_does_plain()
    {
        Train();
        Home.Write("wide.eml", [.. Encoding.Unicode.Preamble, .. Encoding.Unicode.GetBytes(Spam[0])]);

        var lines = Run("sh", "-c", $"{Binary} classify loose/a.eml wide.eml - <wide.eml").Succeeded().Split('\n')[..3];
        var inserting = Run("sh", "-c", $"{Binary} classify -insert-header <wide.eml >copy");

        Assert.Single(lines.Select(line => line.Split('\t')[0]).Distinct());
        AssertRefused(inserting, "no field can be added", 2);
        Assert.Equal(Home.Read("wide.eml"), Home.Read("copy"));
    }

    [Fact]
    public void Untrained_it_answers_a_half_and_creates_nothing()
    {
        Assert.Equal("ham 0.5000\t-\n", Classify(Spam[0]).Succeeded());
        Assert.False(Home.Has(".hato"));
    }

    [Fact]
    public void On_a_terminal_it_warns_until_it_has_been_trained()
    {
        const string warning = "has not been trained on both classes";

        Assert.Contains(warning, OnTerminal($"{Binary} classify loose/a.eml"));
        Train();
        Assert.DoesNotContain(warning, OnTerminal($"{Binary} classify loose/a.eml"));
    }

    [Fact]
    public void Headers_are_inserted_into_a_message_of_any_size()
    {
        Train();
        var message = Spam[0] + new string('x', 20_000_000);

        var outcome = Classify($"X-Spam-Classification: HAM\n{message}", "-insert-header", "-exit-code");

        Assert.Equal(1, outcome.Status);
        Assert.True(
            message == Regex.Replace(outcome.Output, @"X-Spam-Classification: SPAM\nX-Spam-Probability: 0\.\d+\n", ""));
    }

    [Theory]
    [InlineData("-db-file", "ham.mbox", "ham.mbox: not a spam model")]
    [InlineData("-threshold", "high", "-threshold needs a number")]
    public void A_message_passes_through_whole_when_classifying_fails(string option, string value, string complaint)
    {
        var outcome = Classify(Spam[0], option, value, "-insert-header");

        Assert.Equal(Spam[0], outcome.Output);
        AssertRefused(outcome, complaint, 2);
    }

    [Theory]
    [InlineData("-e missing loose/a.eml", "missing: No such file")]
    [InlineData("-spma", "there is no option -spma")]
    [InlineData("-spam -ham", "needs its own mail")]
    [InlineData("-spam spam -e", "only for classifying")]
    [InlineData("-stats -dump", "do not go together")]
    [InlineData("-evaluate -spam spam", "needs both")]
    [InlineData("-load ham.mbox", "ham.mbox:1: not what -dump writes")]
    [InlineData("-dump ham.mbox", "ham.mbox: it exists")]
    [InlineData("-db-file loose -stats", "loose: not a spam model")]
    public void Every_error_has_a_status_above_1(string arguments, string message)
    {
        Train();

        AssertRefused(Classify("", arguments.Split(' ')), message, 2);
    }

    [Fact]
    public void Training_again_correcting_and_forgetting_show_in_the_counts()
    {
        Train();
        Train();
        Assert.Equal((10, 10), Counts());
        Classify(Spam[2], "-ham").Succeeded();
        Assert.Equal((11, 9), Counts());
        Classify("", "-forget", "spam").Succeeded();
        Assert.Equal((10, 0), Counts());
    }

    [Fact]
    public void A_whole_dump_restores_a_damaged_model_and_replaces_nothing_else()
    {
        Train();
        var dump = Classify("", "-dump").Succeeded();

        Home.Write("copy.db", Home.Read(Model)[..100]);
        AssertRefused(Classify(dump, "-load", "-db-file", "ham.mbox"), "ham.mbox: not a spam model", 2);
        Classify(dump.Replace("\n", "\r\n"), "-load", "-db-file", "copy.db").Succeeded();
        AssertRefused(Classify(dump[..^4], "-load", "-db-file", "copy.db"), "cut short", 2);

        Assert.Equal(Home.Read(Model), Home.Read("copy.db"));
    }

    [Fact]
    public void An_explanation_names_words_and_phrases_on_their_sides()
    {
        Train();

        Assert.Matches(
            @"(?s)for spam, \+.* cheap pills\n.*for ham, -.* meeting\n",
            Classify("\ncheap pills at the meeting", "-explain").Succeeded());
    }

    [Theory]
    [InlineData("loose/a.eml", @"11 ham and 10 spam.* 0\.60 +1 +9\.09%")]
    [InlineData("-folds=5", @"10 ham and 10 spam.* 0\.60 +0 +0\.00%")]
    public void An_evaluation_has_errors_by_threshold_and_a_chart_and_trains_nothing(string more, string start)
    {
        Train();
        var before = Home.Read(Model);

        var report = Classify("", "-evaluate", "-ham", "ham.mbox", more, "-spam", "spam").Succeeded();

        Assert.Matches($@"(?s)\A{start} +0 +0\.00%  <.*█", report);
        Assert.Equal(before, Home.Read(Model));
    }

    [Theory]
    [InlineData("write")]
    [InlineData("fsync")]
    [InlineData("rename")]
    public void A_model_survives_being_killed_in_training(string call)
    {
        Train();
        var before = Home.Read(Model);

        var killed = TracedCommand(
            ["-P", Home[$"{Model}.hato-new"], "-e", $"inject={call}:signal=KILL"], "classify", "-spam", "loose/a.eml");

        Assert.NotEqual(0, killed.Status);
        Assert.Equal(before, Home.Read(Model));
        Classify("", "-spam", "loose/a.eml").Succeeded();
        Assert.Equal((10, 11), Counts());
    }

    [Fact]
    public void Rewriting_the_model_keeps_its_mode()
    {
        Train();
        Run("chmod", "640", Model).Succeeded();

        Classify("", "-spam", "loose/a.eml").Succeeded();

        Assert.Equal("640\n", Run("stat", "-c", "%a", Model).Succeeded());
    }

    [Theory]
    [InlineData("-suspects", "loose/a.eml")]
    [InlineData("-suspects moved", "moved")]
    [InlineData("-suspects -db-file none -spam spam -ham ham.mbox moved", "moved")]
    public void A_wrong_label_is_listed_with_its_place(string arguments, string place)
    {
        Train();
        Classify("", "-ham", "loose/a.eml").Succeeded();
        File.Move(Home["loose/a.eml"], Home["moved"]);

        Assert.Matches($@"\Aham 0\.9\d+\t{place}\t<1@example.org>\n\z", Classify("", arguments.Split(' ')).Succeeded());
    }

    [Fact]
    public void The_statistics_warn_of_small_and_narrow_training()
    {
        Train();

        Assert.Matches("warning .* too small .*\nwarning .* too narrow ", Classify("", "-stats").Succeeded());
    }

    [Fact]
    public void A_full_model_says_what_it_drops_and_relearns_in_the_background()
    {
        // A message takes some room however short it is.
        var old = Enumerable.Range(1, 64_000).Select(n => $"{(n % 500 == 0 ? "ham" : "spam")} {n:x32}\n");
        Classify($"hato spam model, format 1\n{string.Concat(old)}end\n", "-load").Succeeded();
        Home.Write("many.mbox", MboxOf(Enumerable.Range(0, 60).Select(n => Letter(n, Words(n)))));

        var filling = Classify("", "-ham", "many.mbox");
        var inode = Run("stat", "-c", "%i", Model).Succeeded();
        Home.Write("few.mbox", MboxOf(Enumerable.Range(60, 16).Select(n => Letter(n, Words(n)))));
        var adding = Classify("", "-ham", "few.mbox");
        Classify("", "-spam", "few.mbox").Succeeded();
        Assert.Equal(0, Classify(Ham[0], "-ham").Status);

        Assert.All([filling, adding], outcome => Assert.Equal(0, outcome.Status));
        Assert.All([filling, adding], outcome => Assert.Matches(@"dropped \d+ spam, taught by an", outcome.Errors));
        WaitUntil(() => Run("stat", "-c", "%i", Model).Succeeded() != inode);
        Assert.Equal(128 + 60 + 1, Counts().Ham);

        static string Words(int n) => $"x\n\n{string.Join(' ', Enumerable.Range(0, 600).Select(i => $"w{n}x{i}"))}";
    }

    [Fact]
    public void A_filter_uses_the_same_model()
    {
        Train();
        Home.Write("filter.scm", "(if (is-spam?) \"junk\" \"good\")");
        Home.Write("in.mbox", MboxOf([Spam[0], Ham[0]]));

        Fetch("--mail-dir", "mail", "in.mbox", "hato:filter.scm").Succeeded();

        Assert.Equal([Spam[0], Ham[0]], [.. Stored("mail/junk"), .. Stored("mail/good")]);
    }

    [Fact]
    public void On_real_mail_it_makes_few_mistakes()
    {
        var corpus = $"{Shell.Repository}/out/corpus/train";
        Assert.SkipUnless(Directory.Exists(corpus), "the corpus is not here: run make out/corpus/all.mbox");

        var report =
            Classify("", "-evaluate", "-folds", "8", "-ham", $"{corpus}/ham", "-spam", $"{corpus}/spam").Succeeded();

        var errors = Regex.Match(report, @" 0\.60 +(\d+) +\S+ +(\d+)").Groups;
        Assert.True(int.Parse(errors[1].Value) <= 2 && int.Parse(errors[2].Value) <= 40, report);
    }

    [Fact]
    public void Taught_only_list_mail_it_does_not_condemn_other_ham()
    {
        var corpus = $"{Shell.Repository}/out/corpus/train";
        Assert.SkipUnless(Directory.Exists(corpus), "the corpus is not here: run make out/corpus/all.mbox");
        var ham = Directory.GetFiles($"{corpus}/ham/cur").ToLookup(file => File.ReadLines(file)
            .TakeWhile(line => line is not "").Any(line => Regex.IsMatch(line, "^(List-Id|Mailing-List):")));

        Classify("", ["-spam", $"{corpus}/spam", "-ham", .. ham[true]]).Succeeded();
        var scores = Classify("", [.. ham[false]]).Succeeded().Split('\n')[..^1]
            .Select(line => double.Parse(line.Split(' ', '\t')[1])).ToList();

        Assert.InRange(scores.Count(score => score > 0.6), 0, scores.Count / 20);
        Assert.InRange(scores.Count(score => score > 0.9), 0, scores.Count / 100);
        Assert.Contains("too narrow", Classify("", "-stats").Succeeded());
        Classify("", "-ham", $"{corpus}/ham").Succeeded();
        Assert.DoesNotContain("warning", Classify("", "-stats").Succeeded());
    }

    private static string Letter(int number, string text) =>
        $"From: ann@example.org\nSubject: {text}\nMessage-Id: <{number}@example.org>\n\n{text}\n";

    private Outcome Classify(string input, params string[] arguments) =>
        Shell.Run(AtHome($"{Binary}-classify", arguments), input);

    private void Train() => Classify("", "-spam", "spam", "-ham", "ham.mbox").Succeeded();

    private (int Ham, int Spam) Counts()
    {
        var counts = Regex.Match(Classify("", "-stats").Succeeded(), @"\nham +(\d+)\nspam +(\d+)\n").Groups;
        return (int.Parse(counts[1].Value), int.Parse(counts[2].Value));
    }
}
