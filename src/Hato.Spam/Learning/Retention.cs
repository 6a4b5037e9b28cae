using System.Runtime.InteropServices;
using Hato.Mail;

namespace Hato.Spam.Learning;

/// <summary>As much of an example as it takes to find it, and to choose whether to keep it.</summary>
[StructLayout(LayoutKind.Sequential, Pack = 1)]
internal readonly record struct Holding(MessageDigest Identity, uint Time, uint Sender, ushort Features, bool IsSpam)
{
    // What a message costs besides its features, so that their number is bounded too, and fits 16 bits.
    private const int Overhead = 250;

    public int Size => Overhead + Features;
}

/// <summary>What a full model gives up. It keeps the recent and the varied, in whatever order they came.</summary>
internal static class Retention
{
    /// <summary>Enough for about 15,000 messages.</summary>
    public const long MostFeatures = 16_000_000;

    // Mail from a sender of whom there is much counts as up to so many times older than it is.
    private const float MostForRepeats = 3;

    /// <summary>Enough of some examples to free so much room.</summary>
    public static List<Holding> ChooseDropped(IEnumerable<Holding> held, long excess)
    {
        var ham = new Candidates([.. held.Where(each => !each.IsSpam)]);
        var spam = new Candidates([.. held.Where(each => each.IsSpam)]);
        var dropped = new List<Holding>();

        // From the larger class, so that a flood of one never pushes out the other.
        for (; excess > 0 && ham.Count + spam.Count > 0; excess -= dropped[^1].Size)
            dropped.Add((spam.Count > ham.Count ? spam : ham).TakeStalest());
        return dropped;
    }

    private sealed class Candidates(Holding[] all)
    {
        private int[]? stalestLast;

        public int Count { get; private set; } = all.Length;

        public Holding TakeStalest() => all[(stalestLast ??= Rank())[--Count]];

        // Age is a place in the order of time and not a span of it, so that one wild date moves nothing else.
        private int[] Rank()
        {
            int[] order = [.. Enumerable.Range(0, all.Length)];
            var keys = Array.ConvertAll(all, each => ((ulong)~each.Time << 32) | (uint)each.Identity.Value);
            Array.Sort(keys, order);
            var newer = new Dictionary<uint, int>();
            for (var age = 0; age < order.Length; age++)
            {
                var sender = all[order[age]].Sender;
                var repeats = sender == 0 ? 1 : ++CollectionsMarshal.GetValueRefOrAddDefault(newer, sender, out _);
                keys[age] = ((ulong)((1 + age) * Math.Min(MathF.Sqrt(repeats), MostForRepeats)) << 32) | (uint)age;
            }

            Array.Sort(keys, order);
            return order;
        }
    }
}
