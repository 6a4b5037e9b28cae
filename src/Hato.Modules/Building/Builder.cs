using Hato.Modules.Implementations;
using Hato.Modules.Installing;
using Hato.Modules.Records;
using Hato.Modules.Sources;

namespace Hato.Modules.Building;

/// <summary>Builds modules for one implementation, beside their source, unless they are up to date.</summary>
/// <param name="workspace">The command's.</param>
/// <param name="implementation">For which to build.</param>
/// <param name="isOneOfMany">Whether its executables need names that those of the others do not have.</param>
internal sealed class Builder(Workspace workspace, Implementation implementation, bool isOneOfMany)
{
    private readonly Finder finder = new(workspace, implementation);
    private readonly HashSet<Origin> done = [];

    public void Build(string source)
    {
        var root = finder.Open(source);
        var modules = finder.Gather(root);
        foreach (var module in workspace.Settings.IsRecursive ? modules.InOrder[..^1].Where(IsNear) : [])
            Build(finder.Gather(module));
        Build(modules);

        bool IsNear(Module module) => finder.FindNear(module.Name, root)?.Origin == module.Origin;
    }

    private void Build(Dependencies modules)
    {
        var root = modules.Root;
        if (!done.Add(root.Origin))
            return;
        var (directory, stem) = root.IsInPlace
            ? (Path.GetDirectoryName(root.Main.Path)!, Path.GetFileNameWithoutExtension(root.Main.Path))
            : ("", Path.GetFileNameWithoutExtension(root.Layout()[0].Place));
        var program = isOneOfMany && implementation is not HatoImplementation ? $"{stem}-{implementation.Name}" : stem;
        var what = $"{root.Main.Source.Name} for {implementation.Title}";

        var target = Path.GetFullPath(Path.Join(directory, program));
        var stamp = new Stamp(workspace.Settings, implementation, modules, target);
        if (!workspace.Settings.IsForced && stamp.IsFresh)
        {
            workspace.Report.Say($"{what} is up to date");
            return;
        }

        string[] outputs = [];
        if (!workspace.Settings.IsTrial)
        {
            var keeps = workspace.Settings.KeepsFiles && implementation is not HatoImplementation;
            var work = keeps
                ? Directory.CreateDirectory(Path.Join(directory, $"{stem}.{implementation.Name}-build")).FullName
                : workspace.NewDirectory();
            outputs = Array.ConvertAll(
                implementation.Build(modules, program, work), file => Deliver(Path.Join(work, file), directory, root));
            stamp.Write(outputs);
        }

        workspace.Announce("build", "built", outputs is [] ? what : $"{what}: {string.Join(' ', outputs)}");
    }

    private static string Deliver(string file, string directory, Module root)
    {
        var path = Path.Join(directory, Path.GetFileName(file));
        if (Directory.Exists(path) || Path.GetFullPath(path) == Path.GetFullPath(root.Main.Path))
            throw new ModuleException($"{path} is in the way of what {root.Main.Source.Name} builds; rename either");
        Files.Replace(path, draft => File.Copy(file, draft));
        return path;
    }
}
