using Hato.Modules.Implementations;
using Hato.Modules.Sources;

namespace Hato.Modules.Building;

/// <summary>The memory of a build: a line that stands for all that went into it, and then its results.</summary>
internal sealed class Stamp(ModuleSettings settings, Implementation implementation, Dependencies modules, string target)
{
    private readonly string path = Path.Join(
        settings.CacheDirectory,
        "builds",
        Files.Digest(implementation.Name, modules.Root.Origin.Address.AbsoluteUri, target));

    private readonly string inputs = Files.Digest(
    [
        $"{typeof(Stamp).Assembly.GetName().Version}",
        modules.Digest,
        .. modules.InOrder.Select(module => $"{module.Modified}"),
        .. settings.Features,
        .. settings.Paths.Select(entry => $"{entry}"),
        .. settings.CompilerOptions.Values.SelectMany(options => options),
    ]);

    /// <summary>Whether the same was built before, and its results are as they were left.</summary>
    public bool IsFresh =>
        File.Exists(path) && File.ReadAllLines(path) is [var first, .. var results] && first == inputs
        && results.All(line =>
            line.Split(' ', 2) is [var hash, var file] && File.Exists(file) && Files.Sha256(file) == hash);

    public void Write(string[] outputs) =>
        Files.ReplaceLines(path, [inputs, .. outputs.Select(file => $"{Files.Sha256(file)} {Path.GetFullPath(file)}")]);
}
