using System.Numerics;
using System.Runtime.Intrinsics;

namespace Hato.Spam.Learning;

/// <summary>Reads the slots of a table from a place in it, as many as fit.</summary>
internal delegate void SlotReader(Span<uint> slots, int first);

/// <summary>
/// The weights of features, in a hash table that is small enough to search on disk. A slot is the upper half of a
/// weight's float and the lower half of its feature, or zero if it is empty.
/// </summary>
internal sealed class WeightTable(int length, float bias, SlotReader? read)
{
    /// <summary>A feature lies within so many slots of its first choice, so that one read finds it.</summary>
    private const int Reach = 32;

    // About as costly as reading the table whole.
    private const int MostSingleReads = 2500;

    private uint[]? all = read is null ? new uint[length] : null;
    private int reads;

    public float Bias => bias;

    public int Length => length;

    public ReadOnlySpan<uint> Slots => all ?? LazyInitializer.EnsureInitialized(ref all, () =>
    {
        var slots = GC.AllocateUninitializedArray<uint>(length);
        read!(slots, 0);
        return slots;
    });

    public float this[uint feature] => length < Reach ? 0
        : all is not null || reads++ > MostSingleReads ? Search(Slots.Slice(FirstChoice(feature), Reach), feature)
        : SearchOnDisk(feature);

    private static float Search(ReadOnlySpan<uint> near, uint feature)
    {
        var (wanted, lowerHalf) = (Vector128.Create(feature & 0xFFFF), Vector128.Create(0xFFFFu));
        for (; !near.IsEmpty; near = near[4..])
        {
            var four = Vector128.Create(near);
            var matches = Vector128.Equals(four & lowerHalf, wanted).ExtractMostSignificantBits();
            if ((matches | Vector128.IsZero(four).ExtractMostSignificantBits()) == 0)
                continue;

            // With no branch on whether it was found, which could not be predicted.
            var slot = near[BitOperations.TrailingZeroCount(matches | 8)];
            return BitConverter.UInt32BitsToSingle(slot & 0xFFFF0000 & (uint)(-(int)matches >> 31));
        }

        return 0;
    }

    private int FirstChoice(uint feature) => (int)(((ulong)feature * (ulong)(length - Reach + 1)) >> 32);

    private float SearchOnDisk(uint feature)
    {
        Span<uint> near = stackalloc uint[Reach];
        read!(near, FirstChoice(feature));
        return Search(near, feature);
    }

    public sealed class Builder
    {
        private const float Negligible = 1e-3f;

        private readonly List<(uint Feature, float Weight)> weights = [];

        public void Add(uint feature, float weight)
        {
            if (Math.Abs(weight) > Negligible)
                weights.Add((feature, weight));
        }

        public WeightTable Build(float bias)
        {
            var table = new WeightTable(Reach + (2 * weights.Count), bias, read: null);
            foreach (var (feature, weight) in weights)
            {
                // At half full, about one feature in 100,000 finds no room, and goes without a weight.
                var near = table.all.AsSpan(table.FirstChoice(feature), Reach);
                if (near.IndexOf(0u) is >= 0 and var free)
                    near[free] = ((BitConverter.SingleToUInt32Bits(weight) + 0x8000) & 0xFFFF0000) | (feature & 0xFFFF);
            }

            return table;
        }
    }
}
