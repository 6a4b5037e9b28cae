using Hato.Modules.Implementations;
using Hato.Modules.Records;
using Hato.Modules.Repositories;
using Hato.Modules.Sources;

namespace Hato.Modules.Installing;

/// <summary>Installs, upgrades and removes the modules of one implementation. Each command is one change.</summary>
internal sealed class Installer : IDisposable
{
    private readonly Workspace workspace;
    private readonly Implementation implementation;
    private readonly Finder finder;
    private readonly IDisposable? heldLock;
    private readonly IReadOnlyDictionary<string, InstalledModule> before;
    private readonly Change change;
    private readonly List<(string Verb, string Done, string What)> news = [];

    public Installer(Workspace workspace, Implementation implementation)
    {
        (this.workspace, this.implementation) = (workspace, implementation);
        finder = new Finder(workspace, implementation);
        heldLock = workspace.Settings.IsTrial ? null : implementation.Store.Lock();
        before = implementation.Store.Installed;
        change = new Change(workspace, implementation, finder);
    }

    /// <summary>Whether the implementation's compiler is to be run on what is installed.</summary>
    public bool Compiles { get; init; }

    private string ForWhom => implementation is HatoImplementation ? "" : $" for {implementation.Title}";

    /// <param name="sources">Files, URLs and names.</param>
    /// <param name="lockFile">Is to record them and all that they need; with no sources, all that is installed.</param>
    public void Install(string[] sources, string? lockFile)
    {
        var modules = sources.SelectMany(finder.OpenAll).Distinct().ToList();
        foreach (var module in modules)
        {
            if (!module.Origin.IsLocal)
                RequireSameOrigin(module);
            if (!Add(module, isRequested: true))
                workspace.Report.Say($"{change.After[$"{module}"].Record} is installed already{ForWhom}");
        }

        foreach (var module in modules)
            AddDependencies(module, workspace.Settings.IsRecursive || lockFile is not null);
        Finish();
        if (lockFile is not null)
        {
            var names = sources is [] ? change.After.Keys : WithAllNeeded(modules.Select(module => $"{module}"));
            InstalledModule[] locked = [.. names.Select(name => change.After[name])];
            new LockFile(workspace, lockFile).Write(locked, implementation.Store);
        }
    }

    public void InstallLocked(string lockFile)
    {
        foreach (var (module, isRequested) in new LockFile(workspace, lockFile).Fetch(implementation.Store))
        {
            RequireSameOrigin(module);
            if (!Add(module, isRequested))
                workspace.Report.Say($"{change.After[$"{module}"].Record} is installed already{ForWhom}");
        }

        Finish();
    }

    public void Upgrade(string[] names)
    {
        // The modules of a package are made for each other, so they move together.
        var named = names is [] ? [.. before.Values] : Array.ConvertAll(names, Installed);
        var packages = named.Select(each => each.Record.Origin).Where(origin => origin.Member is not null)
            .Select(origin => origin.Address).ToHashSet();
        var newer = named.Union(before.Values.Where(each => packages.Contains(each.Record.Origin.Address)))
            .Select(installed => TryFindNewer(installed.Record)).OfType<Module>().ToList();
        newer.ForEach(module => Add(module, isRequested: false));

        // Whatever the options say, since a filter that worked must not be left without a part.
        newer.ForEach(module => AddDependencies(module, isRecursive: true));
        if (newer is [])
            workspace.Report.Say($"nothing to upgrade{ForWhom}");
        Finish();
    }

    public void Remove(string[] names)
    {
        HashSet<string> going = [.. names.Select(name => Installed(name).Name)];
        if (workspace.Settings.IsRecursive)
        {
            var unrequested = WithAllNeeded(going).Where(name => !before[name].IsRequested).Union(going).ToList();
            going.UnionWith(unrequested.Except(WithAllNeeded(before.Keys.Except(unrequested))));
        }

        foreach (var name in going)
        {
            var dependents = string.Join(", ", before.Values
                .Where(other => !going.Contains(other.Name) && other.Needs.Contains(before[name].Record.Name))
                .Select(other => other.Name));
            if (dependents != "" && !workspace.Settings.IsForced)
                throw new ModuleException($"{name} is needed by {dependents}; -f removes it all the same");
            change.Remove(name);
            news.Add(("remove", "removed", $"{before[name].Record}"));
        }

        Finish();
    }

