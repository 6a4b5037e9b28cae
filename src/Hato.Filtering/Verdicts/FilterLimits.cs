namespace Hato.Filtering.Verdicts;

/// <summary>What a filter may use for one message. Past any of these, the message goes to the default folder.</summary>
internal sealed record FilterLimits
{
    public const int Destinations = 1000;
    public const int PatternLength = 65536;

    public const int SieveLength = 1 << 20;

    /// <summary>Sieve's blocks and tests inside one another.</summary>
    public const int SieveDepth = 100;

    /// <summary>The scripts that one includes, and how many may be inside one another.</summary>
    public const int SieveScripts = 255, SieveIncludeDepth = 16;

    /// <summary>Characters in a Sieve variable. The rest are dropped.</summary>
    public const int VariableLength = 65536;

    /// <summary>Characters of keys and values written to databases.</summary>
    public const int DatabaseWrites = 1 << 20;

    /// <summary>Programs that are named for one message.</summary>
    public const int Programs = 100;

    /// <summary>Characters in a program's argument. The rest are dropped.</summary>
    public const int ArgumentLength = 30_000;

    /// <summary>What a program may print when it is asked something.</summary>
    public const int AnswerBytes = 1 << 20;

    /// <summary>What a program may print beyond twice the size of the message that it is given.</summary>
    public const int GrowthBytes = 16 << 20;

    /// <summary>Differently edited copies of one message.</summary>
    public const int Revisions = 32;

    /// <summary>The largest message whose parts can be looked at.</summary>
    public const int PartsBytes = 256 << 20;

    public const int Notifications = 10;

    public TimeSpan Time { get; init; } = TimeSpan.FromSeconds(5);

    /// <summary>For each program. Waiting for them is no part of <see cref="Time"/>, up to twice this in all.</summary>
    public TimeSpan ProgramTime { get; init; } = TimeSpan.FromSeconds(60);

    public long MemoryBytes { get; init; } = 64 << 20;

    public long PrintedCharacters { get; init; } = 1 << 20;
}
