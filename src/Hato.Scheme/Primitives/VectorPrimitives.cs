using Hato.Scheme.Sandbox;

namespace Hato.Scheme.Primitives;

/// <summary>Vectors (R7RS 6.8).</summary>
internal static class VectorPrimitives
{
    [Primitive("vector?")]
    public static bool IsVector(Value value) => value.Object is Vector;

    [Primitive("make-vector")]
    public static Vector MakeVector(Value length, Value? fill = null)
    {
        var items = Budget.NewArray<Value>(Argument.Length(length));
        if (fill != Value.From(0))
            Array.Fill(items, fill ?? Value.False);
        return new Vector(items);
    }

    [Primitive("vector")]
    public static Vector FromItems(params ReadOnlySpan<Value> items) => new(Budget.Copy(items));

    [Primitive("vector-length")]
    public static int Length(Vector vector) => vector.Items.Length;

    [Primitive("vector-ref")]
    public static Value Ref(Vector vector, int index) => vector.Items[Argument.Within(index, vector.Items.Length)];

    [Primitive("vector-set!")]
    public static void Set(Vector vector, int index, Value item) =>
        vector.Items[Argument.Within(index, vector.Items.Length)] = item;

    [Primitive("vector->list")]
    public static Value ToList(Vector vector, int start = 0, int? end = null) => Lists.Of(Part(vector, start, end));

    [Primitive("list->vector")]
    public static Vector FromList(Value list) => new(Lists.ToArray(list));

    [Primitive("vector-copy")]
    public static Vector Copy(Vector vector, int start = 0, int? end = null) => FromItems(Part(vector, start, end));

    [Primitive("vector-copy!")]
    public static void CopyInto(Vector target, int at, Vector source, int start = 0, int? end = null) =>
        Argument.CopyInto<Value>(target.Items, at, source.Items, start, end);

    [Primitive("vector-append")]
    public static Vector Append(params ReadOnlySpan<Value> vectors) => new(Argument.Concatenate<Value>(
        vectors, part => (part.Object as Vector ?? throw Errors.WrongType(Vector.Expected, part)).Items));

    [Primitive("vector-fill!")]
    public static void Fill(Vector vector, Value fill, int start = 0, int? end = null) =>
        Part(vector, start, end).Fill(fill);

    public static Span<Value> Part(Vector vector, int start, int? end) =>
        vector.Items.AsSpan(Argument.Range(vector.Items.Length, start, end));
}
