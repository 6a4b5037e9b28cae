using Hato.Modules.Implementations;
using Hato.Modules.Records;
using Hato.Modules.Repositories;
using Hato.Modules.Sources;

namespace Hato.Modules.Installing;

/// <summary>Finds modules for one implementation: those that a user names, and those that they import.</summary>
internal sealed class Finder(Workspace workspace, Implementation implementation)
{
    private const string UpdateAdvice = "if the repository has changed, run: common-scheme update";

    private readonly Fetcher fetcher = new(workspace);
    private readonly Dictionary<(Origin, string), Module> fetched = [];

    private Store Store => implementation.Store;

    /// <summary>The dotted form of a name that is written either way.</summary>
    public static string Dotted(string name) =>
        string.Join('.', name.Split([' ', '(', ')'], StringSplitOptions.RemoveEmptyEntries));

    /// <summary>The file that a source names, or null if it is the name of a module or a remote URL.</summary>
    public static string? LocalPath(string source) =>
        Addresses.IsOne(source) ? Addresses.Parse(source) is { IsFile: true } url ? url.LocalPath : null
        : File.Exists(source) || source.Contains('/') || Path.GetExtension(source) is ".scm" or ".sld" ? source
        : null;

    /// <summary>Where a local file's imports are looked for, before the installed modules.</summary>
    public static string[] DirectoriesAround(string file, LibraryName? name)
    {
        string[] usual = [Path.GetDirectoryName(file) is [_, ..] directory ? directory : ".", ".", "lib"];
        var stem = Path.ChangeExtension(Path.GetFullPath(file), null);
        if (name is not { Path: var path } || !stem.EndsWith($"/{path}", StringComparison.Ordinal))
            return usual;
        var root = stem[..^path.Length];
        return [Path.IsPathRooted(file) ? root : Path.GetRelativePath(".", root), .. usual];
    }

    /// <summary>A local file, a URL or the name of a module.</summary>
    public Module Open(string source)
    {
        if (LocalPath(source) is { } path)
            return Module.OpenLocal(path);
        if (Addresses.IsOne(source))
            return fetcher.TryFetch(Addresses.Parse(source)) ?? throw new ModuleException($"{source}: not found");

        var name = Dotted(source);
        if (Store.Installed.GetValueOrDefault(name) is not { Record: var record } installed)
            return Fetch(workspace.Repositories.Find(name).FirstOrDefault() ?? throw Unknown(name));
        var listed = record.Origin.Repository is { } tie
            ? workspace.Repositories.FindIn(tie, name).FirstOrDefault()
            : null;
        return listed is null || listed.HasSameFilesAs(record) || record.IsNewerThan(listed)
            ? Store.Open(installed)
            : Fetch(listed);
    }

    /// <summary>The same, or for the name of a package each of its modules that could be used here.</summary>
    public IEnumerable<Module> OpenAll(string source)
    {
        var name = LocalPath(source) is null && !Addresses.IsOne(source) ? Dotted(source) : null;
        var tie = name is null ? null : Store.Installed.GetValueOrDefault(name)?.Record.Origin;
        if (name is null || tie is { Member: null }
            || workspace.Repositories.FindPreferring(tie?.Repository, name) is not { Contents: [_, ..] } package)
        {
            return [Open(source)];
        }

        var others = package.Contents.Where(each => !workspace.Hato.Provides(each))
            .Select(each => FindInPackage(each, package.Origin)).OfType<ModuleRecord>()
            .Where(record => record.ImportSets.Select(Forms.LibraryOf).All(IsToBeHad))
            .Select(Fetch).ToList();
        return package.Origin.Member!.Path == "" && others is not [] ? others : [Open(source), .. others];

        bool IsToBeHad(LibraryName needed) => implementation.Dialect.Provides(needed)
            || FindInstalled(needed) is not null
            || workspace.Repositories.FindPreferring(package.Origin.Repository, needed.Dotted()) is not null;
    }

    /// <summary>A module of the package that another came in, if it came in one.</summary>
    public ModuleRecord? FindInPackage(LibraryName name, Origin other) =>
        other is { Member: { } member, Repository: { } tie }
        ? workspace.Repositories.FindIn(tie, name.Dotted()).FirstOrDefault(record =>
            record.Origin is { Member: { Path: not "" } own } && record.Origin.Address == other.Address
            && own.IsSameAs(member with { Path = own.Path }))
        : null;

    public Module Fetch(ModuleRecord record) =>
        fetched.TryGetValue((record.Origin, record.Sha256), out var known)
            ? known
            : fetched[(record.Origin, record.Sha256)] = fetcher.Fetch(record, UpdateAdvice);

    public ModuleException Unknown(string name) => new(workspace.Repositories.All is []
        ? $"there is no file {name}, and {KnownRepositories.HowToAdd}"
        : $"no file or known module is called {name}; try: common-scheme update -r");

    /// <summary>All that it takes to run or build a module. Nothing is downloaded for a local one.</summary>
    public Dependencies Gather(Module root) => new Dependencies(
            root,
            implementation.Dialect,
            (name, importer) => FindNear(name, importer) ?? FindInstalled(name)
                ?? (root.Origin.IsLocal ? null : FindPublished(name, importer)))
        .RequireAll(root.Origin.IsLocal
            ? $"which is not beside it or installed, and {implementation.Title} does not have"
            : "which no known repository has; try: common-scheme update -r");

    /// <summary>Among the files around a local module.</summary>
    public Module? FindNear(LibraryName name, Module importer) =>
        importer.IsInPlace
        && LibraryRegistry.FindFile(name, DirectoriesAround(importer.Main.Path, importer.Name)) is { } path
        && !Store.IsLink(path)
            ? Module.OpenLocal(path)
            : null;

    public Module? FindInstalled(LibraryName name) =>
        Store.Installed.GetValueOrDefault(name.Dotted()) is { } installed ? Store.Open(installed) : FindOnPath(name);

    /// <summary>Among the libraries that Hato finds, whoever put them there.</summary>
    public Module? FindOnPath(LibraryName name) =>
        LibraryRegistry.FindFile(name, workspace.Settings.LibraryPath) is { } path ? Module.OpenLocal(path) : null;

    /// <summary>Where the importer came from, so that no other repository can answer for it, and then in any.</summary>
    public Module? FindPublished(LibraryName name, Module importer)
    {
        var (address, repository) = importer.Origin;
        if (repository is null && !address.IsFile && FindBesideUrl(name, importer) is { } beside)
            return beside;
        var record = FindInPackage(name, importer.Origin)
            ?? workspace.Repositories.FindPreferring(repository, name.Dotted());
        return record is null ? null : Fetch(record);
    }

    private Module? FindBesideUrl(LibraryName name, Module importer)
    {
        var up = importer.IsLibrary ? string.Concat(Enumerable.Repeat("../", importer.Name.Path.Count('/'))) : "";
        return new[] { "sld", "scm" }
            .Select(extension => Addresses.Beside(importer.Origin.Address, $"{up}{name.Path}.{extension}"))
            .Select(fetcher.TryFetch)
            .FirstOrDefault(module => module is { IsLibrary: true } && module.Name == name);
    }
}
