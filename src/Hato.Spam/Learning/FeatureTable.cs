using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Hato.Spam.Learning;

/// <summary>How many examples of each class have a feature.</summary>
internal readonly record struct Counts(uint Packed)
{
    public int InHam => (ushort)Packed;

    public int InSpam => (int)(Packed >> 16);

    public int Total => InHam + InSpam;

    public static Counts One(bool isSpam) => new(isSpam ? 1u << 16 : 1);

    public Counts With(bool isSpam) => new(Packed + One(isSpam).Packed);

    public Counts Without(bool isSpam) => (isSpam ? InSpam : InHam) == 0 ? this : new(Packed - One(isSpam).Packed);
}

/// <summary>What is known of a feature. It is all zero for one that has never been seen.</summary>
internal readonly record struct Entry(Counts Counts, float Weight);

/// <summary>Reads the bytes of a table from a place in it, as many as fit.</summary>
internal delegate void TableReader(Span<byte> bytes, long offset);

/// <summary>
/// The entries of the features of one zone, header or body, in a hash table that can be searched on disk. A feature's
/// upper bits choose a bucket, which is one cache line, and its lower half is its tag there.
/// </summary>
internal sealed class FeatureTable
{
    public const int BucketBytes = 64;
    public const int Lanes = 8;
    public const int NoRoom = -1;

    /// <summary>A feature lies within so many buckets of its first choice, or has no entry.</summary>
    public const int Reach = 8;

    private const double FeaturesInABucket = 4.5;
    private const int Lookahead = 16;

    // A single read costs about as much as so many buckets of reading the table whole.
    private const int BucketsForARead = 32;
    private const int LeastSingleReads = 2500;

    private readonly TableReader? read;
    private Memory<byte> whole;
    private volatile bool isWhole;
    private int reads;

    /// <summary>An empty table with room for about so many features.</summary>
    public FeatureTable(int features)
    {
        Length = Reach + (int)(features / FeaturesInABucket);

        // Cleared here, since a fresh page that is first read and then written is faulted in twice.
        (whole, isWhole) = (Allocate(), true);
        Bytes.Clear();
    }

    /// <summary>A table of so many buckets on disk.</summary>
    public FeatureTable(int length, TableReader read) => (Length, this.read) = (length, read);

    public int Length { get; }

    public Span<byte> Bytes => (isWhole ? whole : ReadWhole()).Span;

    private Span<Bucket> Buckets => MemoryMarshal.Cast<byte, Bucket>(Bytes);

    /// <summary>Several threads may look at once.</summary>
    public void Look(ReadOnlySpan<uint> features, Span<Entry> entries)
    {
        if (!isWhole && (reads += features.Length) < Math.Max(LeastSingleReads, Length / BucketsForARead))
        {
            for (var i = 0; i < features.Length; i++)
                entries[i] = LookOnDisk(features[i]);
            return;
        }

        var buckets = Buckets;
        for (var i = 0; i < features.Length; i++)
        {
            Prefetch(buckets, features, i);
            var (at, left) = (FirstChoice(features[i]), Reach);
            while (!buckets[at++].Answers(features[i], out entries[i]) && --left > 0)
            {
            }
        }
    }

    /// <summary>Counts the features of an example, and tells the slot of each.</summary>
    public void Count(ReadOnlySpan<uint> features, bool isSpam, Span<int> slots)
    {
        var buckets = Buckets;
        var one = Counts.One(isSpam).Packed;
        for (var i = 0; i < features.Length; i++)
        {
            Prefetch(buckets, features, i);
            var (tag, first) = (TagOf(features[i]), FirstChoice(features[i]));
            slots[i] = NoRoom;
            for (var at = first; at < first + Reach; at++)
            {
                ref var bucket = ref buckets[at];
                var lane = bucket.LaneFor(tag);
                if (lane >= Lanes)
                    continue;
                bucket.Tags[lane] = tag;
                bucket.Counts[lane] += one;
                slots[i] = (at * Lanes) + lane;
                break;
            }
        }
    }

