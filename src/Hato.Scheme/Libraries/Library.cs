using Hato.Scheme.Core;

namespace Hato.Scheme.Libraries;

/// <summary>A library, as those who import it see it.</summary>
internal sealed class Library(IReadOnlyDictionary<Symbol, Binding> exports)
{
    public IReadOnlyDictionary<Symbol, Binding> Exports { get; } = exports;

    public Library Without(params string[] names) =>
        new(Exports.Where(export => !names.Contains(export.Key.Text)).ToDictionary());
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
