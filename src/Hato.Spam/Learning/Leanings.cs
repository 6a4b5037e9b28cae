using System.Runtime.CompilerServices;

namespace Hato.Spam.Learning;

/// <summary>What its counts say of a feature, in one word: the log odds, the freedom, and two bits for flags.</summary>
internal readonly record struct Leaning(int Packed)
{
    public const int LogOddsShift = 16;
    public const int FreedomMask = 0xFFFC;
    public const int Unseen = 1;
    public const float LogOddsStep = 1f / 2048;
    public const float FreedomStep = 1f / 1024;

    /// <summary>The log of how much likelier it is in spam than in ham.</summary>
    public float LogOdds => (Packed >> LogOddsShift) * LogOddsStep;

    /// <summary>How readily its weight moves, and how much it adds to the squared length of a message.</summary>
    public float Freedom => (Packed & FreedomMask) * FreedomStep;

    public static Leaning Of(float logOdds, float freedom, bool isUnseen) => new(
        ((int)(logOdds / LogOddsStep) << LogOddsShift) | ((int)(freedom / FreedomStep) & FreedomMask)
        | (isUnseen ? Unseen : 0));
}

/// <summary>The leaning of any counts, in a model of so much ham and spam. Several threads may use it.</summary>
internal sealed class Leanings(int hamCount, int spamCount)
{
    /// <summary>The freedom of a feature that one example has, or none.</summary>
    public const float FreedomOfRarities = 0.2f;

    // Absence from a class says only as much as its size allows: a feature is taken to be in this much of one more.
    private const float Smoothing = 0.25f;

    private const int CacheBits = 14;

    // Each has the complement of some counts and their leaning, in one word so that no thread sees half of it.
    private readonly ulong[] cache = new ulong[1 << CacheBits];

    public Leaning this[Counts counts]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get
        {
            ref var place = ref cache[(counts.Packed * 0x9E3779B1) >> (32 - CacheBits)];
            var known = place;
            if ((uint)known != ~counts.Packed)
                place = known = Work(counts);
            return new((int)(known >> 32));
        }
    }

    private ulong Work(Counts counts)
    {
        var (inHam, inSpam) = ((float)counts.InHam / hamCount, (float)counts.InSpam / spamCount);
        var floor = Smoothing / (inSpam > inHam ? hamCount : spamCount);
        var logOdds = MathF.Log((inSpam + floor) / (inHam + floor));

        // A feature is freer if it leans to one class, and if it is rare.
        var strength = (1 + Math.Abs(logOdds)) / 3;
        var freedom = counts.Total <= 1
            ? FreedomOfRarities
            : strength * strength * MathF.Log(1 + (2 / (inHam + inSpam))) / 4;
        return ~counts.Packed | ((ulong)Leaning.Of(logOdds, freedom, isUnseen: counts.Total == 0).Packed << 32);
    }
}
