using Hato.Modules.Installing;
using Hato.Modules.Sources;
using Hato.Scheme.Execution;
using Hato.Scheme.Expansion.Macros;
using Hato.Scheme.Programs;
using Hato.Scheme.Text;
using Features = Hato.Scheme.Expansion.Forms.Features;

namespace Hato.Modules.Implementations;

/// <summary>Hato itself, which imports modules as they are.</summary>
internal sealed class HatoImplementation(Workspace workspace) : Implementation(workspace, "hato", "Hato")
{
    public override Dialect Dialect => Workspace.Hato;

    public override bool IsInstalled => true;

    public override string SourceFolder => Store.Libraries;

    /// <summary>Copies modules to a new directory of libraries, and returns it with the main file of each.</summary>
    public (string Directory, Dictionary<Module, string> Paths) Stage(IEnumerable<Module> modules)
    {
        var directory = $"{Workspace.NewDirectory()}/";
        Dictionary<Module, string> paths = [];
        foreach (var module in modules)
        {
            foreach (var (place, file) in module.Layout())
            {
                var path = Files.Prepare(directory + place);
                if (!File.Exists(path))
                    File.Copy(file.Path, path);
                else if (Files.Sha256(path) != file.Sha256)
                    throw new ModuleException($"{module} and another module each have a different {place}");
                paths.TryAdd(module, path);
            }
        }

        return (directory, paths);
    }

    public override string[] Build(Dependencies modules, string program, string directory)
    {
        if (Check(modules, mayRunCode: true) is [var mistake, ..])
            throw new ModuleException(mistake);
        if (!modules.Root.For(Dialect).IsProgram)
            return [];
        Bundle.Write(modules, Dialect, Path.Join(directory, program));
        return [program];
    }

    public override void Install(Dependencies modules, bool isCompiled, string directory)
    {
        Array.ForEach(Check(modules, mayRunCode: false), Workspace.Report.Warn);
        if (modules.Root.For(Dialect).IsProgram)
            Bundle.Write(modules, Dialect, Files.Prepare(Path.Join(directory, Store.Programs, $"{modules.Root}")));
    }

    protected override string FindModulesDirectory() => Path.Join(Settings.Directory, "lib");

    private static void Compile(Module module, SourceFile file, Machine machine)
    {
        var forms = ModuleForm.WithoutPreamble(file.ReadForms(foldCase: false));
        foreach (var form in forms.Where(ModuleForm.IsOne))
            machine.WithinLimits(() => machine.Libraries.Define(form));
        if (module.Form is not null)
            return;

        var program = new RepeatableProgram(
            file,
            () => Array.FindAll(forms, form => !ModuleForm.IsOne(form)),
            Program.StartsWithImport(forms) ? CoreLibrary.Library.Where(_ => false) : StandardLibraries.AllOfR7rs,
            machine,
            report: null);
        foreach (var name in program.TakeUnboundNames())
            machine.Ports.Error.Write($"{name.Location}: reference to a variable that is never defined: {name.Text}\n");
    }

    /// <summary>
    /// Expands and compiles modules. Throws for an error, and returns the references to variables that are never
    /// defined. Unless their code may be run, this ends at the first use of a macro that is a procedure of theirs.
    /// </summary>
    private string[] Check(Dependencies modules, bool mayRunCode)
    {
        var (staged, paths) = Stage(modules.InOrder.Where(module => !module.IsInPlace));
        var warnings = new StringWriter();
        var options = new SchemeOptions
        {
            Capabilities = Capabilities.Import,
            TimeLimit = ModuleLimits.CheckingTime,
            MemoryLimit = ModuleLimits.SandboxMemory,
            Error = warnings,
            Features = Settings.Features,
        };
        var machine = new Machine(options, Settings.Catalog) { RefusesTransformers = !mayRunCode };
        Settings.PrepareScript(machine);
        try
        {
            foreach (var module in modules.InOrder)
            {
                // Only the user's own files may include from anywhere.
                var file = paths.TryGetValue(module, out var path)
                    ? SourceFile.Open(path) with { LibraryRoot = staged }
                    : SourceFile.Open(module.Main.Path) with { LibraryRoot = "/" };
                Compile(module, file, machine);
            }
        }
        catch (TransformerRefusedException refusal)
        {
            Workspace.Report.Detail($"{modules.Root} is not checked in full: {refusal.Message}");
        }
        catch (SchemeException mistake)
        {
            throw new ModuleException(
                mistake.Location is null ? $"{modules.Root}: {mistake.Message}" : mistake.Message.Replace(staged, ""));
        }
        finally
        {
            // This is no mistake in itself, but it may be the cause of one.
            Array.ForEach(Array.FindAll(Lines(), line => line.Contains(Features.NoClauseFits)), Workspace.Report.Warn);
        }

        return [.. Lines().Where(line => !line.Contains(Features.NoClauseFits))];

        string[] Lines()
        {
            machine.Ports.FlushAll();
            return $"{warnings}".Replace(staged, "").Replace("warning: ", "")
                .Split('\n', StringSplitOptions.RemoveEmptyEntries);
        }
    }
}
