using System.Runtime.CompilerServices;
using System.Text;
using Hato.Scheme.Text;

namespace Hato.Scheme;

/// <summary>A Scheme value. Two values are equal when <c>eq?</c> says so.</summary>
/// <remarks>
/// A reference and 64 bits, so that small integers, floats and characters never allocate. The reference is null for
/// an integer, a <see cref="Tag"/> for the other immediates, and otherwise the object itself.
/// </remarks>
public readonly struct Value : IEquatable<Value>
{
    internal readonly HeapObject? Object;
    internal readonly long Bits;

    internal Value(HeapObject? reference, long bits = 0)
    {
        Object = reference;
        Bits = bits;
    }

    internal static Value True => new(Tag.True);

    internal static Value False => new(Tag.False);

    internal static Value Null => new(Tag.Null);

    internal static Value Eof => new(Tag.Eof);

    internal static Value Unspecified => new(Tag.Unspecified);

    /// <summary>What a variable holds before its definition has run. Programs never see it.</summary>
    internal static Value Undefined => new(Tag.Undefined);

    internal bool IsFixnum => Object is null;

    internal bool IsFlonum => Object == Tag.Flonum;

    internal bool IsCharacter => Object == Tag.Character;

    internal bool IsBoolean => Object == Tag.True || Object == Tag.False;

    internal bool IsTrue => Object != Tag.False;

    internal bool IsFalse => Object == Tag.False;

    internal bool IsNull => Object == Tag.Null;

    internal bool IsEof => Object == Tag.Eof;

    internal bool IsUnspecified => Object == Tag.Unspecified;

    internal bool IsUndefined => Object == Tag.Undefined;

    internal bool IsSignal => Object == Tag.Signal;

    internal double Flonum => BitConverter.Int64BitsToDouble(Bits);

    internal Rune Character => Unsafe.BitCast<int, Rune>((int)Bits);

    public static bool operator ==(Value left, Value right) => left.Equals(right);

    public static bool operator !=(Value left, Value right) => !left.Equals(right);

    public bool Equals(Value other) => Object == other.Object && Bits == other.Bits;

    public override bool Equals(object? obj) => obj is Value other && Equals(other);

    public override int GetHashCode() => HashCode.Combine(RuntimeHelpers.GetHashCode(Object), Bits);

    /// <summary>The value as <c>write</c> prints it.</summary>
    public override string ToString() => Printer.ToText(this, PrintStyle.Write);

    internal static Value From(Value value) => value;

    internal static Value From(long integer) => new(null, integer);

    internal static Value From(double real) => new(Tag.Flonum, BitConverter.DoubleToInt64Bits(real));

    internal static Value From(bool truth) => new(truth ? Tag.True : Tag.False);

    internal static Value From(Rune character) => new(Tag.Character, character.Value);

    /// <summary>A fresh string, or <c>#f</c> for null.</summary>
    internal static Value From(string? text) => text is null ? False : new SchemeString(text);

    /// <summary>The object, or <c>#f</c> for null.</summary>
    internal static Value From(HeapObject? reference) => new(reference ?? Tag.False);
}