    public void Dispose() => heldLock?.Dispose();

    private InstalledModule Installed(string name) => before.GetValueOrDefault(Finder.Dotted(name))
        ?? throw new ModuleException($"{name} is not installed{ForWhom}");

    private void RequireSameOrigin(Module module)
    {
        if (before.GetValueOrDefault($"{module}")?.Record.Origin is { } tie && !tie.IsSameAs(module.Origin)
            && !workspace.Settings.IsForced)
        {
            throw new ModuleException($"{module} came from {tie}; -f replaces it with the one from {module.Origin}");
        }
    }

    private bool Add(Module module, bool isRequested)
    {
        if (!change.Add(module, isRequested, Compiles))
            return false;
        var (old, record) = (before.GetValueOrDefault($"{module}")?.Record, change.After[$"{module}"].Record);
        news.Add(old is not null && record.IsNewerThan(old)
            ? ("upgrade", "upgraded", record.Version is null ? $"{record}" : $"{old} to {record.Version}")
            : ("install", "installed", $"{record} from {record.Origin}"));
        return true;
    }

    private void AddDependencies(Module root, bool isRecursive)
    {
        var dependencies = new Dependencies(root, implementation.Dialect, (name, importer) =>
            isRecursive || finder.FindInPackage(name, importer.Origin) is not null
                ? Obtain(name, importer)
                : change.Find(name));
        if (isRecursive)
            dependencies.RequireAll("which is not beside it or in any known repository; try: common-scheme update -r");
        foreach (var (name, importer) in implementation is HatoImplementation ? dependencies.Missing : [])
            workspace.Report.Warn($"{importer} needs {name.Dotted()}, {Change.NotInstalled}");
    }

    /// <summary>A module that is installed stays as it is, unless it came from the very file that is at hand.</summary>
    private Module? Obtain(LibraryName name, Module importer)
    {
        var near = finder.FindNear(name, importer);
        var tie = change.After.GetValueOrDefault(name.Dotted())?.Record.Origin;
        if ((near is null || tie?.IsSameAs(near.Origin) == false) && change.Find(name) is { } present)
        {
            // Another implementation cannot load what is there for Hato alone.
            if (tie is null && implementation is not HatoImplementation)
                Add(present, isRequested: false);
            return present;
        }

        var found = near ?? finder.FindPublished(name, importer);
        if (found?.Name == name)
            Add(found, isRequested: false);
        return found;
    }

    /// <summary>Asks only where it came from. A place that cannot be reached does not stop the others.</summary>
    private Module? TryFindNewer(ModuleRecord installed)
    {
        var (name, (address, repository)) = (installed.Name.Dotted(), installed.Origin);
        try
        {
            if (repository is null)
            {
                var module = new Fetcher(workspace).TryFetch(address);
                return module?.Name != installed.Name ? Gone()
                    : ModuleRecord.Of(module, workspace).IsNewerThan(installed) ? module
                    : null;
            }

            return workspace.Repositories.Refresh(repository) is null ? null
                : workspace.Repositories.FindIn(repository, name).FirstOrDefault() is not { } listed ? Gone()
                : listed.IsNewerThan(installed) ? finder.Fetch(listed)
                : null;
        }
        catch (Exception failure) when (ModuleException.IsLocal(failure))
        {
            workspace.Report.Fail(failure.Message);
            return null;
        }

        Module? Gone()
        {
            workspace.Report.Warn($"{name} is no longer at {installed.Origin}, and stays as it is");
            return null;
        }
    }

    private List<string> WithAllNeeded(IEnumerable<string> names)
    {
        List<string> all = [.. names.Distinct()];
        for (var i = 0; i < all.Count; i++)
        {
            var needs = change.After[all[i]].Needs.Select(Forms.Dotted).Where(change.After.ContainsKey);
            all.AddRange([.. needs.Except(all)]);
        }

        return all;
    }

    private void Finish()
    {
        change.Make();
        news.ForEach(each => workspace.Announce(each.Verb, each.Done, each.What + ForWhom));
    }
}
