using System.Text;
using Hato.Scheme.Sandbox;

namespace Hato.Scheme.Primitives;

/// <summary>Checks and converts the arguments of primitives.</summary>
internal static class Argument
{
    public static int Index(Value value)
    {
        if (value is { IsFixnum: true, Bits: >= 0 and <= int.MaxValue })
            return (int)value.Bits;
        throw Numbers.Tower.IsExactInteger(value)
            ? Errors.General("out of range:", value)
            : Errors.WrongType("an exact integer", value);
    }

    /// <summary>
    /// The length of something that is to be made. A huge one is left for the memory limit to refuse.
    /// </summary>
    public static long Length(Value value) =>
        value is { IsFixnum: true, Bits: > int.MaxValue } ? Math.Min(value.Bits, long.MaxValue / 64) : Index(value);

    public static long Fixnum(Value value) =>
        value.IsFixnum ? value.Bits : throw Errors.WrongType("an exact integer of 64 bits", value);

    public static double Real(Value value) => value.IsFlonum ? value.Flonum : Numbers.Tower.ToDouble(value);

    public static byte Byte(Value value) =>
        value is { IsFixnum: true, Bits: >= 0 and <= 255 } ? (byte)value.Bits : throw Errors.WrongType("a byte", value);

    public static Rune Character(Value value) =>
        value.IsCharacter ? value.Character : throw Errors.WrongType("a character", value);

    public static SchemeString String(Value value) =>
        value.Object as SchemeString ?? throw Errors.WrongType(SchemeString.Expected, value);

    public static string Text(Value value) => String(value).ToString();

    public static int Within(int index, int length) =>
        index < length ? index : throw Errors.General($"index {index} is out of range for length {length}");

    /// <summary>The part that optional start and end arguments pick out.</summary>
    public static Range Range(int length, int start, int? end)
    {
        var stop = end ?? length;
        if (start > stop || stop > length)
            throw Errors.General($"{start} to {stop} is out of range for length {length}");
        Budget.Work(stop - start);
        return start..stop;
    }

    /// <summary>What the three <c>-copy!</c> procedures do. The two parts may overlap.</summary>
    public static void CopyInto<T>(Span<T> target, int at, ReadOnlySpan<T> source, int start, int? end)
    {
        var part = source[Range(source.Length, start, end)];
        if (at > target.Length || !part.TryCopyTo(target[at..]))
            throw Errors.General($"{part.Length} elements do not fit at index {at} of length {target.Length}");
    }

    public static TResult[] ConvertAll<TSource, TResult>(ReadOnlySpan<TSource> items, Func<TSource, TResult> convert)
        where TResult : struct
    {
        var results = Budget.NewArray<TResult>(items.Length);
        for (var i = 0; i < items.Length; i++)
            results[i] = convert(items[i]);
        return results;
    }

    /// <summary>What the three <c>-append</c> procedures do.</summary>
    public static T[] Concatenate<T>(ReadOnlySpan<Value> parts, Func<Value, ReadOnlySpan<T>> elementsOf)
        where T : struct
    {
        var length = 0L;
        foreach (var part in parts)
            length += elementsOf(part).Length;

        var whole = Budget.NewArray<T>(length);
        var rest = whole.AsSpan();
        foreach (var part in parts)
        {
            var elements = elementsOf(part);
            elements.CopyTo(rest);
            rest = rest[elements.Length..];
        }

        return whole;
    }

    /// <summary>
    /// Whether a relation holds between each value and the next. All are looked at, to check their types.
    /// </summary>
    public static bool Chain(Value first, ReadOnlySpan<Value> rest, Func<Value, Value, bool> relation)
    {
        var holds = true;
        if (rest.IsEmpty)
            relation(first, first);
        foreach (var next in rest)
        {
            holds &= relation(first, next);
            first = next;
        }

        return holds;
    }
}
