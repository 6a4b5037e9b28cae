using System.Runtime.CompilerServices;

namespace Hato.Spam.Tokens;

/// <summary>The features of one message, each once. It takes no more than it has room for.</summary>
internal sealed class FeatureSet
{
    public const int Capacity = 4000;

    private const int SlotBits = 14;

    private readonly uint[] slots = new uint[1 << SlotBits];
    private readonly ushort[] used = new ushort[Capacity];
    private int count;

    /// <summary>If set, it is given the text that each feature came from.</summary>
    public Dictionary<uint, string>? Labels { get; private set; }

    public void Start(Dictionary<uint, string>? labels)
    {
        foreach (var slot in used.AsSpan(0, count))
            slots[slot] = 0;
        (count, Labels) = (0, labels);
    }

    /// <summary>True if the feature is new, and wants a label.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Add(uint feature)
    {
        if (count == Capacity)
            return false;
        var slot = feature >> (32 - SlotBits);
        while (Math.Min(slots[slot], slots[slot] ^ feature) != 0)
            slot = (slot + 1) % (1 << SlotBits);

        // With no branch on whether it is new, which could not be predicted.
        var isNew = slots[slot] != feature;
        (slots[slot], used[count]) = (feature, (ushort)slot);
        count += isNew ? 1 : 0;
        return Labels is not null && isNew;
    }

    /// <summary>Those of the body, and then those of the header.</summary>
    public uint[] ToArray()
    {
        var all = new uint[count];
        var (body, header) = (0, count);
        foreach (var slot in used.AsSpan(0, count))
            all[(slots[slot] & Feature.InHeader) == 0 ? body++ : --header] = slots[slot];
        return all;
    }
}
