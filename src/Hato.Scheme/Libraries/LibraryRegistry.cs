using Hato.Scheme.Compilation;
using Hato.Scheme.Core;
using Hato.Scheme.Execution;
using Hato.Scheme.Expansion;
using Hato.Scheme.Sandbox;
using Hato.Scheme.Text;

namespace Hato.Scheme.Libraries;

/// <summary>
/// The libraries that one engine can import: those it defined, the built-in ones, and files on its path.
/// </summary>
/// <remarks>
/// Importing expands a library but does not run it. Its body is run afterwards as a part of the importer, so that
/// handlers, continuations, traces and async host functions work in it as anywhere else.
/// </remarks>
internal sealed class LibraryRegistry(Machine machine, LibraryCatalog catalog) : HeapObject
{
    private readonly Dictionary<LibraryName, DefinedLibrary> defined = [];
    private readonly List<(DefinedLibrary Library, Closure Body)> waiting = [];
    private readonly List<LibraryName> loading = [];

    public LibraryCatalog Catalog { get; } = catalog;

    public List<string> Path { get; } = [.. machine.Options.LibraryPath];

    /// <summary>The files that have been imported or included.</summary>
    public HashSet<string> Files => field ??= [];

    public IEnumerable<DefinedLibrary> Defined => defined.Values.Where(library => library.IsComplete);

    /// <summary>The libraries whose bodies are yet to run.</summary>
    public IReadOnlyList<(DefinedLibrary Library, Closure Body)> Waiting => waiting;

    public DefinedLibrary Add(DefinedLibrary library) => defined[library.Name] = library;

    public void Clear()
    {
        defined.Clear();
        waiting.Clear();
    }

    public LibraryDefinition Define(Syntax form)
    {
        var definition = new LibraryDefinition(form, machine);
        var completion = new Global(Symbol.Intern("completion"), definition.Top);
        var body = definition.PrepareBody(
            new Expression.Assign(completion, Expression.Unspecified, isDefinition: true));
        Warnings.CheckReferences(definition.Top, machine);
        waiting.Add((Add(new(definition.Name, definition.Export(), definition.Top) { Completion = completion }), body));
        return definition;
    }

    /// <summary>Code that runs the bodies of the libraries that have been defined since, and then goes on.</summary>
    public Closure PrepareAfterBodies(Expression then, SourceLocation? location)
    {
        var calls = waiting.ConvertAll(each => new Expression.Call(new Expression.Quote(each.Body), [], location));
        waiting.Clear();
        return Compiler.Prepare(Expression.InOrder([.. calls, then]), location);
    }

    public bool Exists(LibraryName name) =>
        FindDefined(name) is not null
        || (!name.IsInternal && Catalog.Find(name) is not null)
        || (machine.Grants(Capabilities.Import) && FindFile(name, Path, machine.Options.FoldCase) is not null);

    public Library Get(Syntax nameSyntax)
    {
        var name = LibraryName.Parse(nameSyntax);
        var isVisible = !name.IsInternal || nameSyntax.Location is { Source.IsBuiltIn: true };
        return FindDefined(name)?.Library ?? (isVisible ? Catalog.Find(name) : null) ?? Load(name, nameSyntax);
    }

    /// <summary>A library of the engine's own. One whose body failed is as good as never defined.</summary>
    public DefinedLibrary? FindDefined(LibraryName name) =>
        defined.TryGetValue(name, out var known) && (known.IsComplete || waiting.Exists(each => each.Library == known))
            ? known
            : null;

    /// <summary>
    /// The file of the library <c>(a b)</c>: the first that is <c>a/b.sld</c>, or <c>a/b.scm</c> with a module in it.
    /// </summary>
    public static string? FindFile(LibraryName name, IEnumerable<string> directories, bool foldCase = false) =>
        directories.Select(directory => Under(directory, name.Path))
            .Select(stem => IsThere($"{stem}.sld") ? $"{stem}.sld"
                : IsThere($"{stem}.scm") && ModuleForm.Fills(SourceFile.Open($"{stem}.scm"), foldCase) ? $"{stem}.scm"
                : null)
            .FirstOrDefault(path => path is not null);

    public string? FindOnPath(string file) =>
        Path.Select(directory => Under(directory, file)).FirstOrDefault(File.Exists);

    /// <summary>A file to load: as it is named if that exists, and otherwise on the path.</summary>
    public string Locate(string file) => File.Exists(file) ? file : FindOnPath(file) ?? file;

    public override void Measure(HeapMeter meter)
    {
        foreach (var library in defined.Values)
            meter.Add(100, library.Library, library.Top);
        waiting.ForEach(each => meter.Visit(each.Body));
    }

    // While a module is being installed, its link leads nowhere yet.
    private static bool IsThere(string path) => File.Exists(path) && Primitives.FilePrimitives.Exists(path);

    private static string Under(string directory, string file) =>
        System.IO.Path.Combine(directory is "." ? "" : directory, file);

    private Library Load(LibraryName name, Syntax importedAt)
    {
        if (Path.Count > 0)
            machine.Demand(Capabilities.Import, importedAt.Location);
        var path = FindFile(name, Path, machine.Options.FoldCase)
            ?? throw importedAt.Error($"there is no library {name}");
        if (loading.IndexOf(name) is >= 0 and var first)
            throw importedAt.Error($"libraries import each other: {string.Join(" -> ", loading[first..])} -> {name}");

        loading.Add(name);
        try
        {
            var root = System.IO.Path.GetFullPath(path[..^name.FileName.Length] + "./");
            var file = SourceFile.Open(path, importedAt.Location) with { LibraryRoot = root };
            Files.Add(path);
            return HostStack.Recurse(file.ReadForms(machine.Options.FoldCase), forms =>
            {
                foreach (var form in ModuleForm.WithoutPreamble(forms))
                    Define(form);
                return FindDefined(name)?.Library ?? throw importedAt.Error($"{path} does not define {name}");
            });
        }
        finally
        {
            loading.Remove(name);
        }
    }
}
