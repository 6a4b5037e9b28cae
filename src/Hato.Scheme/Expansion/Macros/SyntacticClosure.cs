using Hato.Scheme.Sandbox;

namespace Hato.Scheme.Expansion.Macros;

/// <summary>Where a macro was defined or is used, as its transformer sees that during one use.</summary>
internal sealed class MacroEnvironment(Scope scope, bool renames) : HeapObject
{
    public const string Expected = "a syntactic environment";

    private readonly Dictionary<Name, Alias> aliases = [];

    public Scope Scope => scope;

    /// <summary>False for the user's, where the result of the macro will stand anyway.</summary>
    public bool Renames => renames;

    public override string Description => "syntactic-environment";

    /// <summary>A name that means, in the macro's result, what this one means here.</summary>
    public Name Close(Name name) =>
        !renames ? name : aliases.TryGetValue(name, out var alias) ? alias : aliases[name] = new Alias(name, scope);

    public override void Measure(HeapMeter meter)
    {
        meter.Add(100, scope);
        foreach (var alias in aliases.Values)
            meter.Add(32, alias);
    }
}

/// <summary>A form whose names, but for the free ones, mean what they do in some environment.</summary>
internal sealed class SyntacticClosure(MacroEnvironment environment, Value[] free, Value form) : HeapObject
{
    public MacroEnvironment Environment => environment;

    public Value Form => form;

    public override string Description => "syntactic-closure";

    /// <summary>How its names are closed, given how those around it are.</summary>
    public Func<Name, Name>? Within(Func<Name, Name>? outer) => !environment.Renames && (free is [] || outer is null)
        ? null
        : name => free.Contains(name) ? Free(name, outer) : environment.Close(name);

    public override void Measure(HeapMeter meter)
    {
        meter.Add(48, environment, form);
        meter.AddArray(0, free);
    }

    private static Name Free(Name name, Func<Name, Name>? outer)
    {
        var closed = outer?.Invoke(name) ?? name;
        if (closed != name && closed is Alias alias)
            alias.IsFree = true;
        return closed;
    }
}
