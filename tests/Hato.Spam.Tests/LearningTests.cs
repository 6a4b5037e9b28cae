using Hato.Mail;
using Hato.Spam.Learning;
using Hato.Spam.Storage;
using Hato.Spam.Tokens;

namespace Hato.Spam.Tests;

public sealed class LearningTests : IDisposable
{
    private static readonly string[] SpamPhrases =
        ["cheap pills", "act now", "free money", "click here", "the", "and you"];
    private static readonly string[] HamPhrases =
        ["lunch tomorrow", "the patch", "meeting notes", "see below", "the", "and you"];

    private readonly Scratch scratch = new();
    private readonly Random random = new(1);

    private string Model => scratch["spam.db"];

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("代开发票 价格优惠 欢迎来电 免费赠送 限时特价 请问 我们", "明天开会 项目进度 周末吃饭 附件报告 谢谢帮忙 请问 我们", "")]
    [InlineData(
        "สมัครฟรี รับเงินรางวัล โปรโมชั่นพิเศษ กู้เงินด่วน ครับ",
        "ประชุมพรุ่งนี้ รายงานโครงการ กินข้าวกัน ขอบคุณมาก ครับ",
        "")]
    [InlineData("скидки бесплатно кредит выигрыш закажите сегодня", "встреча отчёт проект спасибо обед сегодня", " ")]
    public void A_few_messages_in_any_script_teach_both_methods(string spam, string ham, string separator)
    {
        Training.Teach(
            Model,
            [.. Lessons(10, true, spam.Split(' '), separator), .. Lessons(10, false, ham.Split(' '), separator)]);

        Assert.All(Method.All.SelectMany(method => Enumerable.Repeat(method, 10)), method =>
        {
            Assert.InRange(Score(Samples.Drawn(random, spam.Split(' '), separator), method), 0.6, 1);
            Assert.InRange(Score(Samples.Drawn(random, ham.Split(' '), separator), method), 0, 0.4);
        });
    }

    [Fact]
    public void Only_the_Markovian_method_sees_the_order_of_words()
    {
        string[] spam = ["you win.", "money back."];
        string[] ham = ["win you.", "back money."];
        string Text(string[] phrases, int n) => $"Message-Id: <{n}>\n\n{phrases[0]} and {phrases[1]}";
        Training.Teach(
            Model,
            Enumerable.Range(1000, 20).Select(n => Samples.Taught(Text(n % 2 == 0 ? spam : ham, n), n % 2 == 0)));

        Assert.True(Score(Text(spam, 1)) > 0.8 && Score(Text(ham, 1)) < 0.1);
        Assert.Equal(Score(Text(spam, 1), Method.NaiveBayes), Score(Text(ham, 1), Method.NaiveBayes));
    }

    [Fact]
    public void Untrained_or_with_one_class_it_gives_even_odds()
    {
        Assert.Equal(0.5, Score("\ncheap pills"));
        Assert.False(scratch.Has("spam.db"));
        Training.Teach(Model, Lessons(5, true, SpamPhrases));
        Assert.All(Method.All, method => Assert.Equal(0.5, Score("\ncheap pills", method)));
    }

    [Fact]
    public void The_result_depends_only_on_what_the_model_ends_up_holding()
    {
        var (spam, ham, extra) =
            (Lessons(20, true, SpamPhrases), Lessons(20, false, HamPhrases), Lessons(5, true, HamPhrases));
        Training.Teach(Model, [.. ham, .. spam]);
        var together = Score("\nfree lunch here");
        File.Delete(Model);

        Training.Teach(Model, [.. spam.Reverse(), .. extra]);
        Training.Teach(Model, ham.Select(lesson => lesson with { IsSpam = true }));
        var corrections = Training.Teach(Model, ham).Outcomes;
        Assert.NotEqual(together, Score("\nfree lunch here"));
        var forgettings = Training.Teach(Model, extra.Select(lesson => lesson with { IsSpam = null })).Outcomes;

        Assert.Equal(together, Score("\nfree lunch here"));
        Assert.Equal([LessonOutcome.Corrected, LessonOutcome.Forgotten], corrections.Union(forgettings));
    }

    [Fact]
    public void A_message_is_the_same_one_with_other_line_ends_flags_or_our_own_fields()
    {
        Training.Teach(Model, [Samples.Taught("Subject: a\n\nb\n", true)]);
        var before = File.GetLastWriteTimeUtc(Model);

        var again = Training.Teach(
            Model, [Samples.Taught(
                "From a Thu\r\nSubject: a\r\nStatus: RO\r\nX-Spam-Probability: 0.5\r\n\r\nb\r\n", true)]);

        Assert.Equal([LessonOutcome.Unchanged], again.Outcomes);
        Assert.Equal(before, File.GetLastWriteTimeUtc(Model));
    }

    [Fact]
    public void A_reader_keeps_its_model_while_trainers_take_turns()
    {
        Training.Teach(Model, [.. Lessons(5, true, SpamPhrases), .. Lessons(5, false, HamPhrases)]);
        var expected = Score("\ncheap pills");
        using var reader = new ModelFile(Model);

        Parallel.ForEach(Lessons(8, false, SpamPhrases), lesson => Training.Teach(Model, [lesson]));

        Assert.Equal(
            expected,
            reader.ScorerFor(Method.Markovian).Probability(new Tokenizer().Find(Samples.Of("\ncheap pills"))));
        using var latest = new ModelFile(Model);
        Assert.Equal((13, 5), (latest.HamCount, latest.SpamCount));
    }

    [Fact]
    public void A_table_gives_the_same_from_disk_as_from_memory()
    {
        Training.Teach(Model, [.. Lessons(30, true, SpamPhrases), .. Lessons(30, false, HamPhrases)]);
        using var model = new ModelFile(Model);
        var scorer = model.ScorerFor(Method.Markovian);
        var features = new Tokenizer().Find(Samples.Of(Samples.Drawn(random, SpamPhrases)));

        Assert.Single(Enumerable.Range(0, 1000).Select(_ => scorer.Probability(features)).Distinct());
    }

    [Theory]
    [InlineData(0, "not a spam model")]
    [InlineData(8, "it has format 3, which needs a newer Hato")]
    [InlineData(14, "the spam model is damaged")]
    [InlineData(40, "the spam model is damaged")]
    [InlineData(100, "the spam model is damaged")]
    [InlineData(-1, "the spam model is damaged")]
    public void A_file_that_is_not_a_whole_model_is_refused_and_left_alone(int changedAt, string message)
    {
        Training.Teach(Model, Lessons(2, true, SpamPhrases));
        var bytes = File.ReadAllBytes(Model)[..^(changedAt < 0 ? 1 : 0)];
        bytes[Math.Max(changedAt, 0)] += (byte)(changedAt < 0 ? 0 : 1);
        File.WriteAllBytes(Model, bytes);

        Assert.Contains(
            message, Assert.Throws<MailException>(() => Training.Teach(Model, Lessons(1, false, HamPhrases))).Message);
        Assert.Equal(bytes, File.ReadAllBytes(Model));
    }

    [Fact]
    public void Ranking_errors_count_ties_as_half() =>
        Assert.Equal(1.5 / 6, new Evaluation([0.1, 0.5, 0.7], [0.5, 0.9]).RankingError, precision: 9);

    private Lesson[] Lessons(int count, bool isSpam, string[] phrases, string separator = " ") =>
        [.. Enumerable.Range(0, count).Select(_ => Samples.Taught(Samples.Drawn(random, phrases, separator), isSpam))];

    private double Score(string text, Method method = null)
    {
        using var model = new ModelFile(Model);
        return model.ScorerFor(method ?? Method.Markovian).Probability(new Tokenizer().Find(Samples.Of(text)));
    }
}
