namespace Hato.Scheme.Sandbox;

/// <summary>The engine's fixed limits, which hold whatever the options say.</summary>
internal static class Limits
{
    /// <summary>Calls that have not yet returned.</summary>
    public const int CallDepth = 10_000_000;

    /// <summary>Calls from a host function back into Scheme that have not yet returned.</summary>
    public const int HostCallDepth = 100;

    /// <summary>The same, where the last is a call of a transformer or of a custom port's procedure.</summary>
    public const int CallBackDepth = 10;

    /// <summary>Parts of a regular expression, with its counted repetitions written out.</summary>
    public const int RegexpSize = 100_000;

    public const int RegexpDepth = 1000;

    /// <summary>Forms inside one another in code. Data may nest as deep as memory allows.</summary>
    public const int SyntaxDepth = 10_000;

    /// <summary>Local variables of one procedure that are in scope at once.</summary>
    public const int LocalVariables = 2048;

    /// <summary>Bits in an exact integer: about 20 million decimal digits.</summary>
    public const long IntegerBits = 1L << 26;

    /// <summary>Elements in one string, vector or bytevector.</summary>
    public const int SequenceLength = 1_000_000_000;

    /// <summary>Calls that an error remembers.</summary>
    public const int TraceLength = 1000;

    /// <summary>Files that one engine has open at once.</summary>
    public const int OpenFiles = 1000;

    public const int SourceFileBytes = 64 << 20;

    public const int BesselOrder = 100_000;

    public const int Redirects = 10;

    /// <summary>For a name to be resolved, or for a web server to go on.</summary>
    public static TimeSpan NetworkWait => TimeSpan.FromSeconds(60);
}
