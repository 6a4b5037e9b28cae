namespace Hato.Filtering.Verdicts;

/// <summary>What a filter may use for one message. Past any of these, the message goes to the default folder.</summary>
internal sealed record FilterLimits
{
    public const int Destinations = 1000;
    public const int PatternLength = 65536;

    public const int SieveLength = 1 << 20;

    /// <summary>Sieve's blocks and tests inside one another.</summary>
    public const int SieveDepth = 100;

    /// <summary>Characters in a Sieve variable. The rest are dropped.</summary>
    public const int VariableLength = 65536;

    /// <summary>Characters of keys and values written to databases.</summary>
    public const int DatabaseWrites = 1 << 20;

    public TimeSpan Time { get; init; } = TimeSpan.FromSeconds(5);

    public long MemoryBytes { get; init; } = 64 << 20;

    public long PrintedCharacters { get; init; } = 1 << 20;
}