    /// <summary>The counts in each lane of a bucket.</summary>
    public ReadOnlySpan<Counts> CountsIn(int bucket) => MemoryMarshal.Cast<uint, Counts>(Buckets[bucket].Counts);

    public void SetWeightAt(int slot, float weight) => Buckets[slot / Lanes].Weights[slot % Lanes] = UpperHalf(weight);

    /// <summary>Does nothing for a feature that found no room.</summary>
    public void SetWeight(uint feature, float weight)
    {
        foreach (ref var bucket in Buckets.Slice(FirstChoice(feature), Reach))
        {
            if (bucket.LaneFor(TagOf(feature)) is not (< Lanes and var lane))
                continue;
            bucket.Weights[lane] = UpperHalf(weight);
            return;
        }
    }

    // Never 0, which marks a free lane. The bit that is lost is the zone's, which is the same all through a table.
    private static ushort TagOf(uint feature) => (ushort)(feature | 1);

    private static ushort UpperHalf(float weight) => (ushort)((BitConverter.SingleToUInt32Bits(weight) + 0x8000) >> 16);

    private static float FromUpperHalf(ushort half) => BitConverter.Int32BitsToSingle(half << 16);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int FirstChoice(uint feature) => (int)(((ulong)feature * (ulong)(Length - Reach + 1)) >> 32);

    private Entry LookOnDisk(uint feature)
    {
        Span<Bucket> bucket = stackalloc Bucket[1];
        for (var (first, i) = (FirstChoice(feature), 0); i < Reach; i++)
        {
            read!(MemoryMarshal.AsBytes(bucket), (long)(first + i) * BucketBytes);
            if (bucket[0].Answers(feature, out var entry))
                return entry;
        }

        return default;
    }

    // Nearly every feature misses the cache, so the bucket of a later one is asked for early.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private unsafe void Prefetch(Span<Bucket> buckets, ReadOnlySpan<uint> features, int now)
    {
        if (Sse.IsSupported && (uint)(now + Lookahead) < (uint)features.Length)
            Sse.Prefetch0(Unsafe.AsPointer(ref buckets[FirstChoice(features[now + Lookahead])]));
    }

    private Memory<byte> ReadWhole()
    {
        lock (read!)
        {
            if (!isWhole)
            {
                whole = Allocate();
                read(whole.Span, 0);
                isWhole = true;
            }

            return whole;
        }
    }

    private Memory<byte> Allocate() => LargeMemory.Allocate<byte>(Length * BucketBytes);

    /// <summary>Its lanes are filled in order. A weight is the upper half of its float.</summary>
    private struct Bucket
    {
        public InlineArray8<ushort> Tags;
        public InlineArray8<uint> Counts;
        public InlineArray8<ushort> Weights;

        /// <summary>The lane that has a tag, or else the first free one, or else a number past the last.</summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public readonly int LaneFor(ushort tag)
        {
            var tags = Vector128.LoadUnsafe(in Tags[0]);
            var fitting = Vector128.Equals(tags, Vector128.Create(tag)) | Vector128.IsZero(tags);

            // As bytes, for which every processor has an instruction.
            return BitOperations.TrailingZeroCount(fitting.AsByte().ExtractMostSignificantBits()) >> 1;
        }

        /// <summary>False if it is full and lacks the feature, which may then be in the next.</summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public readonly bool Answers(uint feature, out Entry entry)
        {
            // A free lane reads as an unseen feature, so there is no branch on that, which could not be predicted.
            var lane = LaneFor(TagOf(feature));
            entry = new(new(Counts[lane & (Lanes - 1)]), FromUpperHalf(Weights[lane & (Lanes - 1)]));
            if (lane >= Lanes)
                entry = default;
            return lane < Lanes;
        }
    }
}
