namespace Hato.Scheme.Text;

/// <summary>
/// The labels of one datum that is being read (R7RS 2.4). A reference is a box until the whole is there.
/// </summary>
internal sealed class DatumLabels
{
    private readonly Dictionary<long, Box> placeholders = [];

    /// <summary>The placeholder for the datum that follows the label.</summary>
    public Box Begin(long label) => placeholders[label] = new Box(Value.Undefined);

    public Value? Refer(long label) =>
        placeholders.TryGetValue(label, out var placeholder) ? placeholder : (Value?)null;

    /// <summary>False for <c>#0=#0#</c> and its like, which name no datum.</summary>
    public static bool TryFinish(Box placeholder, Value datum)
    {
        var target = Follow(datum);
        placeholder.Value = target;
        return target.Object != placeholder;
    }

    /// <summary>Replaces each placeholder in a whole datum.</summary>
    public static Value Resolve(Value datum)
    {
        var pending = new Stack<Value>([Follow(datum)]);
        var seen = new HashSet<HeapObject>();
        while (pending.TryPop(out var next))
        {
            if (next.Object is Pair pair && seen.Add(pair))
                (pair.Car, pair.Cdr) = (Visit(pair.Car), Visit(pair.Cdr));
            else if (next.Object is Vector vector && seen.Add(vector))
                Array.ConvertAll(vector.Items, Visit).CopyTo(vector.Items);
        }

        return Follow(datum);

        Value Visit(Value part)
        {
            part = Follow(part);
            pending.Push(part);
            return part;
        }
    }

    private static Value Follow(Value datum)
    {
        while (datum.Object is Box { Value.IsUndefined: false } placeholder)
            datum = placeholder.Value;
        return datum;
    }
}
