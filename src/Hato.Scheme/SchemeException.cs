using Hato.Scheme.Sandbox;
using Hato.Scheme.Text;

namespace Hato.Scheme;

/// <summary>An error that the Scheme program did not handle. The message begins with its place, if known.</summary>
/// <remarks>If a host function threw the error, its exception is the <see cref="Exception.InnerException"/>.</remarks>
public class SchemeException : Exception
{
    /// <summary>For a host function to throw, with the effect of <c>(error message irritant ...)</c>.</summary>
    public SchemeException(string message, params Value[] irritants)
        : this(new ErrorObject(Value.From(message), [.. irritants]), location: null)
    {
    }

    internal SchemeException(Value payload, SourceLocation? location)
        : base(null, (payload.Object as ErrorObject)?.Cause)
    {
        Payload = payload;
        Location = location;
    }

    /// <summary>The object that was raised.</summary>
    public Value Payload { get; }

    /// <summary>The innermost place in the user's own code.</summary>
    public SourceLocation? Location { get; internal set; }

    /// <summary>
    /// The calls in the user's own code that had not returned, innermost first. Tail calls may leave no entry, and only
    /// the innermost 1,000 are kept.
    /// </summary>
    public IReadOnlyList<SourceLocation> Trace { get; private set; } = [];

    /// <summary>The message without its place.</summary>
    public string Reason =>
        (Payload.Object as ErrorObject)?.Summarize() ?? $"uncaught raise of {Printer.Abbreviate(Payload)}";

    public override string Message => Location is null ? Reason : $"{Location}: {Reason}";

    /// <summary>For a host function to throw, with the effect of <c>(raise payload)</c>.</summary>
    public static SchemeException Raising(Value payload) => new(payload, location: null);

    /// <summary>Adds calls to the outer end of the trace.</summary>
    internal SchemeException At(IEnumerable<SourceLocation> calls)
    {
        List<SourceLocation> all = [.. Trace];
        foreach (var call in calls.Take(Limits.TraceLength - all.Count))
        {
            // A top-level form waits as a whole, and so does the call in it.
            if (call.Procedure is not null || all is not [.., { Procedure: null } last] || !last.IsOnLineOf(call))
                all.Add(call);
        }

        Trace = all;
        Location ??= Trace is [var innermost, ..] ? innermost : null;
        return this;
    }
}

/// <summary>
/// The program called <c>exit</c> or <c>emergency-exit</c>. What becomes of the process is up to the host.
/// </summary>
public sealed class SchemeExitException : Exception
{
    internal SchemeExitException(int status, bool isEmergency)
        : base($"the program exited with status {status}") => (Status, IsEmergency) = (status, isEmergency);

    public int Status { get; }

    internal bool IsEmergency { get; }
}
