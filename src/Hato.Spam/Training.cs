using Hato.Mail.Files;
using Hato.Spam.Learning;
using Hato.Spam.Storage;

namespace Hato.Spam;

/// <summary>What some lessons did to a model.</summary>
/// <param name="Outcomes">One for each lesson.</param>
/// <param name="HamCount">How much ham the model now holds.</param>
/// <param name="SpamCount">How much spam.</param>
/// <param name="Dropped">What it gave up for room, which the user should be told.</param>
internal sealed record Training(LessonOutcome[] Outcomes, int HamCount, int SpamCount, Dropped Dropped)
{
    private const int CatchUpsBeforeLocking = 2;

    /// <summary>Whether the caller should see that <see cref="Relearn"/> is called soon.</summary>
    public bool WantsRelearning { get; init; }

    /// <summary>Teaches a model, durably and all at once. One that learns nothing new is left untouched.</summary>
    /// <param name="path">The model.</param>
    /// <param name="lessons">A few are added to its log. For more, or if that is long, it learns afresh.</param>
    /// <param name="heedsWants">Whether the caller heeds <see cref="WantsRelearning"/>, so the log may grow on.</param>
    public static Training Teach(string path, IEnumerable<Lesson> lessons, bool heedsWants = false)
    {
        using var turn = ModelTurn.Take(path);
        using var model = new ModelFile(path);
        using var rest = lessons.GetEnumerator();
        var first = new List<Lesson>();
        while (first.Count <= QuickTraining.MostLessons && rest.MoveNext())
            first.Add(rest.Current);
        if (first.Count <= QuickTraining.MostLessons && QuickTraining.Suits(model, heedsWants))
            return new QuickTraining(model).Teach(first);

        var examples = model.ReadExamples();
        var outcomes = first.ConvertAll(examples.Apply);
        while (rest.MoveNext())
            outcomes.Add(examples.Apply(rest.Current));
        examples.Trim();
        if (model.StoredFormat < ModelFile.Format || outcomes.Exists(outcome => outcome != LessonOutcome.Unchanged))
            turn.Replace(examples);
        return new([.. outcomes], examples.HamCount, examples.SpamCount, examples.Dropped);
    }

    /// <summary>Replaces a model, even a damaged one, with one that is learned from some examples.</summary>
    public static void Restore(string path, Examples examples)
    {
        using var turn = ModelTurn.Take(path);
        ModelFile.RequireModel(path);
        examples.Trim();
        turn.Replace(examples);
    }

    /// <summary>Opens a model to judge by. One of format 1 is upgraded if it can be, to spare learning it again.</summary>
    public static ModelFile OpenUpgraded(string path)
    {
        var model = new ModelFile(path);
        if (model.StoredFormat == ModelFile.Format || !FileSystem.IsWritable(path))
            return model;
        try
        {
            using var turn = ModelTurn.TryTake(path);
            if (turn is null || !IsCurrent(model))
                return model;
            turn.Replace(model.ReadExamples());
            var upgraded = new ModelFile(path);
            model.Dispose();
            return upgraded;
        }
        catch (Exception failure) when (MailException.IsExpected(failure))
        {
            // A full disk is no reason not to judge mail.
            return model;
        }
    }

    public static bool IsRelearning(string path)
    {
        using var turn = ModelTurn.TryTakeRelearning(path);
        return turn is null;
    }

    /// <summary>
    /// Learns afresh from all that a model holds, if it has a log. Others teach on meanwhile, and their lessons are
    /// carried over.
    /// </summary>
    public static void Relearn(string path)
    {
        using var relearning = FileSystem.Exists(path) ? ModelTurn.TakeRelearning(path) : null;
        using var start = new ModelFile(path);
        if (relearning is null || start.Log?.ChangeCount is not (> 0 and var carried))
            return;
        relearning.WriteDraft(start.ReadExamples());
        for (var i = 0; i < CatchUpsBeforeLocking; i++)
            CatchUp();
        using var turn = ModelTurn.Take(path);
        if (CatchUp())
            relearning.Publish();

        // False if someone has replaced the model, and so has done this work.
        bool CatchUp()
        {
            using var now = new ModelFile(path);
            using var draft = new ModelFile(relearning.Draft);
            if (!IsCurrent(start) || draft.Knowledge is null)
                return false;
            var since = now.Log!.ReadChanges()[carried..];
            carried += since.Count;
            new QuickTraining(draft).Teach(since.ConvertAll(
                each => each.Example is { } held ? Lesson.Of(held) : Lesson.Forgetting(each.Identity)));
            return true;
        }
    }

    private static bool IsCurrent(ModelFile model) =>
        FileSystem.Status(model.Path)?.IsSameFile(model.Status!.Value) == true;
}
