using Hato.Mail;

namespace Hato.Spam.Learning;

internal enum LessonOutcome
{
    Learned,
    Corrected,
    Forgotten,
    Unchanged,
}

/// <summary>The messages that a model has been trained on, oldest first. Its weights follow from these alone.</summary>
internal sealed class Examples(long mostFeatures = Examples.MostFeatures)
{
    /// <summary>Enough for about 15,000 messages.</summary>
    public const long MostFeatures = 16_000_000;

    // What a message costs besides its features, so that their number is bounded too, and fits 16 bits.
    private const int Overhead = 250;

    private readonly Dictionary<MessageDigest, LinkedListNode<Example>> places = [];
    private readonly LinkedList<Example> ham = [];
    private readonly LinkedList<Example> spam = [];
    private long size;

    public IEnumerable<Example> All => ham.Concat(spam);

    /// <summary>How much of the room is taken, from 0 to 1.</summary>
    public double Fullness => (double)size / mostFeatures;

    public int HamCount => ham.Count;

    public int SpamCount => spam.Count;

    /// <summary>How many have been dropped to make room.</summary>
    public int Dropped { get; private set; }

    public LessonOutcome Apply(Lesson lesson)
    {
        var known = places.GetValueOrDefault(lesson.Identity);
        if (known?.Value.IsSpam == lesson.IsSpam)
            return LessonOutcome.Unchanged;
        if (known is not null)
            Remove(known);
        if (lesson.IsSpam is not { } isSpam)
            return LessonOutcome.Forgotten;

        places[lesson.Identity] = (isSpam ? spam : ham).AddLast(new Example(lesson.Identity, isSpam, lesson.Features));
        size += Overhead + lesson.Features.Length;

        // From the larger class, so that a flood of one never pushes out the other.
        for (; size > mostFeatures; Dropped++)
            Remove((spam.Count > ham.Count ? spam : ham).First!);
        return known is null ? LessonOutcome.Learned : LessonOutcome.Corrected;
    }

    private void Remove(LinkedListNode<Example> place)
    {
        places.Remove(place.Value.Identity);
        place.List!.Remove(place);
        size -= Overhead + place.Value.Features.Length;
    }
}
