using System.Numerics;
using System.Runtime.CompilerServices;
using System.Text;
using Hato.Scheme.Numbers;
using Hato.Scheme.Text;

namespace Hato.Scheme.Embedding;

/// <summary>
/// Converts values to the host's types. For the commonest types, the compiler leaves only the one case.
/// </summary>
internal static class FromScheme
{
    private static readonly Dictionary<Type, Conversion> Conversions = CreateConversions();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool TryConvert<T>(Value value, out T result)
    {
        if (typeof(T) == typeof(Value))
            result = (T)(object)value;
        else if (typeof(T) == typeof(int) && value.IsFixnum && (int)value.Bits == value.Bits)
            result = (T)(object)(int)value.Bits;
        else if (typeof(T) == typeof(long) && value.IsFixnum)
            result = (T)(object)value.Bits;
        else if (typeof(T) == typeof(double) && value.IsFlonum)
            result = (T)(object)value.Flonum;
        else if (typeof(T) == typeof(bool) && value.IsBoolean)
            result = (T)(object)value.IsTrue;
        else
            return TryConvertAny(value, out result);
        return true;
    }

    public static string Mismatch(Value value, Type type) =>
        $"expected {Describe(type)}, got {Printer.Abbreviate(value)}";

    private static bool TryConvertAny<T>(Value value, out T result)
    {
        var converted = Convert(value, typeof(T));
        result = converted is null ? default! : (T)converted;
        return converted is not null || (value.IsFalse && Nullable.GetUnderlyingType(typeof(T)) is not null);
    }

    /// <summary>Null if the value is not of that type.</summary>
    private static object? Convert(Value value, Type type)
    {
        type = Nullable.GetUnderlyingType(type) ?? type;
        if (value.Object is HostObject { Target: var target } && type.IsInstanceOfType(target))
            return target;
        if (Conversions.TryGetValue(type, out var conversion))
            return conversion.Convert(value);
        return type.IsSZArray ? ConvertItems(value, type) : null;
    }

    private static Array? ConvertItems(Value value, Type arrayType)
    {
        if ((value.AsList ?? value.AsVector) is not { } items)
            return null;
        var array = Array.CreateInstanceFromArrayType(arrayType, items.Length);
        for (var i = 0; i < items.Length; i++)
        {
            if (Convert(items[i], arrayType.GetElementType()!) is not { } item)
                return null;
            array.SetValue(item, i);
        }

        return array;
    }

    private static string Describe(Type type) =>
        Nullable.GetUnderlyingType(type) is { } inner ? $"{Describe(inner)} or #f"
        : Conversions.TryGetValue(type, out var conversion) ? conversion.Expected
        : type.IsSZArray ? DescribeItems(type.GetElementType()!)
        : $"a host object of type {type.Name}";

    private static string DescribeItems(Type type) => $"a list or vector, each item {Describe(type)}";

    private static Dictionary<Type, Conversion> CreateConversions()
    {
        var table = new Dictionary<Type, Conversion>();
        AddWithCollections<Value>("any value", value => value);
        AddWithCollections<bool>("a boolean", value => value.AsBoolean);
        AddWithCollections<string>("a string", value => value.AsString);
        AddWithCollections<double>("a real number", value => value.AsReal);
        AddInteger<int>();
        AddInteger<long>();
        AddInteger<byte>();
        AddInteger<sbyte>();
        AddInteger<short>();
        AddInteger<ushort>();
        AddInteger<uint>();
        AddInteger<ulong>();
        AddCollections<int>();
        AddCollections<long>();
        Add<object>("any value", value => value);
        Add<BigInteger>("an exact integer", value => Tower.IsExactInteger(value) ? Tower.ToBigInteger(value) : null);
        Add<float>("a real number", value => (float?)value.AsReal);
        Add<decimal>("a real number that fits a decimal", value => ToDecimal(value));
        Add<Complex>("a number", value => Tower.IsNumber(value) ? Tower.ToComplex(value) : null);
        Add<Rune>("a character", value => value.AsCharacter);
        Add<char>("a character below #x10000", value => value.AsCharacter is { IsBmp: true } c ? (char)c.Value : null);
        Add<byte[]>("a bytevector", value => value.AsBytes);
        return table;

        void Add<T>(string expected, Func<Value, object?> convert) => table[typeof(T)] = new(expected, convert);

        void AddInteger<T>()
            where T : IBinaryInteger<T>, IMinMaxValue<T> => Add<T>(
            $"an exact integer from {T.MinValue} to {T.MaxValue}",
            value => Tower.IsExactInteger(value) && Tower.ToBigInteger(value) is var integer
                && BigInteger.CreateChecked(T.CreateSaturating(integer)) == integer
                    ? T.CreateChecked(integer)
                    : null);

        void AddWithCollections<T>(string expected, Func<Value, object?> convert)
        {
            Add<T>(expected, convert);
            AddCollections<T>();
        }

        // Without reflection, a generic collection can be made only of types that are named here.
        void AddCollections<T>()
        {
            var lists = new Conversion(
                $"a list or vector, each item {table[typeof(T)].Expected}",
                value => ConvertItems(value, typeof(T[])) is T[] items ? new List<T>(items) : null);
            table[typeof(List<T>)] = table[typeof(IList<T>)] = table[typeof(IReadOnlyList<T>)] = lists;
            table[typeof(IEnumerable<T>)] = lists;
        }
    }

    private static decimal? ToDecimal(Value value)
    {
        if (!Tower.IsRational(value) || Math.Abs(Tower.ToDouble(value)) >= (double)decimal.MaxValue)
            return null;
        var (numerator, denominator) = Tower.ToFraction(value);
        return value.IsFlonum || numerator.GetBitLength() > 95 || denominator.GetBitLength() > 95
            ? (decimal)Tower.ToDouble(value)
            : (decimal)numerator / (decimal)denominator;
    }

    private sealed record Conversion(string Expected, Func<Value, object?> Convert);
}
