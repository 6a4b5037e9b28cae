using System.Runtime.CompilerServices;

namespace Hato.Spam.Tokens;

/// <summary>The features of one message, each once. It takes no more than it has room for.</summary>
/// <remarks>Features wait in a queue and are sifted many at once, by a loop that keeps to registers.</remarks>
internal sealed class FeatureSet
{
    public const int Capacity = 4000;

    private const int SlotBits = 14;

    private readonly uint[] waiting = new uint[1024];
    private readonly uint[] slots = new uint[1 << SlotBits];
    private readonly ushort[] used = new ushort[Capacity];
    private readonly uint[] ordered = new uint[Capacity];
    private int waitingCount;
    private int count;

    /// <summary>If set, it is given the text that each feature came from.</summary>
    public Dictionary<uint, string>? Labels { get; private set; }

    public void Start(Dictionary<uint, string>? labels)
    {
        Array.Clear(slots);
        (waitingCount, count, Labels) = (0, 0, labels);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(uint feature)
    {
        waiting[waitingCount++] = feature;
        if (waitingCount == waiting.Length)
            Sift();
    }

    /// <summary>Those of the body, and then those of the header. They last until the next start.</summary>
    public ReadOnlySpan<uint> Finish()
    {
        Sift();
        var (table, all, body, header) = (slots, ordered, 0, count);
        foreach (var slot in used.AsSpan(0, count))
            all[(table[slot] & Feature.InHeader) == 0 ? body++ : --header] = table[slot];
        return all.AsSpan(0, count);
    }

    private void Sift()
    {
        var (table, taken, total) = (slots, used, count);
        foreach (var feature in waiting.AsSpan(0, waitingCount))
        {
            if (total == Capacity)
                break;
            var slot = feature >> (32 - SlotBits);
            while (((ulong)table[slot] * (table[slot] ^ feature)) != 0)
                slot = (slot + 1) % (1 << SlotBits);

            // With no branch on whether it is new, which could not be predicted. The product is 0 for either kind.
            var isNew = table[slot] != feature;
            (table[slot], taken[total]) = (feature, (ushort)slot);
            total += isNew ? 1 : 0;
        }

        (count, waitingCount) = (total, 0);
    }
}
