using Hato.Modules.Implementations;
using Hato.Modules.Installing;
using Hato.Modules.Sources;
using Hato.Scheme.Programs;
using Hato.Scheme.Text;

namespace Hato.Modules.Building;

/// <summary>Runs a source with one implementation. What the user did not write runs in the sandbox.</summary>
/// <param name="workspace">The command's.</param>
/// <param name="implementation">With which to run it.</param>
/// <param name="allowed">What the user has granted, if anything.</param>
internal sealed class Script(Workspace workspace, Implementation implementation, Capabilities? allowed)
{
    public const Capabilities AlwaysGranted = Capabilities.Import | Capabilities.StandardIO;

    private readonly Finder finder = new(workspace, implementation);

    /// <summary>Returns its exit status.</summary>
    public int Run(string source, string[] arguments)
    {
        // Hato needs nothing done to a local file, which may be any program.
        if (implementation is HatoImplementation && Finder.LocalPath(source) is { } path)
        {
            if (!File.Exists(path))
                throw new ModuleException($"{path}: No such file or directory");
            string[] libraries =
            [
                .. Finder.DirectoriesAround(path, NameIn(path)), implementation.Store.Directory,
                .. workspace.Settings.LibraryPath,
            ];
            return Announce(source, allowed) ? RunInHato(path, libraries, null, allowed, [source, .. arguments]) : 0;
        }

        var root = finder.Open(source);
        var granted = root.Origin.IsLocal ? allowed : allowed ?? Capabilities.None;
        if (implementation is not HatoImplementation && granted is not (null or Capabilities.All))
            throw new ModuleException($"{implementation.Title} has no sandbox; --allow=all runs {source} without one");

        var modules = finder.Gather(root);
        if (!Announce(source, granted))
            return 0;
        if (implementation is OtherImplementation other)
            return other.RunScript(modules, arguments);
        var (directory, paths) = ((HatoImplementation)implementation).Stage(modules.InOrder);
        return RunInHato(paths[root], [directory], directory, granted, [source, .. arguments]);
    }

    private static LibraryName? NameIn(string path) =>
        ModuleForm.WithoutPreamble(SourceFile.Open(path).ReadForms(foldCase: false)) is [var only]
        && ModuleForm.IsOne(only)
            ? ModuleForm.Parse(only).Name
            : null;

    /// <summary>False if it is only to be announced.</summary>
    private bool Announce(string source, Capabilities? granted)
    {
        var how = granted is null or Capabilities.All ? "" : ", in the sandbox";
        if (workspace.Settings.IsTrial)
            workspace.Report.Say($"would run {source} with {implementation.Title}{how}");
        return !workspace.Settings.IsTrial;
    }

    private int RunInHato(
        string path, string[] libraries, string? libraryRoot, Capabilities? granted, string[] commandLine)
    {
        var options = new SchemeOptions
        {
            Capabilities = (granted ?? Capabilities.All) | AlwaysGranted,
            MemoryLimit = granted is null or Capabilities.All ? null : ModuleLimits.SandboxMemory,
            LibraryPath = libraries,
            CommandLine = commandLine,
            Features = workspace.Settings.Features,
        };
        var engine = new SchemeEngine(options, workspace.Settings.Catalog);
        workspace.Settings.PrepareScript(engine.Machine);
        return new Session(engine).RunScript(path, libraryRoot: libraryRoot);
    }
}
