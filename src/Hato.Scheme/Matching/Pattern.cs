using System.Text;

namespace Hato.Scheme.Matching;

/// <summary>A regular expression, parsed.</summary>
internal abstract record Pattern
{
    public sealed record Character(Rune Value, bool IgnoresCase) : Pattern;

    public sealed record OneOf(CharSet Set) : Pattern;

    public sealed record Sequence(params Pattern[] Parts) : Pattern;

    public sealed record Choice(Pattern[] Options) : Pattern;

    /// <summary>With no <paramref name="Most"/>, there is no limit.</summary>
    public sealed record Repetition(Pattern Body, int Least, int? Most, bool IsGreedy = true) : Pattern;

    public sealed record Submatch(int Number, Pattern Body, bool KeepsAll) : Pattern;

    public sealed record Assertion(Boundary Boundary) : Pattern;

    public sealed record Look(Pattern Body, bool IsBehind, bool IsNegated) : Pattern;
}
