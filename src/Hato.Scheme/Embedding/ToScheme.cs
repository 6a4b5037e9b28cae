using System.Collections;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Text;
using Hato.Scheme.Numbers;
using Hato.Scheme.Sandbox;

namespace Hato.Scheme.Embedding;

/// <summary>Converts the host's values. For the commonest types, the compiler leaves only the one case.</summary>
internal static class ToScheme
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Value Convert<T>(T item) =>
        typeof(T) == typeof(Value) ? (Value)(object)item!
        : typeof(T) == typeof(int) ? Value.From((int)(object)item!)
        : typeof(T) == typeof(long) ? Value.From((long)(object)item!)
        : typeof(T) == typeof(double) ? Value.From((double)(object)item!)
        : typeof(T) == typeof(bool) ? Value.From((bool)(object)item!)
        : ConvertObject(item);

    private static Value ConvertObject(object? item) => item switch
    {
        null => Value.False,
        Value value => value,
        string text => Value.From(text),
        bool truth => Value.From(truth),
        sbyte or byte or short or ushort or int or uint or long => Value.From(System.Convert.ToInt64(item)),
        ulong integer => Bignum.Of(integer),
        BigInteger integer => Bignum.Of(integer),
        float or double => Value.From(System.Convert.ToDouble(item)),
        decimal number => ConvertDecimal(number),
        Complex number => ComplexNumber.Of(number),
        char character => Value.From(Rune.TryCreate(character, out var rune) ? rune : Rune.ReplacementChar),
        Rune character => Value.From(character),
        byte[] bytes => new Bytevector(Budget.Copy<byte>(bytes)),
        IDictionary table => ConvertAll(table.Keys, key => new Pair(ConvertObject(key), ConvertObject(table[key!]))),
        IEnumerable items => ConvertAll(items, ConvertObject),
        _ => new HostObject(item),
    };

    private static Value ConvertDecimal(decimal number)
    {
        var denominator = BigInteger.Pow(10, number.Scale);
        var whole = decimal.Truncate(number);
        var part = (number - whole) * (decimal)denominator;
        return Fraction.Reduce((new BigInteger(whole) * denominator) + new BigInteger(part), denominator).ToValue();
    }

    private static Value ConvertAll(IEnumerable items, Func<object?, Value> convert)
    {
        // The sequence may hold itself, or never end.
        RuntimeHelpers.EnsureSufficientExecutionStack();
        return Lists.Of(items.Cast<object?>().Select(item =>
        {
            Budget.Tick(Pair.Size);
            return convert(item);
        }));
    }
}
