using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Text;
using Hato.Scheme.Numbers;
using Hato.Scheme.Primitives;
using Hato.Scheme.Sandbox;
using Hato.Scheme.Text;

namespace Hato.Scheme.Collections;

/// <summary>Hash functions, each of which agrees with an equivalence. No result is negative.</summary>
[PrimitiveGroup("hashing")]
internal static class Hashing
{
    // Only so much of a structure is looked at, which also ends a cycle.
    private const int PartsHashed = 256;
    private const int LevelsHashed = 12;

    [Primitive("eqv-hash")]
    public static int ByEqv(Value value) => int.MaxValue & value.Object switch
    {
        null or Tag => value.Bits.GetHashCode(),
        Bignum big => OfInteger(big.Integer),
        Ratio ratio => HashCode.Combine(OfInteger(ratio.Fraction.Numerator), OfInteger(ratio.Fraction.Denominator)),
        ComplexNumber complex => HashCode.Combine(ByEqv(complex.Real), ByEqv(complex.Imaginary)),
        var other => RuntimeHelpers.GetHashCode(other),
    };

    [Primitive("equal-hash")]
    public static int ByEqual(Value value)
    {
        var parts = PartsHashed;
        return int.MaxValue & OfStructure(value, LevelsHashed, ref parts);
    }

    [Primitive("text-hash")]
    public static int OfText(SchemeString text) => OfBytes(MemoryMarshal.AsBytes(text.CodePoints));

    [Primitive("folded-text-hash")]
    public static int OfFoldedText(string text) => OfText(new SchemeString(Casing.Fold(text)));

    [Primitive("folded-char-hash")]
    public static int OfFoldedCharacter(Rune character) => Casing.Fold(character).Value;

    /// <summary>Agrees with <c>=</c>, for which 1 and 1.0 are the same.</summary>
    [Primitive("number-hash")]
    public static int OfNumber(Value number) => Tower.RealPart(number) is var real && Tower.IsRational(real)
        ? ByEqv(Tower.ToExact(real))
        : 0;

    private static int OfStructure(Value value, int levels, ref int parts)
    {
        if (value.Object is Record { Type.IsTransparent: true } record)
            value = new Vector(record.ToArray());
        if (value.Object is not (Pair or Vector))
            return OfLeaf(value);
        if (levels == 0)
            return 0;
        var hash = new HashCode();
        for (; value.Object is Pair pair && --parts > 0; value = pair.Cdr)
            hash.Add(OfStructure(pair.Car, levels - 1, ref parts));
        if (value.Object is Vector vector)
        {
            for (var i = 0; i < vector.Items.Length && --parts > 0; i++)
                hash.Add(OfStructure(vector.Items[i], levels - 1, ref parts));
        }
        else if (value.Object is not Pair)
        {
            hash.Add(OfLeaf(value));
        }

        return hash.ToHashCode();
    }

    private static int OfLeaf(Value value) => value.Object switch
    {
        SchemeString text => OfText(text),
        Bytevector bytevector => OfBytes(bytevector.Bytes),
        NumericVector vector => OfBytes(vector.Bytes),
        _ => ByEqv(value),
    };

    private static int OfInteger(System.Numerics.BigInteger integer)
    {
        Budget.Work(integer.GetBitLength() / 32);
        return integer.GetHashCode();
    }

    private static int OfBytes(ReadOnlySpan<byte> bytes)
    {
        Budget.Work(bytes.Length / 4);
        var hash = new HashCode();
        hash.AddBytes(bytes);
        return int.MaxValue & hash.ToHashCode();
    }
}
