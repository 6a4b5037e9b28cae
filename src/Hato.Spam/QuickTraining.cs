using Hato.Mail.Files;
using Hato.Spam.Learning;
using Hato.Spam.Storage;

namespace Hato.Spam;

/// <summary>
/// Teaches a large model a few lessons at a cost that does not grow with it: each is learned while the other examples
/// stay as they are, and is added to the log. The caller has the turn to change the model.
/// </summary>
internal sealed class QuickTraining(ModelFile model)
{
    public const int MostLessons = 16;

    // Learning afresh from less than this is as quick, and exact.
    private const int LeastExampleBytes = 300_000;

    // Each opening reads the log, and the tables grow stale as it comes to hold much of a class.
    private const int LongLog = 1 << 20;
    private const int LongestLog = 4 << 20;
    private const int ExamplesForAChange = 8;

    // Choosing what to drop means ranking all that is held, so it makes room for some more lessons too.
    private const int SpareRoom = 20_000;

    private readonly Knowledge knowledge = model.Knowledge!;
    private readonly Catalogue catalogue = model.ReadCatalogue();
    private readonly List<Change> changes = [];
    private readonly HashSet<uint> amended = [];

    /// <param name="model">The model.</param>
    /// <param name="willRelearn">Whether a long log will be dealt with by other means.</param>
    public static bool Suits(ModelFile model, bool willRelearn) =>
        model is { Log.Length: < LongestLog, ExampleBytes: >= LeastExampleBytes, Knowledge: not null }
        && (willRelearn || !IsStale(model)) && FileSystem.IsWritable(model.Path);

    public Training Teach(List<Lesson> lessons)
    {
        LessonOutcome[] outcomes = [.. lessons.Select(Apply)];
        var dropped = new Dropped();
        if (changes is [])
            return new(outcomes, model.HamCount, model.SpamCount, dropped);

        var held = catalogue.Holdings;
        var gone = ChooseDropped(held);
        foreach (var holding in gone)
        {
            // Its counts and weights stay until the model learns afresh, where they do no harm.
            dropped.Add(catalogue.Find(holding.Identity).Example!);
            changes.Add(new(holding.Identity, null));
        }

        var spam = held.Count(each => each.IsSpam) - gone.Count(each => each.IsSpam);
        var ham = held.Count - gone.Count - spam;
        model.Log!.Append(
            model.Path,
            (ham, spam),
            changes,
            [.. amended.Select(feature => new LessonLog.Amendment(feature, knowledge.Amendments[feature]))]);
        return new(outcomes, ham, spam, dropped) { WantsRelearning = IsStale(model) };
    }

    private static bool IsStale(ModelFile model) => model.Log!.Length > LongLog
        || model.Log.ChangeCount * ExamplesForAChange > Math.Min(model.HamCount, model.SpamCount);

    private LessonOutcome Apply(Lesson lesson)
    {
        var before = catalogue.Find(lesson.Identity);
        var outcome = lesson.OutcomeOn(before.Example?.IsSpam);
        if (outcome is LessonOutcome.Unchanged)
            return outcome;

        var force = 0f;
        if (before.Example is { } old)
            Amend(old, entries => OneExample.Unlearn(old, before.Force, entries, knowledge));
        if (lesson.Example is { } example)
            Amend(example, entries => force = OneExample.Learn(example, entries, knowledge));
        changes.Add(new(lesson.Identity, lesson.Example, force));
        catalogue.Note(changes[^1]);
        return outcome;
    }

    private void Amend(Example example, Action<Entry[]> change)
    {
        var entries = new Entry[example.Features.Length];
        knowledge.Look(example.Features, entries);
        change(entries);
        foreach (var (feature, entry) in example.Features.Zip(entries))
            knowledge.Amendments[feature] = entry;
        amended.UnionWith(example.Features);
    }

    // What the user has just taught stays, however old it is.
    private List<Holding> ChooseDropped(List<Holding> held)
    {
        var excess = held.Sum(each => (long)each.Size) - Retention.MostFeatures;
        if (excess <= 0)
            return [];
        var taught = changes.Select(change => change.Identity).ToHashSet();
        return Retention.ChooseDropped(held.Where(each => !taught.Contains(each.Identity)), excess + SpareRoom);
    }
}
