using System.Numerics;
using Hato.Scheme.Primitives;
using Hato.Scheme.Sandbox;

namespace Hato.Scheme.Numbers;

/// <summary>Numbers that are packed into bytes: SRFI 160's vectors, and the fields of R6RS's bytevectors.</summary>
[PrimitiveGroup("packed")]
internal static class PackedPrimitives
{
    [Primitive("numeric-kind")]
    public static NumericKind Kind(Symbol tag) =>
        NumericKind.Find(tag.Text) ?? throw Errors.WrongType(NumericKind.Expected, tag);

    [Primitive("kind-holds?")]
    public static bool Holds(NumericKind kind, Value number) => kind.Holds(number);

    [Primitive("uvector?")]
    public static bool IsVector(NumericKind kind, Value value) => kind.BytesOf(value) is not null;

    [Primitive("make-uvector")]
    public static Value Make(NumericKind kind, Value length, Value? fill = null)
    {
        var bytes = Budget.NewArray<byte>(Argument.Length(length) * kind.Size);
        for (var at = 0; fill is { } number && at < bytes.Length; at += kind.Size)
            kind.Write(bytes.AsSpan(at), number);
        return kind.Wrap(bytes);
    }

    [Primitive("pack-uvector")]
    public static Value Pack(NumericKind kind, Value numbers) => kind.Pack(Lists.ToArray(numbers));

    [Primitive("uvector-length")]
    public static int Length(NumericKind kind, Value vector) => BytesOf(kind, vector).Length / kind.Size;

    [Primitive("uvector-ref")]
    public static Value Ref(NumericKind kind, Value vector, int index) => kind.Read(Element(kind, vector, index));

    [Primitive("uvector-set!")]
    public static void Set(NumericKind kind, Value vector, int index, Value number) =>
        kind.Write(Element(kind, vector, index), number);

    [Primitive("uvector-copy")]
    public static Value Copy(NumericKind kind, Value vector, int start = 0, int? end = null) =>
        kind.Wrap(Budget.Copy<byte>(Part(kind, vector, start, end)));

    [Primitive("uvector-copy!")]
    public static void CopyInto(NumericKind kind, Value target, int at, Value source, int start = 0, int? end = null)
    {
        var part = Part(kind, source, start, end);
        part.CopyTo(Part(kind, target, at, (int)Math.Min((long)at + (part.Length / kind.Size), int.MaxValue)));
    }

    [Primitive("packed-ref")]
    public static Value ReadField(NumericKind kind, Bytevector bytes, int at, Symbol endianness)
    {
        Span<byte> field = stackalloc byte[kind.Size];
        Field(bytes, at, kind.Size).CopyTo(field);
        if (IsBig(endianness))
            field.Reverse();
        return kind.Read(field);
    }

    [Primitive("packed-set!")]
    public static void WriteField(NumericKind kind, Bytevector bytes, int at, Value number, Symbol endianness)
    {
        var isBig = IsBig(endianness);
        var field = Field(bytes, at, kind.Size);
        kind.Write(field, number);
        if (isBig)
            field.Reverse();
    }

    [Primitive("integer-field-ref")]
    public static Value ReadInteger(bool isSigned, Bytevector bytes, int at, Symbol endianness, int size)
    {
        BigCosts.Produce(8.0 * size);
        return Bignum.Of(new BigInteger(Field(bytes, at, size), !isSigned, IsBig(endianness)));
    }

    [Primitive("integer-field-set!")]
    public static void WriteInteger(bool isSigned, Bytevector bytes, int at, Value number, Symbol endianness, int size)
    {
        var isBig = IsBig(endianness);
        var field = Field(bytes, at, size);
        if (!Tower.IsExactInteger(number)
            || (Tower.ToBigInteger(number) is var integer && integer.Sign < 0 && !isSigned)
            || integer.GetByteCount(!isSigned) > size)
        {
            throw Errors.WrongType($"{(isSigned ? "a signed" : "an unsigned")} integer of {size} bytes", number);
        }

        field.Fill(integer.Sign < 0 ? byte.MaxValue : byte.MinValue);
        integer.TryWriteBytes(field, out _, !isSigned);
        if (isBig)
            field.Reverse();
    }

    [Primitive("native-endianness")]
    public static Symbol Native() => Symbol.Intern(BitConverter.IsLittleEndian ? "little" : "big");

    private static bool IsBig(Symbol endianness) => endianness.Text is "big" or "little"
        ? endianness.Text == "big"
        : throw Errors.WrongType("big or little", endianness);

    private static Span<byte> Field(Bytevector bytes, int at, int size) => size > 0
        ? BytevectorPrimitives.Part(bytes, at, (int)Math.Min((long)at + size, int.MaxValue))
        : throw Errors.WrongType("a size above 0", size);

    private static byte[] BytesOf(NumericKind kind, Value vector) =>
        kind.BytesOf(vector) ?? throw Errors.WrongType($"a {kind.Tag}vector", vector);

    private static Span<byte> Element(NumericKind kind, Value vector, int index)
    {
        var bytes = BytesOf(kind, vector);
        return (index + 1L) * kind.Size <= bytes.Length
            ? bytes.AsSpan(index * kind.Size)
            : throw Errors.General($"index {index} is out of range for length {bytes.Length / kind.Size}");
    }

    private static Span<byte> Part(NumericKind kind, Value vector, int start, int? end)
    {
        var range = Argument.Range(Length(kind, vector), start, end);
        return BytesOf(kind, vector).AsSpan((range.Start.Value * kind.Size)..(range.End.Value * kind.Size));
    }
}
