using Hato.Scheme.Core;
using Hato.Scheme.Libraries;
using Hato.Scheme.Sandbox;

namespace Hato.Scheme.Expansion;

internal enum TopLevelKind
{
    /// <summary>
    /// A program or a REPL. It may import at any point, and assigning an import gives it its own variable.
    /// </summary>
    Program,

    /// <summary>The body of a library.</summary>
    Library,

    /// <summary>The result of <c>environment</c>, in which nothing may be defined (R7RS 6.12).</summary>
    Immutable,
}

/// <summary>The outermost scope of a program or library. To Scheme, it is an environment specifier.</summary>
internal sealed class TopLevel(TopLevelKind kind, TopLevel? parent = null) : Scope(parent)
{
    public const string Expected = "an environment";

    private readonly Dictionary<Name, Binding> own = [];

    // Export tables are shared, not copied, so that importing a whole library costs nothing.
    private readonly List<IReadOnlyDictionary<Symbol, Binding>> imports = [];

    public TopLevelKind Kind { get; } = kind;

    public override TopLevel Top => this;

    public override string Description => "environment";

    public IEnumerable<Global> Variables => own.Values.OfType<Global>();

    public void Import(IReadOnlyDictionary<Symbol, Binding> bindings)
    {
        foreach (var name in own.Keys.OfType<Symbol>().Where(bindings.ContainsKey).ToList())
            own.Remove(name);
        imports.Remove(bindings);
        imports.Add(bindings);
    }

    /// <summary>The binding that a library exports for a name, left deferred if it is.</summary>
    public Binding? FindExport(Symbol name) =>
        Find(name) is { } binding and not Global { IsDeclared: false } ? binding : null;

    /// <summary>A variable for a name that nothing binds yet. A later definition fills it.</summary>
    public Global Anticipate(Symbol name)
    {
        var global = new Global(name, this);
        if (Kind == TopLevelKind.Program)
            own[name] = global;
        return global;
    }

    public override Global DeclareVariable(Identifier name)
    {
        RequireMutable(name);
        if (own.GetValueOrDefault(name.Name) is not Global global)
        {
            // It starts with the value that it hides, as in (define old-car car) (define (car x) ... old-car ...).
            var hidden = name.Name is Symbol && Kind == TopLevelKind.Program
                ? Resolve(name.Name, out _) as Global
                : null;
            own[name.Name] = global = new Global(name.Name.Spelling, this) { Value = hidden?.Value ?? Value.Undefined };
        }

        global.IsDeclared = true;
        return global;
    }

    public override void DeclareKeyword(Identifier name, Keyword keyword)
    {
        RequireMutable(name);
        own[name.Name] = keyword;
    }

    public override void Measure(HeapMeter meter)
    {
        meter.Add(200 + (32L * own.Count));
        meter.Visit(Parent);
        foreach (var (name, binding) in own)
            meter.Add(0, name, binding);
    }

    protected override Binding? Find(Name name)
    {
        if (own.TryGetValue(name, out var binding) || name is not Symbol symbol)
            return binding;
        for (var i = imports.Count - 1; i >= 0 && binding is null; i--)
            imports[i].TryGetValue(symbol, out binding);
        return binding;
    }

    private void RequireMutable(Identifier name)
    {
        if (Kind == TopLevelKind.Immutable)
            throw name.Error("this environment is immutable, so it cannot define", name.ToDatum());
    }
}
