using Hato.Scheme.Execution;

namespace Hato.Modules;

/// <summary>What the config files and the options say, for one command.</summary>
internal sealed record ModuleSettings
{
    /// <summary><c>~/.common-scheme</c>.</summary>
    public required string Directory { get; init; }

    /// <summary>The libraries that are built into Hato.</summary>
    public required LibraryCatalog Catalog { get; init; }

    /// <summary>Gives a script what those libraries need of their host.</summary>
    public required Action<Machine> PrepareScript { get; init; }

    /// <summary>Where Hato finds libraries without being told.</summary>
    public required string[] LibraryPath { get; init; }

    public bool IsRecursive { get; init; }

    public bool IsForced { get; init; }

    public bool IsTrial { get; init; }

    public bool KeepsFiles { get; init; }

    /// <summary>Further features for Hato's <c>cond-expand</c>.</summary>
    public string[] Features { get; init; } = [];

    public string[] Repositories { get; init; } = [];

    /// <summary>How long a download may stall.</summary>
    public TimeSpan Timeout { get; init; } = TimeSpan.FromSeconds(30);

    /// <summary>The programs and directories that have been set, by their keys.</summary>
    public Dictionary<string, string> Paths { get; init; } = [];

    /// <summary>Options for compilers, by their keys.</summary>
    public Dictionary<string, string[]> CompilerOptions { get; init; } = [];

    public string BinDirectory => Path.GetFullPath(Paths.GetValueOrDefault("bin-dir", Path.Join(Directory, "bin")));

    public string CacheDirectory => Path.Join(Directory, "cache");
}
