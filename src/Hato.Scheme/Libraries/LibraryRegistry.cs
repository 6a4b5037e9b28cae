using Hato.Scheme.Execution;
using Hato.Scheme.Expansion;
using Hato.Scheme.Sandbox;
using Hato.Scheme.Text;

namespace Hato.Scheme.Libraries;

/// <summary>
/// The libraries that one engine can import: those it defined, the built-in ones, and files on its path.
/// </summary>
internal sealed class LibraryRegistry(Machine machine, LibraryCatalog catalog) : HeapObject
{
    private readonly Dictionary<LibraryName, (Library Library, TopLevel Top)> defined = [];
    private readonly List<LibraryName> loading = [];

    public LibraryCatalog Catalog { get; } = catalog;

    public void Define(Syntax form)
    {
        var definition = new LibraryDefinition(form, machine);
        definition.RunBody();
        defined[definition.Name] = (definition.Export(), definition.Top);
    }

    public bool Exists(LibraryName name) =>
        defined.ContainsKey(name)
        || (!name.IsInternal && Catalog.Find(name) is not null)
        || (machine.Options.Capabilities.HasFlag(Capabilities.Import) && FindFile(name) is not null);

    public Library Get(Syntax nameSyntax)
    {
        var name = LibraryName.Parse(nameSyntax);
        if (defined.TryGetValue(name, out var known))
            return known.Library;

        var isVisible = !name.IsInternal || nameSyntax.Location is { Source.IsBuiltIn: true };
        return (isVisible ? Catalog.Find(name) : null) ?? Load(name, nameSyntax);
    }

    public override void Measure(HeapMeter meter)
    {
        foreach (var (_, top) in defined.Values)
            meter.Visit(top);
    }

    private string? FindFile(LibraryName name) =>
        machine.Options.LibraryPath.Select(directory => Path.Combine(directory, name.FileName))
            .FirstOrDefault(File.Exists);

    private Library Load(LibraryName name, Syntax importedAt)
    {
        if (machine.Options.LibraryPath.Count > 0)
            machine.Demand(Capabilities.Import, importedAt.Location);
        var path = FindFile(name) ?? throw importedAt.Error($"there is no library {name}");
        if (loading.IndexOf(name) is >= 0 and var first)
            throw importedAt.Error($"libraries import each other: {string.Join(" -> ", loading[first..])} -> {name}");

        loading.Add(name);
        try
        {
            var file = SourceFile.Open(path, importedAt.Location) with { IsLibrary = true };
            return HostStack.Recurse(file.ReadForms(foldCase: false), forms =>
            {
                Array.ForEach(forms, Define);
                return defined.TryGetValue(name, out var loaded)
                    ? loaded.Library
                    : throw importedAt.Error($"{path} does not define {name}");
            });
        }
        finally
        {
            loading.Remove(name);
        }
    }
}
