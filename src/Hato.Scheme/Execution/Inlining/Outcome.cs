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

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool AreFlonums(Value left, Value right) => left.IsFlonum && right.IsFlonum;
}
