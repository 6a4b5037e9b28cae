using System.Buffers.Binary;
using Hato.Scheme.Sandbox;

namespace Hato.Scheme.Numbers;

/// <summary>A way to keep a number in so many bytes, lowest first: <c>s16</c>, <c>f64</c> and so on.</summary>
internal sealed class NumericKind : HeapObject
{
    public const string Expected = "a kind of number";

    private readonly char family;

    private NumericKind(char family, int size) => (this.family, Size, Tag) = (family, size, $"{family}{8 * size}");

    public static NumericKind[] All { get; } =
    [
        new('u', 1), new('s', 1), new('u', 2), new('s', 2), new('u', 4), new('s', 4), new('u', 8), new('s', 8),
        new('f', 4), new('f', 8), new('c', 8), new('c', 16),
    ];

    /// <summary>That of bytevectors.</summary>
    public static NumericKind Byte => All[0];

    public string Tag { get; }

    public int Size { get; }

    public static NumericKind? Find(string tag) => Array.Find(All, kind => kind.Tag == tag);

    public bool Holds(Value number) => family switch
    {
        'f' => number.IsFlonum,
        'c' => Tower.IsNumber(number) && !Tower.IsExact(number),
        'u' when Size == 8 && number.Object is Bignum big => big.Integer.Sign > 0 && big.Integer <= ulong.MaxValue,
        'u' => number is { IsFixnum: true, Bits: >= 0 } && (Size == 8 || number.Bits >> (8 * Size) == 0),
        _ => number.IsFixnum && number.Bits >> ((8 * Size) - 1) is 0 or -1,
    };

    public Value Read(ReadOnlySpan<byte> bytes) => (family, Size) switch
    {
        ('u', 1) => Value.From(bytes[0]),
        ('s', 1) => Value.From((sbyte)bytes[0]),
        ('u', 2) => Value.From(BinaryPrimitives.ReadUInt16LittleEndian(bytes)),
        ('s', 2) => Value.From(BinaryPrimitives.ReadInt16LittleEndian(bytes)),
        ('u', 4) => Value.From(BinaryPrimitives.ReadUInt32LittleEndian(bytes)),
        ('s', 4) => Value.From(BinaryPrimitives.ReadInt32LittleEndian(bytes)),
        ('u', _) => Bignum.Of(BinaryPrimitives.ReadUInt64LittleEndian(bytes)),
        ('s', _) => Value.From(BinaryPrimitives.ReadInt64LittleEndian(bytes)),
        ('f', _) => ReadFloat(bytes[..Size]),
        _ => ComplexNumber.Of(ReadFloat(bytes[..(Size / 2)]), ReadFloat(bytes[(Size / 2)..Size])),
    };

    /// <summary>A kind of float takes an exact number too.</summary>
    public void Write(Span<byte> bytes, Value number)
    {
        if (family == 'f')
        {
            WriteFloat(bytes[..Size], number);
        }
        else if (family == 'c')
        {
            WriteFloat(bytes[..(Size / 2)], Tower.RealPart(number));
            WriteFloat(bytes[(Size / 2)..Size], Tower.ImaginaryPart(number));
        }
        else
        {
            var bits = !Holds(number) ? throw Errors.WrongType($"an integer that fits {Tag}", number)
                : number.Object is Bignum big ? (long)(ulong)big.Integer
                : number.Bits;
            for (var i = 0; i < Size; i++, bits >>= 8)
                bytes[i] = (byte)bits;
        }
    }

    /// <summary>A vector of this kind over some bytes.</summary>
    public Value Wrap(byte[] bytes) => this == Byte ? new Bytevector(bytes) : new NumericVector(this, bytes);

    public Value Pack(ReadOnlySpan<Value> numbers)
    {
        var bytes = Budget.NewArray<byte>((long)numbers.Length * Size);
        for (var i = 0; i < numbers.Length; i++)
            Write(bytes.AsSpan(i * Size), numbers[i]);
        return Wrap(bytes);
    }

    /// <summary>Null for anything but a vector of this kind.</summary>
    public byte[]? BytesOf(Value vector) => this == Byte
        ? (vector.Object as Bytevector)?.Bytes
        : vector.Object is NumericVector numbers && numbers.Kind == this ? numbers.Bytes : null;

    public override void Measure(HeapMeter meter)
    {
    }

    private static Value ReadFloat(ReadOnlySpan<byte> bytes) => Value.From(bytes.Length == 4
        ? BinaryPrimitives.ReadSingleLittleEndian(bytes)
        : BinaryPrimitives.ReadDoubleLittleEndian(bytes));

    private static void WriteFloat(Span<byte> bytes, Value number)
    {
        if (bytes.Length == 4)
            BinaryPrimitives.WriteSingleLittleEndian(bytes, (float)Tower.ToDouble(number));
        else
            BinaryPrimitives.WriteDoubleLittleEndian(bytes, Tower.ToDouble(number));
    }
}

/// <summary>A homogeneous vector (SRFI 160), of any kind but bytes.</summary>
internal sealed class NumericVector(NumericKind kind, byte[] bytes) : HeapObject
{
    public NumericKind Kind => kind;

    public byte[] Bytes => bytes;

    public override void Measure(HeapMeter meter) => meter.Add(56L + bytes.Length);
}
