using Hato.Scheme.Compilation;
using Hato.Scheme.Core;
using Hato.Scheme.Execution;
using Hato.Scheme.Expansion;
using Hato.Scheme.Expansion.Forms;
using Hato.Scheme.Precompilation;
using Hato.Scheme.Sandbox;

namespace Hato.Scheme.Libraries;

/// <summary>A library (R7RS 5.6) or a module, with its imports made and its body not yet looked at.</summary>
internal sealed class LibraryDefinition
{
    private readonly Machine machine;
    private readonly ModuleForm module;
    private readonly SourceLocation? location;
    private readonly List<(Identifier Inside, Symbol Outside)> exports = [];
    private readonly List<Func<Syntax[]>> bodyParts = [];

    public LibraryDefinition(Syntax form, Machine machine)
    {
        this.machine = machine;
        location = form.Location;
        module = ModuleForm.Parse(form);
        Top.Language = module.IsCommon ? StandardLibraries.AllOfR7rs : null;
        var pending = new Stack<Syntax>(module.Declarations.Reverse());
        while (pending.TryPop(out var declaration))
        {
            foreach (var inner in Declare(declaration).Reverse())
                pending.Push(inner);
        }
    }

    public LibraryName Name => module.Name;

    /// <summary>The procedure that it names to be called when it is run as a program.</summary>
    public Identifier? EntryPoint { get; private set; }

    public TopLevel Top { get; } = new(TopLevelKind.Library);

    /// <summary>A procedure that runs the body, and then a last expression.</summary>
    public Closure PrepareBody(Expression last)
    {
        var body = Body.ExpandTopLevel(ReadBody(), Top, new Expander(machine));
        return Compiler.Prepare(new Expression.Begin([body, last]), location);
    }

    public TopLevel OpenBuiltIn()
    {
        var catalog = machine.Libraries.Catalog;
        if (catalog.OpenPrecompiled(Name) is { } resource)
            BuiltInBody.Open(new PrecompiledBody(resource, Name, Top, catalog), Top, machine);
        else
            BuiltInBody.Open(ReadBody(), Top, machine);
        return Top;
    }

    /// <summary>
    /// The library. If its body is left to run on demand, the names that it will define are deferred.
    /// </summary>
    public Library Export(Lazy<TopLevel>? onDemand = null)
    {
        if (EntryPoint is { } entry && Top.FindExport(entry.Name.Spelling) is null)
            throw entry.Error("the entry point is never defined:", entry.ToDatum());

        var table = new Dictionary<Symbol, Binding>(exports.Count);
        foreach (var (inside, outside) in exports)
        {
            var binding = Top.FindExport(inside.Name.Spelling)
                ?? (onDemand is null
                    ? Defined(inside, Top)
                    : new DeferredBinding(() => Defined(inside, onDemand.Value)));
            if (!table.TryAdd(outside, binding) && table[outside] != binding)
                throw inside.Error("two things are exported as", outside);
        }

        return new Library(table) { IsBuiltIn = onDemand is not null };
    }

    private Syntax[] ReadBody() => [.. bodyParts.SelectMany(part => part())];

    private Binding Defined(Identifier name, TopLevel top) => top.FindExport(name.Name.Spelling)
        ?? throw name.Error($"{Name} exports a name that it does not define:", name.ToDatum());

    /// <summary>Takes in one declaration, and returns any further ones that it stands for.</summary>
    private Syntax[] Declare(Syntax declaration)
    {
        Budget.Tick(Pair.Size);
        var (word, operands) = module.Interpret(declaration);
        switch (word)
        {
            case "cond-expand":
                return Features.Choose(declaration, operands, new Expander(machine));
            case "include-library-declarations":
                return Inclusion.Read(operands, machine, foldCase: false);
            case "import" or "inherit":
                if (location is not { Source.IsBuiltIn: true })
                    machine.Demand(Capabilities.Import, declaration.Location);
                Array.ForEach(operands, set => Import(set, isExported: word == "inherit"));
                return [];
            case "entry-point":
                EntryPoint = operands[0].AsIdentifier();
                return [];
            case "export":
                exports.AddRange(operands.Select(ParseExport));
                return [];
            case "begin":
                bodyParts.Add(() => operands);
                return [];
            case "include" or "include-ci":
                bodyParts.Add(() => Inclusion.Read(operands, machine, foldCase: word == "include-ci"));
                return [];
            default:
                return [];
        }
    }

    private void Import(Syntax set, bool isExported)
    {
        var library = ImportSet.Resolve(set, new Expander(machine));
        Top.Import(library);
        if (isExported)
            exports.AddRange(library.Exports.Keys.Select(name => (new Identifier(name, set.Location), name)));
    }

    public static (Identifier Inside, Symbol Outside) ParseExport(Syntax export) => export switch
    {
        Identifier name => (name, name.Name.Spelling),
        SyntaxList { Items: [Identifier { Text: "rename" }, Identifier inside, Identifier outside], Tail: null } =>
            (inside, outside.Name.Spelling),
        _ => throw export.Error("expected a name or (rename inside outside), got", export.ToDatum()),
    };
}
