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

    internal SourceFile Source { get; }

    /// <summary>This location, unless it is inside a built-in library, where a user can mend nothing.</summary>
    internal SourceLocation? InUserCode => Source.IsBuiltIn ? null : this;

    public override string ToString() => $"{File}:{Line}:{Column}";
}
