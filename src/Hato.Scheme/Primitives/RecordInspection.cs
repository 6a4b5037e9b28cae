using Hato.Scheme.Text;

namespace Hato.Scheme.Primitives;

/// <summary>Reaches the fields of a record by name or number, for whoever holds its type.</summary>
[PrimitiveGroup("records")]
internal static class RecordInspection
{
    [Primitive("instance?")]
    public static bool IsInstance(RecordType type, Value value) => (value.Object as Record)?.Type == type;

    [Primitive("field-ref")]
    public static Value Get(RecordType type, Value record, Value field) => Field(type, record, field);

    [Primitive("field-set!")]
    public static void Set(RecordType type, Value record, Value field, Value value) => Field(type, record, field) = value;

    [Primitive("field-names")]
    public static Value Names(RecordType type) => Lists.Of(type.FieldNames.AsSpan());

    /// <summary>Has its records compared, hashed and printed by their fields.</summary>
    [Primitive("make-transparent!")]
    public static void MakeTransparent(RecordType type) => (type.IsTransparent, type.Describe) =
        (true, record => $"{type.Name} {string.Join(' ', record.ToArray().Select(each => Printer.Abbreviate(each)))}");

    /// <summary>One whose fields are all <c>#f</c>.</summary>
    [Primitive("make-instance")]
    public static Record Make(RecordType type)
    {
        var record = new Record(type);
        for (var i = 0; i < type.FieldCount; i++)
            record.Fields[i] = Value.False;
        return record;
    }

    private static ref Value Field(RecordType type, Value record, Value field)
    {
        if (!IsInstance(type, record))
            throw Errors.WrongType($"a {type.Name}", record);
        var index = field.IsFixnum ? field.Bits : Array.IndexOf(type.FieldNames, field);
        if (index < 0 || index >= type.FieldCount)
            throw Errors.General($"{type.Name} has no field", field);
        return ref ((Record)record.Object!).Fields[(int)index];
    }
}
