using Hato.Scheme.Sandbox;

namespace Hato.Scheme.Text;

/// <summary>Finds the pairs and vectors that need a datum label when printed.</summary>
internal static class SharedStructure
{
    private const int SmallTreeParts = 2000;

    /// <summary>
    /// Those that are met twice; or, for cycles only, those that are met again from inside themselves.
    /// </summary>
    public static HashSet<HeapObject>? Find(Value root, bool cyclesOnly)
    {
        if (root.Object is not (Pair or Vector) || (cyclesOnly && IsSmallTree(root)))
            return null;

        var shared = new HashSet<HeapObject>();
        var isOnPath = new Dictionary<HeapObject, bool> { [root.Object] = true };
        var path = new Stack<(HeapObject Container, int Next)>([(root.Object, 0)]);
        while (path.TryPop(out var step))
        {
            Budget.Tick();
            if (PartOf(step.Container, step.Next) is not { } part)
            {
                isOnPath[step.Container] = false;
                continue;
            }

            path.Push((step.Container, step.Next + 1));
            if (part.Object is not (Pair or Vector))
                continue;
            if (isOnPath.TryAdd(part.Object, true))
                path.Push((part.Object, 0));
            else if (!cyclesOnly || isOnPath[part.Object])
                shared.Add(part.Object);
        }

        return shared;
    }

    // A walk that ends has met no cycle, and needs no table to show it.
    private static bool IsSmallTree(Value root)
    {
        var pending = new Stack<Value>([root]);
        for (var parts = 0; parts < SmallTreeParts && pending.TryPop(out var next);)
        {
            for (var i = 0; parts < SmallTreeParts && PartOf(next.Object, i) is { } part; i++, parts++)
                pending.Push(part);
        }

        return pending.Count == 0;
    }

    private static Value? PartOf(HeapObject? container, int index) => container switch
    {
        Pair pair when index < 2 => index == 0 ? pair.Car : pair.Cdr,
        Vector vector when index < vector.Items.Length => vector.Items[index],
        _ => default(Value?),
    };
}
