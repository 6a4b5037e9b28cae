namespace Hato.Scheme.Execution;

/// <summary>How many arguments a procedure takes. No upper bound is <see cref="int.MaxValue"/>.</summary>
internal readonly record struct Arity(int Minimum, int Maximum)
{
    public static Arity Exactly(int count) => new(count, count);

    public bool Accepts(int count) => count >= Minimum && count <= Maximum;

    public override string ToString() => Maximum switch
    {
        int.MaxValue => $"at least {Arguments(Minimum)}",
        _ when Maximum == Minimum => Arguments(Minimum),
        _ => $"{Minimum} to {Maximum} arguments",
    };

    private static string Arguments(int count) => count == 1 ? "1 argument" : $"{count} arguments";
}
