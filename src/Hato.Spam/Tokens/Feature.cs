using System.Runtime.CompilerServices;

namespace Hato.Spam.Tokens;

/// <summary>
/// Something that a message has or lacks, such as a word or a chain of them, is known by 32 bits: a hash, and two
/// flags.
/// </summary>
/// <remarks>Models store features. Any change to how they are found or hashed needs a new model format.</remarks>
internal static class Feature
{
    public const uint InHeader = 1;
    public const uint Chain = 2;

    public static uint Of(ulong hash, uint flags) => ((uint)(hash >> 32) & ~(InHeader | Chain)) | flags;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ulong Mix(ulong hash, ulong part) => (ulong.RotateLeft(hash, 29) + part + 1) * 0x9E3779B97F4A7C15;

    /// <summary>The hash of a name, without regard to the case of its ASCII letters.</summary>
    public static ulong Hash(ReadOnlySpan<char> name)
    {
        ulong hash = 1;
        foreach (var character in name)
            hash = Mix(hash, character | 0x20u);
        return hash;
    }

    /// <summary>Where the header's start, in a message's features.</summary>
    public static int CountInBody(ReadOnlySpan<uint> features)
    {
        var (low, high) = (0, features.Length);
        while (low < high)
        {
            var middle = (low + high) / 2;
            (low, high) = (features[middle] & InHeader) == 0 ? (middle + 1, high) : (low, middle);
        }

        return low;
    }
}
