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

    private List<(Global Variable, Identifier FirstUse)>? anticipated;

    public TopLevelKind Kind { get; } = kind;

    /// <summary>What is in scope without having been imported.</summary>
    public Library? Language { get; set; }

    public Dictionary<Name, Binding> Own { get; private init; } = [];

    /// <summary>
    /// Later ones hide earlier ones. They are shared, not copied, so importing a whole library is free.
    /// </summary>
    public List<Library> Imports { get; private init; } = [];

    /// <summary>What gives the variables of a built-in library their values.</summary>
    public BuiltInBody? BuiltInBody { get; set; }

    public override TopLevel Top => this;

    public override string Description => "environment";

    public IEnumerable<Global> Variables => Own.Values.OfType<Global>();

    /// <summary>Every name that means something here, some perhaps twice.</summary>
    public IEnumerable<Symbol> Names => Own.Keys.OfType<Symbol>().Where(name => FindExport(name) is not null)
        .Concat(Imports.Append(Language).SelectMany(library => library?.Exports.Keys ?? []));

    public void Import(Library library)
    {
        foreach (var name in Own.Keys.OfType<Symbol>().Where(library.Exports.ContainsKey).ToList())
            Own.Remove(name);
        Imports.Remove(library);
        Imports.Add(library);
    }

    /// <summary>A new program that sees what has been defined and imported here, but not the language.</summary>
    public TopLevel WithoutLanguage()
    {
        var program = new TopLevel(TopLevelKind.Program);
        program.Imports.AddRange(Imports);
        var defined = Own.Keys.OfType<Symbol>().Where(name => FindExport(name) is not null);
        program.Imports.Add(new Library(defined.ToDictionary(name => name, name => Own[name])));
        return program;
    }

    /// <summary>Another view of the same definitions and imports.</summary>
    public TopLevel WithLanguage(Library? language) => new(Kind) { Own = Own, Imports = Imports, Language = language };

    public bool IsImported(Name name) =>
        name is Symbol symbol && Imports.Exists(library => library.Exports.ContainsKey(symbol));

    /// <summary>The binding that a library exports for a name, left deferred if it is.</summary>
    public Binding? FindExport(Symbol name) =>
        Find(name) is { } binding and not Global { IsDeclared: false } ? binding : null;

    public Value? ValueOf(string name) =>
        Resolve(Symbol.Intern(name), out _) is Global { Value.IsUndefined: false } global
            ? global.Value
            : default(Value?);

    /// <summary>A variable for a name that nothing binds yet. A later definition fills it.</summary>
    public Global Anticipate(Identifier name)
    {
        var global = new Global(name.Name.Spelling, this);
        if (Kind == TopLevelKind.Program)
            Own[global.Name] = global;
        if (Kind != TopLevelKind.Immutable)
            (anticipated ??= []).Add((global, name));
        return global;
    }

    /// <summary>
    /// The names that code refers to in vain, unless running it has shown that already. Each is told once.
    /// </summary>
    public Identifier[] TakeUndefinedNames()
    {
        Identifier[] names =
        [
            .. (anticipated ?? []).Where(each => each.Variable is { IsDeclared: false, WasMissed: false })
                .Select(each => each.FirstUse)
                .DistinctBy(name => name.Text),
        ];
        anticipated = null;
        return names;
    }

    public override Global DeclareVariable(Identifier name)
    {
        RequireMutable(name);
        if (Own.GetValueOrDefault(name.Name) is not Global global)
        {
            // It starts with the value that it hides, as in (define old-car car) (define (car x) ... old-car ...).
            var hidden = name.Name is Symbol && Kind == TopLevelKind.Program
                ? Resolve(name.Name, out _) as Global
                : null;
            Own[name.Name] = global = new Global(name.Name.Spelling, this) { Value = hidden?.Value ?? Value.Undefined };
        }

        global.IsDeclared = true;
        return global;
    }

    public override void Declare(Identifier name, Binding binding)
    {
        RequireMutable(name);
        Own[name.Name] = binding;
    }

    public override void Measure(HeapMeter meter)
    {
        meter.Add(200 + (32L * Own.Count) + (96L * anticipated?.Count ?? 0));
        meter.Visit(Parent);
        Imports.ForEach(meter.Visit);
        foreach (var (name, binding) in Own)
            meter.Add(0, name, binding);
    }

    protected override Binding? Find(Name name)
    {
        if (Own.TryGetValue(name, out var binding) || name is not Symbol symbol)
        {
            if (binding is Global variable)
                BuiltInBody?.Complete(variable);
            return binding;
        }

        Budget.Work(Imports.Count);
        for (var i = Imports.Count - 1; i >= 0 && binding is null; i--)
            Imports[i].Exports.TryGetValue(symbol, out binding);
        return binding ?? Language?.Exports.GetValueOrDefault(symbol);
    }

    private void RequireMutable(Identifier name)
    {
        if (Kind == TopLevelKind.Immutable)
            throw name.Error("this environment is immutable, so it cannot define", name.ToDatum());
    }
}
