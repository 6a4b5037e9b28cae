using Hato.Scheme.Sandbox;
using Hato.Scheme.Text;

namespace Hato.Scheme;

/// <summary>An error that the Scheme program did not handle. The message begins with its place, if known.</summary>
public class SchemeException : Exception
{
    private readonly string? reason;

    internal SchemeException(Value payload, SourceLocation? location)
    {
        Payload = payload;
        Location = location;
    }

    private protected SchemeException(string reason)
    {
        this.reason = reason;
        Payload = Value.False;
    }

    /// <summary>The innermost place in the user's own code.</summary>
    public SourceLocation? Location { get; internal set; }

    /// <summary>
    /// The calls in the user's own code that had not returned, innermost first. Tail calls leave no entry, and only the
    /// innermost 1,000 are kept.
    /// </summary>
    public IReadOnlyList<SourceLocation> Trace { get; private set; } = [];

    public override string Message => Location is null ? Reason : $"{Location}: {Reason}";

    /// <summary>The object that was raised.</summary>
    internal Value Payload { get; }

    internal string Reason =>
        reason ?? (Payload.Object as ErrorObject)?.Summarize() ?? $"uncaught raise of {Printer.Abbreviate(Payload)}";

    /// <summary>Adds calls to the outer end of the trace.</summary>
    internal SchemeException At(IEnumerable<SourceLocation> calls)
    {
        Trace = [.. Trace.Concat(calls.SelectMany(call => call.WithInlinedCalls())).Take(Limits.TraceLength)];
        Location ??= Trace is [var innermost, ..] ? innermost : null;
        return this;
    }
}

/// <summary>The program called <c>exit</c> or <c>emergency-exit</c>.</summary>
public sealed class SchemeExitException : Exception
{
    internal SchemeExitException(int status)
        : base($"the program exited with status {status}") => Status = status;

    public int Status { get; }
}
