using Hato.Scheme.Sandbox;

namespace Hato.Scheme.Data;

internal static class Lists
{
    public static Value Of(params ReadOnlySpan<Value> items) => Prepend(items, Value.Null);

    public static Value Of(IEnumerable<Value> items) => Of(items.ToArray().AsSpan());

    public static Value OfStrings(IEnumerable<string> items) => Of(items.Select(Value.From));

    public static Value Prepend(ReadOnlySpan<Value> items, Value tail)
    {
        Budget.Allocate((long)items.Length * Pair.Size);
        for (var i = items.Length - 1; i >= 0; i--)
            tail = new Pair(items[i], tail);
        return tail;
    }

    /// <summary>A copy of a chain of pairs that is not circular, with another end. The caller pays for it.</summary>
    public static Pair CopyOnto(Pair source, Value tail)
    {
        var first = new Pair(source.Car, default);
        var last = first;
        for (; source.Cdr.Object is Pair next; source = next)
        {
            var copy = new Pair(next.Car, default);
            last.Cdr = copy;
            last = copy;
        }

        last.Cdr = tail;
        return first;
    }

    /// <summary>Counts the pairs in a chain of cdrs and finds what ends it. False if the chain is circular.</summary>
    public static bool TryCountPairs(Value list, out int count, out Value tail)
    {
        // Brent's algorithm: the marker moves up at each power of two, and a cycle leads back to it.
        Pair? marker = null;
        count = 0;
        for (tail = list; tail.Object is Pair pair && pair != marker; tail = pair.Cdr)
        {
            if (int.IsPow2(++count))
                marker = pair;
        }

        Budget.Work(count);
        return tail.Object is not Pair;
    }

    public static bool IsList(Value list) => TryCountPairs(list, out _, out var tail) && tail.IsNull;

    public static int Length(Value list) =>
        TryCountPairs(list, out var count, out var tail) && tail.IsNull
            ? count
            : throw Errors.WrongType("a list", list);

    public static Value[] ToArray(Value list) => Take(list, Length(list));

    /// <summary>The cars of the first pairs of a chain that is known to be long enough.</summary>
    public static Value[] Take(Value list, int count)
    {
        var items = Budget.NewArray<Value>(count);
        for (var i = 0; i < items.Length; i++)
        {
            var pair = (Pair)list.Object!;
            items[i] = pair.Car;
            list = pair.Cdr;
        }

        return items;
    }
}
