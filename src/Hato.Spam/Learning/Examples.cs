using Hato.Mail;

namespace Hato.Spam.Learning;

/// <summary>The messages that a model has been trained on. Its weights follow from these alone.</summary>
internal sealed class Examples(long mostFeatures = Retention.MostFeatures)
{
    private readonly Dictionary<MessageDigest, Example> held = [];
    private long size;

    /// <summary>Ham and then spam, each oldest first.</summary>
    public IEnumerable<Example> All => held.Values
        .OrderBy(example => ((example.IsSpam ? 1L : 0) << 32) | example.Provenance.Time)
        .ThenBy(example => example.Identity.Value);

    /// <summary>How much of the room is taken, from 0 to 1.</summary>
    public double Fullness => (double)size / mostFeatures;

    public int HamCount => held.Count - SpamCount;

    public int SpamCount { get; private set; }

    public Dropped Dropped { get; } = new();

    /// <summary>It may take more than there is room for, until <see cref="Trim()"/>.</summary>
    public LessonOutcome Apply(Lesson lesson)
    {
        var outcome = lesson.OutcomeOn(held.GetValueOrDefault(lesson.Identity)?.IsSpam);
        if (outcome is LessonOutcome.Corrected or LessonOutcome.Forgotten)
            Remove(lesson.Identity);
        if (outcome is LessonOutcome.Unchanged || lesson.Example is not { } example)
            return outcome;

        held[example.Identity] = example;
        (size, SpamCount) = (size + example.Holding.Size, SpamCount + (example.IsSpam ? 1 : 0));

        // What is kept depends on all the rest, so that is settled last. Only what is far from staying goes now.
        if (size > 2 * mostFeatures)
            Trim(mostFeatures * 3 / 2);
        return outcome;
    }

    /// <summary>Drops what there is no room for.</summary>
    public void Trim() => Trim(mostFeatures);

    private void Trim(long room)
    {
        if (size <= room)
            return;
        foreach (var dropped in Retention.ChooseDropped(held.Values.Select(example => example.Holding), size - room))
            Dropped.Add(Remove(dropped.Identity));
    }

    private Example Remove(MessageDigest identity)
    {
        held.Remove(identity, out var example);
        (size, SpamCount) = (size - example!.Holding.Size, SpamCount - (example.IsSpam ? 1 : 0));
        return example;
    }
}
