namespace Hato.Scheme.Libraries;

/// <summary>The libraries that ship with the engine.</summary>
internal static class StandardLibraries
{
    public const string VectorsByNumber = "srfi/160/";

    private const string VectorsByName = "scheme/vector/";

    /// <summary>The names that R7RS-large gives to SRFIs.</summary>
    public static Dictionary<string, string> Synonyms { get; } = new()
    {
        ["scheme/list"] = "srfi/1",
        ["scheme/charset"] = "srfi/14",
        ["scheme/stream"] = "srfi/41",
        ["scheme/box"] = "srfi/111",
        ["scheme/set"] = "srfi/113",
        ["scheme/regex"] = "srfi/115",
        ["scheme/list-queue"] = "srfi/117",
        ["scheme/hash-table"] = "srfi/125",
        ["scheme/comparator"] = "srfi/128",
        ["scheme/sort"] = "srfi/132",
        ["scheme/vector"] = "srfi/133",
        ["scheme/division"] = "srfi/141",
        ["scheme/fixnum"] = "srfi/143",
        ["scheme/bitwise"] = "srfi/151",
        ["scheme/generator"] = "srfi/158",
        ["scheme/ilist"] = "srfi/116",
        ["scheme/ephemeron"] = "srfi/124",
        ["scheme/lseq"] = "srfi/127",
        ["scheme/ideque"] = "srfi/134",
        ["scheme/text"] = "srfi/135",
        ["scheme/flonum"] = "srfi/144",
        ["scheme/mapping"] = "srfi/146",
        ["scheme/mapping/hash"] = "srfi/146/hash",
        ["scheme/show"] = "srfi/159",
        ["scheme/show/base"] = "srfi/159/base",
        ["scheme/show/color"] = "srfi/159/color",
        ["scheme/show/columnar"] = "srfi/159/columnar",
        ["scheme/show/unicode"] = "srfi/159/unicode",
    };

    public static LibraryCatalog Catalog { get; } = new(
        typeof(StandardLibraries).Assembly, new LibraryName("hato/internal/core"), CoreLibrary.Library, derive: Derive);

    public static Library AllOfR7rs { get; } = Catalog.Find(new LibraryName("hato/internal/r7rs"))!;

    /// <summary>The libraries that are only selections from others.</summary>
    private static Library? Derive(LibraryName name) => name.Path switch
    {
        "hato/internal/r7rs" => Catalog.Union(
            "scheme/base", "scheme/case-lambda", "scheme/char", "scheme/complex", "scheme/cxr", "scheme/eval",
            "scheme/file", "scheme/inexact", "scheme/lazy", "scheme/load", "scheme/process-context", "scheme/r5rs",
            "scheme/read", "scheme/repl", "scheme/time", "scheme/write"),
        "chibi" => Catalog.Union(
            "scheme/base", "scheme/r5rs", "scheme/lazy", "scheme/process-context", "hato/internal/chibi"),
        "scheme/small" => AllOfR7rs,
        var path when path.StartsWith(VectorsByName, StringComparison.Ordinal) =>
            Catalog.Find(new LibraryName(VectorsByNumber + path[VectorsByName.Length..])),
        "chibi/primitive" => AllOfR7rs.Where(export => CoreLibrary.Library.Exports.ContainsKey(export.Key)),
        "hato/internal/posix" or "hato/internal/sockets" when !OperatingSystem.IsLinux() =>
            throw Errors.General("the libraries for files, processes, users and sockets need Linux"),
        var path when Synonyms.TryGetValue(path, out var other) => Catalog.Find(new LibraryName(other)),
        _ => CoreLibrary.Group(name, PrimitiveTable.CreateGroup),
    };
}
