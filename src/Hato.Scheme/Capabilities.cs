namespace Hato.Scheme;

/// <summary>The ways in which a program may reach outside its engine.</summary>
[Flags]
public enum Capabilities
{
    None = 0,
    FileRead = 1,
    FileWrite = 2,
    Network = 4,

    /// <summary>Other processes, and ending this one by <c>exit</c>.</summary>
    Process = 8,

    /// <summary>Environment variables and the command line.</summary>
    Environment = 16,

    /// <summary><c>import</c> and <c>environment</c>, and reading the libraries on the library path for them.</summary>
    Import = 32,

    /// <summary>The process's own standard ports. Without them, input is empty and output goes nowhere.</summary>
    StandardIO = 64,

    All = FileRead | FileWrite | Network | Process | Environment | Import | StandardIO,
}
