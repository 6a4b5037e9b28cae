namespace Hato.Modules;

internal static class ModuleLimits
{
    public const int IndexBytes = 64 << 20;

    public const int FileBytes = 8 << 20;

    /// <summary>A snow package as it is downloaded.</summary>
    public const int PackageBytes = 32 << 20;

    public const int UnpackedBytes = 128 << 20;

    public const int PackageEntries = 10_000;

    /// <summary>Links in a package that lead one to the next.</summary>
    public const int Links = 10;

    /// <summary>Files that one module includes.</summary>
    public const int Parts = 500;

    /// <summary>What one module includes, with a file counted each time.</summary>
    public const int IncludedBytes = 64 << 20;

    /// <summary>Lists and atoms in one module's code, with its files included.</summary>
    public const int Forms = 2_000_000;

    /// <summary>Modules that one module needs, directly or not.</summary>
    public const int Dependencies = 1000;

    /// <summary>Repositories that one update visits.</summary>
    public const int Repositories = 500;

    public const int PathLength = 1000;

    public const int Redirections = 5;

    /// <summary>How long a whole download may take, as a multiple of how long it may stall.</summary>
    public const int TimeoutsPerDownload = 10;

    public const long SandboxMemory = 1L << 30;

    public static TimeSpan CheckingTime => TimeSpan.FromSeconds(30);

    public static TimeSpan LockWait => TimeSpan.FromMinutes(1);
}
