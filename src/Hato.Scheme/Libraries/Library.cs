using Hato.Scheme.Core;
using Hato.Scheme.Expansion;
using Hato.Scheme.Sandbox;

namespace Hato.Scheme.Libraries;

/// <summary>A library, as those who import it see it.</summary>
internal sealed class Library(IReadOnlyDictionary<Symbol, Binding> exports) : HeapObject
{
    public IReadOnlyDictionary<Symbol, Binding> Exports { get; } = exports;

    /// <summary>Whether every engine shares it, so that it counts against none.</summary>
    public bool IsBuiltIn { get; init; }

    public Library Without(params string[] names) => Where(export => !names.Contains(export.Key.Text));

    public Library Where(Func<KeyValuePair<Symbol, Binding>, bool> isKept) =>
        new(Exports.Where(isKept).ToDictionary()) { IsBuiltIn = IsBuiltIn };

    public override void Measure(HeapMeter meter)
    {
        if (IsBuiltIn)
            return;
        meter.Add(100);
        foreach (var (name, binding) in Exports)
            meter.Add(32, name, binding);
    }
}

/// <summary>A library of one engine's own.</summary>
internal sealed record DefinedLibrary(LibraryName Name, Library Library, TopLevel Top)
{
    public bool IsFromHost { get; init; }

    /// <summary>A variable that its body defines last, if it has one.</summary>
    public Global? Completion { get; init; }

    public bool IsComplete => Completion is not { Value.IsUndefined: true };
}

/// <summary>
/// An export of a built-in library whose body is not expanded until some program uses what it defines.
/// </summary>
internal sealed class DeferredBinding(Func<Binding> load) : Binding
{
    private Binding? loaded;

    public static Binding Force(Binding binding) => binding is DeferredBinding deferred ? deferred.Load() : binding;

    private Binding Load() => loaded ??= Force(load());
}
