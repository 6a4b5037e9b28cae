using Hato.Mail;
using Hato.Spam.Learning;
using Hato.Spam.Storage;

namespace Hato.Spam.Tests;

/// <summary>A model that is large enough to take lessons into its log.</summary>
public sealed class LargeModelTests : IDisposable
{
    private readonly Scratch scratch = new();
    private readonly Random random = new(1);

    public LargeModelTests() => Training.Teach(Model, [.. Lessons("ham", false, 200), .. Lessons("spam", true, 200)]);

    private string Model => scratch["spam.db"];

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void One_lesson_is_added_to_the_end_and_counts_at_once()
    {
        var (before, novel) = (File.ReadAllBytes(Model), Lessons("new", true, 1)[0]);
        var other = Lessons("other", true, 1)[0];
        var nearCopy = novel with { Features = [.. other.Features[..30], .. novel.Features[30..]] };
        Assert.InRange(Score(novel), 0.4, 0.6);

        var training = Training.Teach(Model, [novel]);

        Assert.Equal((200, 201), (training.HamCount, training.SpamCount));
        Assert.True(File.ReadAllBytes(Model).AsSpan().StartsWith(before));
        Assert.InRange(Score(novel), 0.9, 1);
        Assert.InRange(Score(nearCopy), 0.7, 1);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void A_lesson_against_all_the_others_holds_for_its_message_alone(bool isSpam)
    {
        var alike = Lessons(isSpam ? "ham" : "spam", isSpam, 2);

        Training.Teach(Model, alike[..1]);
        var quick = Array.ConvertAll(alike, lesson => Score(lesson) > 0.6);
        Training.Relearn(Model);

        Assert.Equal([isSpam, !isSpam], quick);
        Assert.Equal(quick, Array.ConvertAll(alike, lesson => Score(lesson) > 0.6));
    }

    [Fact]
    public void Correcting_and_forgetting_count_at_once()
    {
        var novel = Lessons("new", true, 1)[0];
        Training.Teach(Model, [novel]);
        Training.Relearn(Model);

        Assert.Equal([LessonOutcome.Corrected], Training.Teach(Model, [novel with { IsSpam = false }]).Outcomes);
        Assert.InRange(Score(novel), 0, 0.3);
        Assert.Equal([LessonOutcome.Forgotten], Training.Teach(Model, [novel with { IsSpam = null }]).Outcomes);
        Assert.InRange(Score(novel), 0.4, 0.6);
        Assert.Equal((200, 200), Counts());
    }

    [Fact]
    public void Relearning_gives_the_model_that_one_call_would()
    {
        var lessons = Lessons("spam", true, 20);
        File.Copy(Model, scratch["together.db"]);
        Training.Teach(scratch["together.db"], lessons);

        Array.ForEach(lessons, lesson => Training.Teach(Model, [lesson]));
        Training.Relearn(Model);

        Assert.Equal(File.ReadAllBytes(scratch["together.db"]), File.ReadAllBytes(Model));
    }

    [Fact]
    public void The_log_is_cut_short_by_whoever_finds_it_long()
    {
        var wants = Array.ConvertAll(Lessons("spam", true, 30), each => TeachOnly(each).WantsRelearning);
        Training.Teach(Model, Lessons("ham", false, 1));

        Assert.Equal((false, true), (wants[0], wants[^1]));
        using var model = new ModelFile(Model);
        Assert.Equal((201, 230, 0), (model.HamCount, model.SpamCount, model.Log.Length));
    }

    [Fact]
    public async Task No_lesson_is_lost_while_another_relearns()
    {
        var teaching = Task.Run(() => Array.ConvertAll(Lessons("spam", true, 40), TeachOnly));
        while (!teaching.IsCompleted)
            Training.Relearn(Model);
        await teaching;

        using var model = new ModelFile(Model);
        Assert.Equal((240, 240), (model.SpamCount, model.ReadExamples().SpamCount));
        Assert.Equal(2, Directory.GetFiles(Path.GetDirectoryName(Model)).Length);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(3000)]
    public void A_lesson_that_a_crash_tore_is_ignored_and_written_over(int lost)
    {
        Array.ForEach(Lessons("spam", true, 2), lesson => Training.Teach(Model, [lesson]));
        File.WriteAllBytes(Model, File.ReadAllBytes(Model)[..^lost]);
        Assert.Equal((200, 201), Counts());

        Training.Teach(Model, [Samples.Taught("\nshort", false)]);

        Assert.Equal((201, 201), Counts());
    }

    [Fact]
    public void Damage_inside_the_log_is_not_taken_for_its_end()
    {
        var end = new FileInfo(Model).Length;
        Array.ForEach(Lessons("spam", true, 2), lesson => Training.Teach(Model, [lesson]));
        var bytes = File.ReadAllBytes(Model);
        bytes[end + 100]++;
        File.WriteAllBytes(Model, bytes);

        Assert.Contains("is damaged", Assert.Throws<MailException>(() => Counts()).Message);
    }

    [Fact]
    public void Wrong_labels_are_suspected_and_do_not_spread()
    {
        Lesson[] wrong = [.. Lessons("ham", true, 4), .. Lessons("spam", false, 4)];
        Training.Teach(Model, wrong);
        Training.Relearn(Model);

        using var model = new ModelFile(Model);
        var suspects = new Learned(model.ReadExamples().All).Suspects.Select(each => each.Example.Identity);
        Assert.Equal(wrong.Select(each => each.Identity).ToHashSet(), [.. suspects]);
        Assert.All(Lessons("ham", false, 20), lesson => Assert.InRange(Score(lesson), 0, 0.1));
        Assert.Contains(Weaknesses.Of(model.ReadExamples(), model.Knowledge), each => each.Contains("see -suspects"));
    }

    [Fact]
    public void Text_like_nothing_taught_scores_near_a_half_whatever_its_header()
    {
        var foreign = string.Join(' ', Enumerable.Range(0, 300).Select(n => $"слово{n}"));

        Assert.All(
            (string[])["ham", "spam"],
            kind => Assert.InRange(Score(Samples.Taught($"From: {kind}@example.org\n\n{foreign}", true)), 0.4, 0.6));
    }

    /// <summary>Each kind has its own sender and words, and each message has a few words of its own.</summary>
    private Lesson[] Lessons(string kind, bool isSpam, int count) =>
    [
        .. Enumerable.Range(0, count).Select(_ => Samples.Taught(
            $"From: {kind}@example.org\n\n" + string.Join(
                ' ', Enumerable.Range(0, 150).Select(n => kind + Letters(random.Next(n < 140 ? 300 : 1 << 30)))),
            isSpam)),
    ];

    private static string Letters(int number) => string.Concat($"{number}".Select(digit => (char)(digit - '0' + 'a')));

    private Training TeachOnly(Lesson lesson) => Training.Teach(Model, [lesson], heedsWants: true);

    private double Score(Lesson lesson)
    {
        using var model = new ModelFile(Model);
        return model.ScorerFor(Method.Markovian).Probability(lesson.Features);
    }

    private (int Ham, int Spam) Counts()
    {
        using var model = new ModelFile(Model);
        return (model.HamCount, model.SpamCount);
    }
}
