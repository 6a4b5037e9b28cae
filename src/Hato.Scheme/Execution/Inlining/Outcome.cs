using System.Runtime.CompilerServices;

namespace Hato.Scheme.Execution.Inlining;

/// <summary>Lets an inlined operation be written as one expression.</summary>
internal static class Outcome
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool Is<T>(T value, out T result)
        where T : struct
    {
        result = value;
        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool Declined<T>(out T result)
        where T : struct
    {
        result = default;
        return false;
    }

    /// <summary>Whether one is a float, and the other a float or an integer that converts to one exactly.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool AreInexact(Value left, Value right, out double x, out double y)
    {
        (x, y) = (left.Flonum, right.Flonum);
        if (left.IsFlonum)
            return right.IsFlonum || (IsSmallInteger(right) && Is((double)right.Bits, out y));
        return right.IsFlonum && IsSmallInteger(left) && Is((double)left.Bits, out x);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool IsSmallInteger(Value value) => value.IsFixnum && (int)value.Bits == value.Bits;
}
