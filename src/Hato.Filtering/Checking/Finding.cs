using Hato.Scheme;

namespace Hato.Filtering.Checking;

internal enum Severity
{
    /// <summary>The filter runs, but cannot do what its author meant.</summary>
    Warning,

    /// <summary>It fails if it gets there.</summary>
    Error,

    /// <summary>It gets there for every message.</summary>
    Fatal,
}

/// <summary>A mistake in a filter, found without running it.</summary>
internal sealed record Finding(SourceLocation? Place, string Text, Severity Severity)
{
    public string Message =>
        $"{(Place is null ? "" : $"{Place}: ")}{(Severity == Severity.Warning ? "warning: " : "")}{Text}";
}
