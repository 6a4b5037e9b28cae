using System.Text;
using System.Text.Unicode;
using Hato.Scheme.Sandbox;

namespace Hato.Scheme.Primitives;

/// <summary>Bytevectors (R7RS 6.9).</summary>
internal static class BytevectorPrimitives
{
    [Primitive("bytevector?")]
    public static bool IsBytevector(Value value) => value.Object is Bytevector;

    [Primitive("make-bytevector")]
    public static Bytevector MakeBytevector(Value length, byte fill = 0)
    {
        var bytes = Budget.NewArray<byte>(Argument.Length(length));
        Array.Fill(bytes, fill);
        return new Bytevector(bytes);
    }

    [Primitive("bytevector")]
    public static Bytevector FromBytes(params ReadOnlySpan<Value> bytes) =>
        new(Argument.ConvertAll(bytes, Argument.Byte));

    [Primitive("bytevector-length")]
    public static int Length(Bytevector bytevector) => bytevector.Bytes.Length;

    [Primitive("bytevector-u8-ref")]
    public static int Ref(Bytevector bytevector, int index) =>
        bytevector.Bytes[Argument.Within(index, bytevector.Bytes.Length)];

    [Primitive("bytevector-u8-set!")]
    public static void Set(Bytevector bytevector, int index, byte item) =>
        bytevector.Bytes[Argument.Within(index, bytevector.Bytes.Length)] = item;

    [Primitive("bytevector-copy")]
    public static Bytevector Copy(Bytevector bytevector, int start = 0, int? end = null) =>
        new(Budget.Copy<byte>(Part(bytevector, start, end)));

    [Primitive("bytevector-copy!")]
    public static void CopyInto(Bytevector target, int at, Bytevector source, int start = 0, int? end = null) =>
        Argument.CopyInto<byte>(target.Bytes, at, source.Bytes, start, end);

    [Primitive("bytevector-append")]
    public static Bytevector Append(params ReadOnlySpan<Value> bytevectors) => new(Argument.Concatenate<byte>(
        bytevectors, part => (part.Object as Bytevector ?? throw Errors.WrongType(Bytevector.Expected, part)).Bytes));

    [Primitive("utf8->string")]
    public static string Decode(Bytevector bytevector, int start = 0, int? end = null)
    {
        var bytes = Part(bytevector, start, end);
        return Utf8.IsValid(bytes) ? Encoding.UTF8.GetString(bytes) : throw Errors.WrongType("valid UTF-8", bytevector);
    }

    [Primitive("string->utf8")]
    public static Bytevector Encode(SchemeString text, int start = 0, int? end = null) =>
        new(Encoding.UTF8.GetBytes(SchemeString.ToText(StringPrimitives.Part(text, start, end))));

    public static Span<byte> Part(Bytevector bytevector, int start, int? end) =>
        bytevector.Bytes.AsSpan(Argument.Range(bytevector.Bytes.Length, start, end));
}
