using Hato.Scheme.Expansion;

namespace Hato.Filtering.Sieve;

/// <summary>A foreverypart loop that is being translated.</summary>
internal sealed record PartLoop(string? Label, int Depth)
{
    public string Part => $"part-{Depth}";

    public string Exit => $"break-{Depth}";

    public bool IsBroken { get; set; }
}

/// <summary>What the translation of one script has come to know so far.</summary>
internal sealed class ScriptScope
{
    /// <param name="globals">The variables that all the scripts of a filter share.</param>
    public ScriptScope(OrderedDictionary<string, Token> globals) => Strings = new SieveStrings(Extensions, globals);

    public Extensions Extensions { get; } = new();

    public SieveStrings Strings { get; }

    /// <summary>Those around the present command.</summary>
    public Stack<PartLoop> Loops { get; } = [];

    /// <summary>A variable that a command or test sets, or that holds flags.</summary>
    public Identifier Variable(Token name) => Extensions.Has("variables")
        ? Strings.Variable(name)
        : throw name.Error("a variable needs require \"variables\"; at the top of the script");
}
