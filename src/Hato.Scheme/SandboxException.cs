namespace Hato.Scheme;

/// <summary>
/// The program went past what it was granted. It ends at once: no <c>guard</c> catches this, and no
/// <c>dynamic-wind</c> runs after it.
/// </summary>
public abstract class SandboxException : SchemeException
{
    private protected SandboxException(string reason)
        : base(reason)
    {
    }
}

public sealed class CapabilityDeniedException : SandboxException
{
    internal CapabilityDeniedException(Capabilities missing)
        : base($"not allowed here: this needs the {missing} capability") => Missing = missing;

    public Capabilities Missing { get; }
}

public sealed class TimeLimitException : SandboxException
{
    internal TimeLimitException(TimeSpan limit)
        : base($"ran past the time limit of {limit.TotalSeconds:0.###} s")
    {
    }
}

public sealed class MemoryLimitException : SandboxException
{
    internal MemoryLimitException(string reason)
        : base(reason)
    {
    }
}

public sealed class StepLimitException : SandboxException
{
    internal StepLimitException(long limit)
        : base($"ran past the limit of {limit:N0} steps")
    {
    }
}

public sealed class OutputLimitException : SandboxException
{
    internal OutputLimitException(long limit)
        : base($"printed more than the limit of {limit:N0} characters")
    {
    }
}
