using System.Reflection;
using Hato.Scheme.Execution;
using Hato.Scheme.Expansion;
using Hato.Scheme.Text;

namespace Hato.Scheme.Libraries;

/// <summary>
/// The libraries that ship in an assembly. Each is loaded once in a process and shared by every engine, so none may
/// keep state that changes.
/// </summary>
internal sealed class LibraryCatalog
{
    private readonly Assembly resources;
    private readonly LibraryCatalog? parent;
    private readonly Dictionary<LibraryName, Library> loaded = [];
    private readonly Lock gate = new();

    /// <param name="resources">Holds the <c>.sld</c> and <c>.scm</c> files.</param>
    /// <param name="nativeName">The name under which those files import what is written in C#.</param>
    /// <param name="native">What is written in C#.</param>
    /// <param name="parent">The catalog that this one adds to.</param>
    public LibraryCatalog(Assembly resources, LibraryName nativeName, Library native, LibraryCatalog? parent = null)
    {
        this.resources = resources;
        this.parent = parent;
        loaded[nativeName] = native;
    }

    /// <summary>The libraries of R7RS-small.</summary>
    public static LibraryCatalog Standard { get; } =
        new(typeof(LibraryCatalog).Assembly, new LibraryName("hato/internal/core"), CoreLibrary.Library);

    public Library? Find(LibraryName name)
    {
        lock (gate)
        {
            if (loaded.TryGetValue(name, out var library))
                return library;
            if (OpenResource(name.FileName) is { } file)
                return loaded[name] = Declare(file);
        }

        return parent?.Find(name);
    }

    /// <summary>All that some libraries of this catalog export, as one.</summary>
    public Library Union(params string[] paths) => new(
        paths.SelectMany(path => Find(new LibraryName(path))!.Exports).DistinctBy(export => export.Key).ToDictionary());

    public SourceFile? OpenResource(string path)
    {
        if (resources.GetManifestResourceStream(path.Replace('\\', '/')) is not { } stream)
            return null;
        using var reader = new StreamReader(stream);
        return new SourceFile(path, reader.ReadToEnd()) { IsBuiltIn = true };
    }

    // On a machine of its own, so that loading is charged to no engine, and no engine's limit can cut it short.
    private Library Declare(SourceFile file)
    {
        var loader = new Machine(new SchemeOptions(), this);
        var definition = loader.WithinLimits(
            () => new LibraryDefinition(file.ReadForms(foldCase: false).Single(), loader));
        var finished = new Lazy<TopLevel>(() => loader.WithinLimits(() => RunAndFreeze(definition)));
        return definition.Export(finished);
    }

    private static TopLevel RunAndFreeze(LibraryDefinition definition)
    {
        definition.RunBody();
        foreach (var variable in definition.Top.Variables)
            variable.IsConstant = true;
        return definition.Top;
    }
}
