using System.Numerics;

namespace Hato.Spam.Learning;

/// <summary>The features that some examples have in one zone, header or body, counted into a table.</summary>
/// <remarks>
/// Most features are in one example only. The others are numbered, which keeps a learner's arrays in cache.
/// </remarks>
internal sealed class Vocabulary
{
    private const int SampleSize = 8192;

    public Vocabulary(IReadOnlyList<Example> examples, uint zone)
    {
        var total = examples.Sum(example => example.In(zone).Length);
        Table = new FeatureTable(EstimateDistinct(examples, zone, total));

        // One large array, which the collector will not move. It holds slots first, and then numbers in their place.
        var cells = LargeMemory.Allocate<int>(total);
        Rows = new Memory<int>[examples.Count];
        for (var i = 0; i < Rows.Length; i++)
        {
            var features = examples[i].In(zone);
            Rows[i] = cells[..features.Length];
            Table.Count(features, examples[i].IsSpam, Rows[i].Span);
            cells = cells[features.Length..];
        }

        var buckets = FindShared();
        for (var i = 0; i < Rows.Length; i++)
            Rows[i] = Rows[i][..Number(Rows[i].Span, buckets)];
    }

    public FeatureTable Table { get; }

    /// <summary>The features that several examples have, by number.</summary>
    public List<(int Slot, Counts Counts)> Shared { get; } = [];

    /// <summary>The numbers of each example's shared features.</summary>
    public Memory<int>[] Rows { get; }

    // Features are hashes, so those with some bits clear are a fair sample.
    private static int EstimateDistinct(IReadOnlyList<Example> examples, uint zone, int total)
    {
        var oneIn = BitOperations.RoundUpToPowerOf2((uint)(total / SampleSize) + 1);
        var (sample, mask) = (new HashSet<uint>(), (oneIn - 1) << 2);
        foreach (var example in examples)
        {
            foreach (var feature in example.In(zone))
            {
                if ((feature & mask) == 0)
                    sample.Add(feature);
            }
        }

        return (int)Math.Min(total, sample.Count * oneIn);
    }

    /// <summary>Turns slots into the numbers of the shared features among them, and says how many those are.</summary>
    private static int Number(Span<int> cells, uint[] buckets)
    {
        var kept = 0;
        foreach (var slot in cells)
        {
            if (slot == FeatureTable.NoRoom)
                continue;

            // Each is written and some are kept, since a branch here could not be predicted.
            var (bucket, lane) = (buckets[(uint)slot / FeatureTable.Lanes], (int)((uint)slot % FeatureTable.Lanes));
            cells[kept] = (int)(bucket >> FeatureTable.Lanes) + BitOperations.PopCount(bucket & ((1u << lane) - 1));
            kept += (int)(bucket >> lane) & 1;
        }

        return kept;
    }

    /// <summary>For each bucket, the number of its first shared feature, above a bit for each lane with one.</summary>
    private uint[] FindShared()
    {
        var buckets = GC.AllocateUninitializedArray<uint>(Table.Length);
        for (var at = 0; at < buckets.Length; at++)
        {
            var counts = Table.CountsIn(at);
            var lanes = 0u;
            for (var lane = 0; lane < counts.Length; lane++)
                lanes |= (counts[lane].Total > 1 ? 1u : 0) << lane;
            buckets[at] = ((uint)Shared.Count << FeatureTable.Lanes) | lanes;
            for (; lanes != 0; lanes &= lanes - 1)
            {
                var lane = BitOperations.TrailingZeroCount(lanes);
                Shared.Add(((at * FeatureTable.Lanes) + lane, counts[lane]));
            }
        }

        return buckets;
    }
}
