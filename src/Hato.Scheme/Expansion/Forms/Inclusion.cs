using Hato.Scheme.Execution;
using Hato.Scheme.Text;

namespace Hato.Scheme.Expansion.Forms;

/// <summary>
/// Inclusion (R7RS 4.1.7). A file is looked for beside the one that names it, then on the library path.
/// </summary>
internal static class Inclusion
{
    public static Syntax[] Include(Form form) => Read(form.Operands, form.Expander.Machine, foldCase: false);

    public static Syntax[] IncludeFoldingCase(Form form) => Read(form.Operands, form.Expander.Machine, foldCase: true);

    public static Syntax[] Read(Syntax[] fileNames, Machine machine, bool foldCase) =>
        [.. fileNames.SelectMany(name => Open(name, machine).ReadForms(foldCase || machine.Options.FoldCase))];

    private static SourceFile Open(Syntax fileName, Machine machine)
    {
        var name = fileName is Literal { Value.Object: SchemeString text }
            ? text.ToString()
            : throw fileName.Error("expected a file name, got", fileName.ToDatum());
        var includer = fileName.Location?.Source;
        var beside = Path.Combine(Path.GetDirectoryName(includer?.Name) ?? "", name);
        if (includer is { IsBuiltIn: true })
            return machine.Libraries.Catalog.OpenResource(beside) ?? throw NotFound();

        // A library is trusted with the parts in its own directory of the path. To all else, including is reading a
        // file.
        var root = includer?.LibraryRoot;
        var isOwnPart = root is not null && !name.Contains('\0')
            && Path.GetFullPath(beside).StartsWith(root, StringComparison.Ordinal)
            && (File.Exists(beside) || !(Path.IsPathRooted(name) || name.Contains("..")));
        machine.Demand(isOwnPart ? Capabilities.Import : Capabilities.FileRead, fileName.Location);
        var path = File.Exists(beside) ? beside : machine.Libraries.FindOnPath(name) ?? throw NotFound();

        List<string> chain = [path];
        for (var outer = includer; outer is not null; outer = outer.Includer)
        {
            chain.Insert(0, outer.Name);
            if (Path.GetFullPath(outer.Name) == Path.GetFullPath(path))
                throw fileName.Error($"files include each other: {string.Join(" -> ", chain)}");
        }

        var file = SourceFile.Open(path, fileName.Location);
        machine.Libraries.Files.Add(path);
        return file with { Includer = includer, LibraryRoot = root };

        SchemeException NotFound() =>
            Errors.At(fileName.Location, ErrorKind.File, $"cannot include {name}: No such file or directory");
    }
}
