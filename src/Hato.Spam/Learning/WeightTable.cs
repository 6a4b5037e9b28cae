using System.Runtime.InteropServices;

namespace Hato.Spam.Learning;

/// <summary>Reads the slots of a table from a place in it, as many as fit.</summary>
internal delegate void SlotReader(Span<uint> slots, int first);

/// <summary>
/// The weights of features, in a hash table that is small enough to search on disk. A slot is 16 bits of a feature and
/// its weight as a half-precision float, or zero if it is empty.
/// </summary>
internal sealed class WeightTable(int length, float bias, SlotReader read)
{
    /// <summary>A feature lies within so many slots of its first choice, so that one read finds it.</summary>
    private const int Reach = 32;

    // About as costly as reading the table whole.
    private const int MostSingleReads = 6000;

    private const float Negligible = 1e-3f;

    private uint[]? all;
    private int reads;

    public float Bias => bias;

    public int Length => length;

    public ReadOnlySpan<uint> Slots => LazyInitializer.EnsureInitialized(ref all, () =>
    {
        var slots = GC.AllocateUninitializedArray<uint>(length);
        read(slots, 0);
        return slots;
    });

    public float this[uint feature]
    {
        get
        {
            if (length < Reach)
                return 0;
            var first = FirstChoice(feature, length);
            if (all is not null || reads++ > MostSingleReads)
                return Search((all ?? Slots).Slice(first, Reach), feature);
            Span<uint> near = stackalloc uint[Reach];
            read(near, first);
            return Search(near, feature);
        }
    }

    public static WeightTable Of(Vocabulary vocabulary, float[] weights, float bias)
    {
        var slots = new uint[Reach + (2 * weights.Count(weight => Math.Abs(weight) > Negligible))];
        for (var i = 0; i < weights.Length; i++)
        {
            if (Math.Abs(weights[i]) <= Negligible)
                continue;

            // At half full, about one feature in 100,000 finds no room, and goes without a weight.
            var feature = vocabulary.Entries[i].Feature;
            var near = slots.AsSpan(FirstChoice(feature, slots.Length), Reach);
            if (near.IndexOf(0u) is >= 0 and var free)
                near[free] = (feature << 16) | BitConverter.HalfToUInt16Bits((Half)weights[i]);
        }

        return new WeightTable(slots.Length, bias, (_, _) => { }) { all = slots };
    }

    private static int FirstChoice(uint feature, int length) => (int)(((ulong)feature * (ulong)(length - Reach + 1)) >> 32);

    private static float Search(ReadOnlySpan<uint> near, uint feature)
    {
        foreach (var slot in near)
        {
            if (slot == 0)
                break;
            if (slot >> 16 == (ushort)feature)
                return (float)BitConverter.UInt16BitsToHalf((ushort)slot);
        }

        return 0;
    }
}
