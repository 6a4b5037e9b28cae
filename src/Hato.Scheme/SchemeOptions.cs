namespace Hato.Scheme;

/// <summary>What an engine's programs may do. By default they reach nothing outside it, and have no limits.</summary>
/// <remarks>Time, steps and output are counted afresh for each call from the host.</remarks>
public sealed record SchemeOptions
{
    public Capabilities Capabilities { get; init; }

    /// <summary>Time on the clock, with waits for async host functions.</summary>
    public TimeSpan? TimeLimit { get; init; }

    /// <summary>Bytes of live data. Garbage does not count.</summary>
    public long? MemoryLimit { get; init; }

    /// <summary>Procedure calls and turns of a loop, with long primitives counted by their size.</summary>
    public long? StepLimit { get; init; }

    /// <summary>Characters or bytes written to the standard ports and to files.</summary>
    public long? OutputLimit { get; init; }

    /// <summary>Stands in for the process's standard input.</summary>
    public TextReader? Input { get; init; }

    /// <summary>Stands in for the process's standard output.</summary>
    public TextWriter? Output { get; init; }

    /// <summary>Stands in for the process's standard error.</summary>
    public TextWriter? Error { get; init; }

    /// <summary>The directories in which the library <c>(a b)</c> is looked for, as <c>a/b.sld</c>.</summary>
    public IReadOnlyList<string> LibraryPath { get; init; } = [];

    /// <summary>What <c>(command-line)</c> returns.</summary>
    public IReadOnlyList<string> CommandLine { get; init; } = [];

    /// <summary>Whether symbols are read without regard to case, as after <c>#!fold-case</c>.</summary>
    public bool FoldCase { get; init; }

    /// <summary>
    /// Whether it is an error, and not a warning, for a library to refer to a variable that it never defines. A strict
    /// engine also refuses a library that redefines an import.
    /// </summary>
    public bool IsStrict { get; init; }

    /// <summary>Further features for <c>cond-expand</c>.</summary>
    internal IReadOnlyList<string> Features { get; init; } = [];
}
