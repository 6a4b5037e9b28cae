using Hato.Scheme.Sandbox;

namespace Hato.Scheme.Expansion;

/// <summary>
/// A name from a macro's template, made fresh for one use of the macro. Binding it captures nothing of the user's,
/// and where nothing binds it, it means what the original means where the macro was defined.
/// </summary>
internal sealed class Alias(Name original, Scope definedIn) : Name
{
    public Name Original { get; } = original;

    public Scope DefinedIn { get; } = definedIn;

    /// <summary>Whether a syntactic closure left it free, so that defining it defines the user's name too.</summary>
    public bool IsFree { get; set; }

    public override Symbol Spelling { get; } = original.Spelling;

    public override string Description => $"identifier {Spelling}";

    public override void Measure(HeapMeter meter) => meter.Add(40, Original, DefinedIn);
}
