namespace Hato.Scheme.Expansion.Macros;

/// <summary>A pattern variable: where its match is kept, and the ellipses around it in the pattern.</summary>
internal sealed record PatternVariable(int Index, Syntax[] Ellipses);

/// <summary>A pattern variable in a template, and the ellipses around it there, outermost first.</summary>
internal sealed record VariableUse(Template.Variable Template, PatternVariable Variable, Template.Ellipsis[] Ellipses)
{
    private int Depth => Variable.Ellipses.Length;

    /// <summary>Tells each ellipsis of a template which variables it repeats.</summary>
    public static void Connect(List<VariableUse> uses, ref int indexCount)
    {
        foreach (var use in uses)
        {
            var index = use.Variable.Index;
            foreach (var ellipsis in use.ChooseEllipses(uses))
            {
                ellipsis.Variables.Add((index, indexCount));
                index = indexCount++;
            }

            use.Template.Index = index;
        }
    }

    /// <summary>
    /// Under more ellipses than its pattern had, a variable repeats with the innermost, as column does in
    /// <c>((row column ...) ...)</c>. But beside a deeper variable from its own part of the pattern it keeps step with
    /// that one, as key does when <c>((key value ...) ...)</c> becomes <c>((key value) ... ...)</c> (SRFI 149).
    /// </summary>
    private Template.Ellipsis[] ChooseEllipses(List<VariableUse> all) =>
        Depth > 0 && Depth < Ellipses.Length && all.Exists(IsDeeperNeighbour) ? Ellipses[..Depth] : Ellipses[^Depth..];

    private bool IsDeeperNeighbour(VariableUse other) => other.Depth == other.Ellipses.Length
        && other.Ellipses.AsSpan().StartsWith(Ellipses)
        && other.Variable.Ellipses.AsSpan().StartsWith(Variable.Ellipses);
}
