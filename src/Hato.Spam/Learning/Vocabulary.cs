namespace Hato.Spam.Learning;

/// <summary>Numbers the features of some examples from 0, and counts the messages of each class that have each.</summary>
internal sealed class Vocabulary
{
    public Vocabulary(IReadOnlyList<Example> examples)
    {
        var total = examples.Sum(example => example.Features.Length);
        var slots = new (uint Feature, int Number)[Math.Max(16, total / 2)];
        var entries = new Entry[slots.Length];
        var count = 0;
        Rows = new int[examples.Count][];
        for (var i = 0; i < examples.Count; i++)
        {
            var (_, isSpam, features) = examples[i];
            while (count + features.Length > slots.Length / 4 * 3)
                (slots, entries) = (Grown(slots), [.. entries, .. new Entry[entries.Length]]);
            var row = Rows[i] = new int[features.Length];
            for (var j = 0; j < row.Length; j++)
            {
                ref var slot = ref Find(slots, features[j]);
                if (slot.Feature == 0)
                    (slot, entries[count].Feature) = ((features[j], count), features[j]);
                count += slot.Number == count ? 1 : 0;
                ref var entry = ref entries[row[j] = slot.Number];
                (isSpam ? ref entry.InSpam : ref entry.InHam)++;
            }

            SpamCount += isSpam ? 1 : 0;
        }

        Entries = new(entries, 0, count);
    }

    /// <summary>The numbers of each example's features.</summary>
    public int[][] Rows { get; }

    public ArraySegment<Entry> Entries { get; }

    public int SpamCount { get; }

    public int HamCount => Rows.Length - SpamCount;

    /// <summary>
    /// The log of how much likelier a feature is in spam than in ham, drawn towards even while it is rare (Robinson).
    /// </summary>
    public float LogOdds(int inHam, int inSpam)
    {
        const float priorStrength = 0.5f;
        var (spamRate, hamRate) = ((float)inSpam / SpamCount, (float)inHam / HamCount);
        var (seen, share) = (inSpam + inHam, spamRate / (spamRate + hamRate));
        return MathF.Log(((priorStrength / 2) + (seen * share)) / ((priorStrength / 2) + (seen * (1 - share))));
    }

    /// <summary>A function of each entry's counts in ham and spam. Most entries share a few small ones.</summary>
    public float[] ByCounts(Func<int, int, float> function)
    {
        const int few = 16;
        float[] known = [.. Enumerable.Range(0, few * few).Select(both => function(both / few, both % few))];
        var results = new float[Entries.Count];
        for (var i = 0; i < results.Length; i++)
        {
            var (inHam, inSpam) = (Entries[i].InHam, Entries[i].InSpam);
            results[i] = (inHam | inSpam) < few ? known[(inHam * few) + inSpam] : function(inHam, inSpam);
        }

        return results;
    }

    private static ref (uint Feature, int Number) Find((uint Feature, int Number)[] slots, uint feature)
    {
        var at = (int)(((ulong)feature * (ulong)slots.Length) >> 32);
        while (slots[at].Feature != 0 && slots[at].Feature != feature)
            at = at + 1 == slots.Length ? 0 : at + 1;
        return ref slots[at];
    }

    private static (uint Feature, int Number)[] Grown((uint Feature, int Number)[] slots)
    {
        var larger = new (uint, int)[2 * slots.Length];
        foreach (var slot in slots)
        {
            if (slot.Feature != 0)
                Find(larger, slot.Feature) = slot;
        }

        return larger;
    }

    public struct Entry
    {
        public uint Feature;
        public int InHam;
        public int InSpam;
    }
}
