using System.Numerics;
using System.Runtime.CompilerServices;
using System.Text;
using Hato.Scheme.Embedding;
using Hato.Scheme.Numbers;
using Hato.Scheme.Text;

namespace Hato.Scheme;

/// <summary>A Scheme value. Two values are equal when <c>eq?</c> says so, and the default is the integer 0.</summary>
/// <remarks>
/// Each <c>As</c> property is null for a value of another kind, which suits patterns:
/// <c>value is { AsList: [{ AsSymbol: "add" }, { AsInteger: long a }, { AsInteger: long b }] }</c>.
/// Arrays are copies. A value belongs to no engine, and outlives the one that made it.
/// </remarks>
public readonly struct Value : IEquatable<Value>
{
    // Small integers, floats and characters never allocate. The reference is null for an integer, a tag for the other
    // immediates, and otherwise the object itself.
    internal readonly HeapObject? Object;
    internal readonly long Bits;

    internal Value(HeapObject? reference, long bits = 0)
    {
        Object = reference;
        Bits = bits;
    }

    public static Value True => new(Tag.True);

    public static Value False => new(Tag.False);

    /// <summary>The empty list.</summary>
    public static Value Null => new(Tag.Null);

    public static Value Eof => new(Tag.Eof);

    public static Value Unspecified => new(Tag.Unspecified);

    public ValueKind Kind => Object switch
    {
        null or Bignum => ValueKind.Integer,
        Tag when IsFlonum => ValueKind.Float,
        Tag when IsCharacter => ValueKind.Character,
        Tag when IsBoolean => ValueKind.Boolean,
        Tag => IsNull ? ValueKind.EmptyList : IsEof ? ValueKind.Eof : ValueKind.Unspecified,
        Ratio => ValueKind.Ratio,
        ComplexNumber => ValueKind.Complex,
        SchemeString => ValueKind.String,
        Data.Symbol => ValueKind.Symbol,
        Pair => ValueKind.Pair,
        Data.Vector => ValueKind.Vector,
        Bytevector => ValueKind.Bytevector,
        Execution.Procedure => ValueKind.Procedure,
        Ports.Port => ValueKind.Port,
        Record => ValueKind.Record,
        ErrorObject => ValueKind.Error,
        HostObject => ValueKind.HostObject,
        MultipleValues => ValueKind.MultipleValues,
        _ => ValueKind.Other,
    };

    /// <summary>Whether a conditional takes it as true, as it does every value but <c>#f</c>.</summary>
    public bool IsTrue => Object != Tag.False;

    public bool? AsBoolean => IsBoolean ? IsTrue : null;

    /// <summary>An exact integer, if it fits 64 bits.</summary>
    public long? AsInteger => IsFixnum ? Bits : null;

    /// <summary>Any real number, rounded if it has to be.</summary>
    public double? AsReal => Tower.IsReal(this) ? Tower.ToDouble(this) : null;

    public Rune? AsCharacter => IsCharacter ? Character : null;

    public string? AsString => (Object as SchemeString)?.ToString();

    public string? AsSymbol => (Object as Symbol)?.Text;

    public (Value Car, Value Cdr)? AsPair => Object is Pair pair ? (pair.Car, pair.Cdr) : null;

    /// <summary>The items of a proper list.</summary>
    public Value[]? AsList => Lists.IsList(this) ? Lists.ToArray(this) : null;

    public Value[]? AsVector => (Object as Data.Vector)?.Items.ToArray();

    public byte[]? AsBytes => (Object as Bytevector)?.Bytes.ToArray();

    public Value[]? AsMultipleValues => (Object as MultipleValues)?.Items.ToArray();

    public object? AsHostObject => (Object as HostObject)?.Target;

    /// <exception cref="InvalidCastException">This is not a pair.</exception>
    public Value Car => RequirePair().Car;

    /// <exception cref="InvalidCastException">This is not a pair.</exception>
    public Value Cdr => RequirePair().Cdr;

    /// <summary>What a variable holds before its definition has run. Programs never see it.</summary>
    internal static Value Undefined => new(Tag.Undefined);

    internal bool IsFixnum => Object is null;

    internal bool IsFlonum => Object == Tag.Flonum;

    internal bool IsCharacter => Object == Tag.Character;

    internal bool IsBoolean => Object == Tag.True || Object == Tag.False;

    internal bool IsFalse => Object == Tag.False;

    internal bool IsNull => Object == Tag.Null;

    internal bool IsEof => Object == Tag.Eof;

    internal bool IsUnspecified => Object == Tag.Unspecified;

    internal bool IsUndefined => Object == Tag.Undefined;

    internal bool IsSignal => Object == Tag.Signal;

    internal double Flonum => BitConverter.Int64BitsToDouble(Bits);

    internal Rune Character => Unsafe.BitCast<int, Rune>((int)Bits);

    public static implicit operator Value(bool truth) => From(truth);

    public static implicit operator Value(int integer) => From(integer);

    public static implicit operator Value(long integer) => From(integer);

    public static implicit operator Value(double real) => From(real);

    public static implicit operator Value(char character) => Of(character);

    public static implicit operator Value(string text) => From(text ?? throw new ArgumentNullException(nameof(text)));

    public static explicit operator bool(Value value) => value.To<bool>();

    public static explicit operator int(Value value) => value.To<int>();

    public static explicit operator long(Value value) => value.To<long>();

    public static explicit operator double(Value value) => value.To<double>();

    public static explicit operator string(Value value) => value.To<string>();

    public static bool operator ==(Value left, Value right) => left.Equals(right);

    public static bool operator !=(Value left, Value right) => !left.Equals(right);

    /// <summary>
    /// Converts booleans, numbers, characters and strings to their like, a byte array to a bytevector, a dictionary to
    /// an association list, any other sequence to a list, and null to <c>#f</c>. Anything else becomes a host object.
    /// </summary>
    public static Value Of<T>(T item) => ToScheme.Convert(item);

    /// <summary>A host object, whatever its type: Scheme can hold it and hand it back, but not look into it.</summary>
    public static Value Wrap(object item) => new HostObject(item ?? throw new ArgumentNullException(nameof(item)));

    public static Value Symbol(string name) => Data.Symbol.Intern(name);

    public static Value Cons(Value car, Value cdr) => new Pair(car, cdr);

    public static Value List(params ReadOnlySpan<Value> items) => Lists.Of(items);

    public static Value Vector(params ReadOnlySpan<Value> items) => new Data.Vector(items.ToArray());

    /// <summary>
    /// The reverse of <see cref="Of{T}"/>. A list or vector converts to an array, and <c>#f</c> to a null of a nullable
    /// value type. No integer is rounded or cut to fit.
    /// </summary>
    /// <exception cref="InvalidCastException">The value is not of that type.</exception>
    public T To<T>() => FromScheme.TryConvert(this, out T result)
        ? result
        : throw new InvalidCastException(FromScheme.Mismatch(this, typeof(T)));

    /// <summary>Whether <c>equal?</c> holds.</summary>
    public bool IsEqualTo(Value other) => Equivalence.Equal(this, other);

    public bool Equals(Value other) => Object == other.Object && Bits == other.Bits;

    public override bool Equals(object? obj) => obj is Value other && Equals(other);

    public override int GetHashCode() => HashCode.Combine(RuntimeHelpers.GetHashCode(Object), Bits);

    /// <summary>
    /// The value as <c>write</c> prints it. For one from untrusted code, use <see cref="SchemeEngine.Write"/>.
    /// </summary>
    public override string ToString() => Printer.ToText(this, PrintStyle.Write);

    /// <summary>Assigns to a place on the heap. A number over one of its kind needs no write barrier.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal static void Store(ref Value place, Value value)
    {
        Unsafe.AsRef(in place.Bits) = value.Bits;
        if (place.Object != value.Object)
            Unsafe.AsRef(in place.Object) = value.Object;
    }

    internal static Value From(Value value) => value;

    internal static Value From(long integer) => new(null, integer);

    internal static Value From(double real) => new(Tag.Flonum, BitConverter.DoubleToInt64Bits(real));

    internal static Value From(bool truth) => new(truth ? Tag.True : Tag.False);

    internal static Value From(Rune character) => new(Tag.Character, character.Value);

    /// <summary>A fresh string, or <c>#f</c> for null.</summary>
    internal static Value From(string? text) => text is null ? False : new SchemeString(text);

    /// <summary>The object, or <c>#f</c> for null.</summary>
    internal static Value From(HeapObject? reference) => new(reference ?? Tag.False);

    private Pair RequirePair() =>
        Object as Pair ?? throw new InvalidCastException($"expected a pair, got {Printer.Abbreviate(this)}");
}
