using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Hato.Spam.Tokens;

namespace Hato.Spam.Learning;

/// <summary>
/// The features that some examples have in one zone, header or body, and how many of each class have each.
/// </summary>
/// <remarks>
/// Most features are in one example only. They are left out of the numbering, which keeps a learner's arrays in cache.
/// </remarks>
internal sealed class Vocabulary
{
    private const int Rare = -1;

    private readonly int hamCount;
    private readonly int spamCount;

    public Vocabulary(IReadOnlyList<Example> examples, uint zone)
    {
        spamCount = examples.Count(example => example.IsSpam);
        hamCount = examples.Count - spamCount;
        var total = examples.Sum(example => example.In(zone).Length);
        var counts = new Counts(expected: total / 4);
        foreach (var example in examples)
            counts.Add(example.In(zone), example.IsSpam);

        var entries = new List<Entry>();
        foreach (ref var slot in counts.Slots.AsSpan())
        {
            var isShared = slot.InHam + slot.InSpam > 1;
            if (isShared)
                entries.Add(new(slot.Feature, slot.InHam, slot.InSpam));
            slot.Number = isShared ? entries.Count - 1 : Rare;
        }

        Entries = [.. entries];

        // One large array, which the collector will not move.
        var cells = GC.AllocateUninitializedArray<uint>(total).AsMemory();
        Rows = new Row[examples.Count];
        for (var i = 0; i < Rows.Length; i++)
        {
            var features = examples[i].In(zone);
            Rows[i] = new Row(cells[..features.Length], counts.Number(features, cells.Span));
            cells = cells[features.Length..];
        }
    }

    /// <summary>The features that several examples have, by number.</summary>
    public Entry[] Entries { get; }

    /// <summary>What each example has.</summary>
    public Row[] Rows { get; }

    /// <summary>The share of the examples that are of a class.</summary>
    public float ShareOf(bool isSpam) => (float)(isSpam ? spamCount : hamCount) / Rows.Length;

    /// <summary>
    /// The log of how much likelier a feature is in spam than in ham, drawn towards even while it is rare (Robinson).
    /// </summary>
    public float LogOdds(int inHam, int inSpam)
    {
        const float priorStrength = 0.5f;
        var (spamRate, hamRate) = ((float)inSpam / spamCount, (float)inHam / hamCount);
        var (seen, share) = (inSpam + inHam, spamRate / (spamRate + hamRate));
        return MathF.Log(((priorStrength / 2) + (seen * share)) / ((priorStrength / 2) + (seen * (1 - share))));
    }

    public readonly record struct Entry(uint Feature, int InHam, int InSpam);

    /// <summary>The numbers of an example's shared features, and then the features that it alone has.</summary>
    public readonly struct Row(ReadOnlyMemory<uint> cells, int sharedCount)
    {
        public ReadOnlySpan<uint> Shared => cells.Span[..sharedCount];

        public ReadOnlySpan<uint> Own => cells.Span[sharedCount..];
    }

    /// <summary>Counts while features are added, and afterwards a number in their place.</summary>
    [StructLayout(LayoutKind.Explicit)]
    private struct Slot
    {
        [FieldOffset(0)]
        public uint Feature;

        [FieldOffset(4)]
        public ushort InHam;

        [FieldOffset(6)]
        public ushort InSpam;

        [FieldOffset(4)]
        public int Number;
    }

    private sealed class Counts(int expected)
    {
        private int count;

        public Slot[] Slots { get; private set; } = Empty((2 * expected) + (2 * FeatureSet.Capacity));

        public void Add(ReadOnlySpan<uint> features, bool isSpam)
        {
            if (count + features.Length > Slots.Length / 4 * 3)
                Grow();
            var slots = Slots;
            foreach (var feature in features)
            {
                ref var slot = ref Find(slots, feature);
                count += slot.Feature == 0 ? 1 : 0;
                slot.Feature = feature;
                (isSpam ? ref slot.InSpam : ref slot.InHam)++;
            }
        }

        /// <summary>Fills the cells of a <see cref="Row"/>, and says how many are shared.</summary>
        public int Number(ReadOnlySpan<uint> features, Span<uint> cells)
        {
            var (slots, shared, own) = (Slots, 0, features.Length);
            foreach (var feature in features)
            {
                // Both are written and one is kept, since a branch here could not be predicted.
                var number = Find(slots, feature).Number;
                var isRare = number >>> 31;
                cells[own - 1] = feature;
                cells[shared] = isRare == 0 ? (uint)number : feature;
                (shared, own) = (shared + 1 - isRare, own - isRare);
            }

            return shared;
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private static ref Slot Find(Slot[] slots, uint feature)
        {
            var at = (int)(((ulong)feature * (ulong)slots.Length) >> 32);
            while (Math.Min(slots[at].Feature, slots[at].Feature ^ feature) != 0)
                at = at + 1 == slots.Length ? 0 : at + 1;
            return ref slots[at];
        }

        // A fresh page that is first read and then written is faulted in twice.
        private static Slot[] Empty(int length)
        {
            var slots = GC.AllocateUninitializedArray<Slot>(length);
            Array.Clear(slots);
            return slots;
        }

        private void Grow()
        {
            var larger = Empty(2 * Slots.Length);
            foreach (var slot in Slots)
            {
                if (slot.Feature != 0)
                    Find(larger, slot.Feature) = slot;
            }

            Slots = larger;
        }
    }
}
