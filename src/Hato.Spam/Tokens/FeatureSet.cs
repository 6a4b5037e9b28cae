namespace Hato.Spam.Tokens;

/// <summary>The features of one message, each once, in the order found. It takes no more than it has room for.</summary>
internal sealed class FeatureSet
{
    public const int Capacity = 4000;

    private const int SlotBits = 13;

    private readonly uint[] slots = new uint[1 << SlotBits];
    private readonly uint[] found = new uint[Capacity];

    public int Count { get; private set; }

    /// <summary>If set, it is given the text that each feature came from.</summary>
    public Dictionary<uint, string>? Labels { get; set; }

    /// <summary>True if the feature is new, and wants a label.</summary>
    public bool Add(uint feature)
    {
        if (Count == Capacity || feature == 0)
            return false;
        var slot = feature >> (32 - SlotBits);
        for (; slots[slot] != 0; slot = (slot + 1) % (1 << SlotBits))
        {
            if (slots[slot] == feature)
                return false;
        }

        slots[slot] = found[Count++] = feature;
        return Labels is not null;
    }

    /// <summary>Takes all the features out.</summary>
    public uint[] Drain()
    {
        var all = found[..Count];
        Array.Clear(slots);
        Count = 0;
        return all;
    }
}
