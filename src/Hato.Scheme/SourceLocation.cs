using Hato.Scheme.Text;

namespace Hato.Scheme;

/// <summary>A place in a program's text. Lines and columns count from 1.</summary>
public sealed class SourceLocation
{
    internal SourceLocation(SourceFile source, int line, int column)
    {
        Source = source;
        Line = line;
        Column = column;
    }

    public string File => Source.Name;

    public int Line { get; }

    public int Column { get; }

    /// <summary>In a trace, the name of the nearest procedure around this place that has one.</summary>
    public string? Procedure { get; private init; }

    internal SourceFile Source { get; }

    /// <summary>The call that the code at this place has been compiled into.</summary>
    internal SourceLocation? InlinedAt { get; private init; }

    /// <summary>This location, unless it is inside a built-in library, where a user can mend nothing.</summary>
    internal SourceLocation? InUserCode => Source.IsBuiltIn ? null : this;

    public override string ToString() => $"{File}:{Line}:{Column}";

    internal SourceLocation Inside(string? procedure, SourceLocation? inlinedAt) =>
        new(Source, Line, Column) { Procedure = procedure, InlinedAt = inlinedAt };

    internal IEnumerable<SourceLocation> WithInlinedCalls()
    {
        for (var call = this; call is not null; call = call.InlinedAt)
            yield return call;
    }

    internal bool IsOnLineOf(SourceLocation other) => Line == other.Line && File == other.File;
}
