using System.Reflection;
using Hato.Scheme.Execution;
using Hato.Scheme.Expansion;
using Hato.Scheme.Text;

namespace Hato.Scheme.Libraries;

/// <summary>
/// The libraries that ship in an assembly. Each is loaded once in a process and shared by every engine, so none may
/// keep state that changes, except in a <see cref="Setting"/>.
/// </summary>
internal sealed class LibraryCatalog
{
    private readonly Assembly resources;
    private readonly LibraryCatalog? parent;
    private readonly Func<LibraryName, Library?>? derive;
    private readonly OrderedDictionary<LibraryName, BuiltInLibrary> loaded = [];
    private readonly Lock gate = new();

    /// <param name="resources">Holds the <c>.sld</c> and <c>.scm</c> files.</param>
    /// <param name="nativeName">The name under which those files import what is written in C#.</param>
    /// <param name="native">What is written in C#.</param>
    /// <param name="parent">The catalog that this one adds to.</param>
    /// <param name="derive">Makes the libraries that have no file.</param>
    public LibraryCatalog(
        Assembly resources,
        LibraryName nativeName,
        Library native,
        LibraryCatalog? parent = null,
        Func<LibraryName, Library?>? derive = null)
    {
        (this.resources, this.parent, this.derive) = (resources, parent, derive);
        loaded[nativeName] = new(nativeName, native, null);
    }

    /// <summary>Those that have been asked for, each after the ones that it imports.</summary>
    public BuiltInLibrary[] Loaded
    {
        get
        {
            lock (gate)
                return [.. parent?.Loaded ?? [], .. loaded.Values];
        }
    }

    /// <summary>The libraries of its own that have a file.</summary>
    public IEnumerable<LibraryName> Names =>
        from file in resources.GetManifestResourceNames()
        where file.EndsWith(".sld", StringComparison.Ordinal)
        from tag in file.Contains("/TAG.") ? Numbers.NumericKind.All.Select(kind => kind.Tag) : ["TAG"]
        select new LibraryName(file[..^".sld".Length].Replace("TAG", tag));

    public Library? Find(LibraryName name) => FindBuiltIn(name)?.Library;

    public BuiltInLibrary? FindBuiltIn(LibraryName name)
    {
        lock (gate)
        {
            if (loaded.TryGetValue(name, out var library))
                return library;
            if (derive?.Invoke(name) is { } derived)
                return loaded[name] = new(name, derived, null);
            if (OpenResource(name.FileName) is { } file)
                return loaded[name] = Declare(file);
        }

        return parent?.FindBuiltIn(name);
    }

    /// <summary>All that some libraries of this catalog export, as one.</summary>
    public Library Union(params string[] paths)
    {
        var exports = new Dictionary<Symbol, Core.Binding>(512);
        foreach (var path in paths)
        {
            foreach (var (name, binding) in Find(new LibraryName(path))!.Exports)
                exports.TryAdd(name, binding);
        }

        return new Library(exports) { IsBuiltIn = true };
    }

    public Stream? OpenPrecompiled(LibraryName name) =>
        resources.GetManifestResourceStream(name.Path + Precompilation.PrecompiledBody.Extension);

    public SourceFile? OpenResource(string path)
    {
        // A file called TAG stands for one for each kind of numeric vector, and @ in its text for that kind's tag.
        var (exact, tag) = (path.Replace('\\', '/'), Path.GetFileNameWithoutExtension(path));
        var stream = resources.GetManifestResourceStream(exact);
        var isTemplate = stream is null && Numbers.NumericKind.Find(tag) is not null;
        if (isTemplate)
            stream = resources.GetManifestResourceStream(exact.Replace($"/{tag}.", "/TAG."));
        if (stream is null || tag == "TAG")
            return null;
        using var reader = new StreamReader(stream);
        var text = reader.ReadToEnd();
        return new SourceFile(path, isTemplate ? text.Replace("@", tag) : text) { IsBuiltIn = true };
    }

    // On a machine of its own, so that loading is charged to no engine, and no engine's limit can cut it short.
    private BuiltInLibrary Declare(SourceFile file)
    {
        var loader = new Machine(new SchemeOptions(), this);
        var definition = loader.WithinLimits(
            () => new LibraryDefinition(file.ReadForms(foldCase: false).Single(), loader));
        var finished = new Lazy<TopLevel>(() => loader.WithinLimits(definition.OpenBuiltIn));
        return new(definition.Name, definition.Export(finished), finished);
    }
}

/// <summary>A library of a catalog, and its top level if it has a body. Asking for that reads the body.</summary>
internal sealed record BuiltInLibrary(LibraryName Name, Library Library, Lazy<TopLevel>? Top);
