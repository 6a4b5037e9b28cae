namespace Hato.Scheme;

/// <summary>The ways in which a program may reach outside its engine.</summary>
[Flags]
public enum Capabilities
{
    None = 0,
    FileRead = 1,
    FileWrite = 2,
    Network = 4,
    Process = 8,

    /// <summary>Environment variables and the command line.</summary>
    Environment = 16,

    /// <summary>Libraries that are files on the library path. Built-in libraries need no capability.</summary>
    Import = 32,

    /// <summary>The process's own standard input, output and error.</summary>
    StandardIO = 64,

    All = FileRead | FileWrite | Network | Process | Environment | Import | StandardIO,
}
