using Hato.Scheme.Execution;

namespace Hato.Scheme.Primitives;

/// <summary>What <c>define-record-type</c> expands into. The expander has checked the field indexes.</summary>
internal static class RecordPrimitives
{
    [Primitive("make-record-type")]
    public static RecordType MakeType(Symbol name, int fieldCount) =>
        new(name.Text is ['<', _, .., '>'] ? name.Text[1..^1] : name.Text, fieldCount);

    [Primitive("make-record-constructor")]
    public static Procedure MakeConstructor(RecordType type, Symbol name, params ReadOnlySpan<Value> fields) =>
        new RecordConstructor(type, name, Argument.ConvertAll(fields, Argument.Index));

    [Primitive("make-record-predicate")]
    public static Procedure MakePredicate(RecordType type, Symbol name) => new RecordPredicate(type, name);

    [Primitive("make-record-accessor")]
    public static Procedure MakeAccessor(RecordType type, Symbol name, int index) =>
        new RecordAccessor(type, name, index);

    [Primitive("make-record-modifier")]
    public static Procedure MakeModifier(RecordType type, Symbol name, int index) =>
        new RecordModifier(type, name, index);
}
