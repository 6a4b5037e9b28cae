namespace Hato.Scheme.Sandbox;

/// <summary>Adds up the bytes that can be reached from some roots.</summary>
internal sealed class HeapMeter
{
    private readonly HashSet<HeapObject> seen = [];
    private readonly Stack<HeapObject> pending = [];
    private long total;

    public void Visit(HeapObject? reference)
    {
        if (reference is not (null or Tag) && seen.Add(reference))
            pending.Push(reference);
    }

    public void Add(long bytes, params ReadOnlySpan<Value> references)
    {
        total += bytes;
        foreach (var reference in references)
            Visit(reference.Object);
    }

    /// <summary>Adds an object of the given size, and the array that it owns.</summary>
    public void AddArray(long bytes, Value[] items) => Add(bytes + 24 + (16L * items.Length), items);

    /// <summary>The total, or any number above the ceiling once that is passed.</summary>
    public long Total(long ceiling)
    {
        while (total <= ceiling && pending.TryPop(out var next))
            next.Measure(this);
        return total;
    }
}
