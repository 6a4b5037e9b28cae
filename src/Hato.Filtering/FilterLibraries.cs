using Hato.Scheme.Libraries;

namespace Hato.Filtering;

/// <summary>The filter language, as libraries over the engine's own. None is made until it is needed.</summary>
internal static class FilterLibraries
{
    public static LibraryCatalog Catalog { get; } = new(
        typeof(FilterLibraries).Assembly,
        new LibraryName("hato/internal/core"),
        CoreLibrary.Library,
        StandardLibraries.Catalog,
        Derive);

    /// <summary>What a filter has without importing anything.</summary>
    public static Library Environment => Catalog.Find(new LibraryName("hato/internal/mail/environment"))!;

    private static Library? Derive(LibraryName name) => name.Path switch
    {
        "hato/internal/mail" => new Library(CoreLibrary.Bind(PrimitiveTable.Create())) { IsBuiltIn = true },

        // R5RS's file procedures are there, as the manual says, but no capability lets them open anything.
        "hato/internal/mail/environment" => Catalog
            .Union(
                "hato/internal/mail/language", "hato/internal/mail/procmail", "scheme/base", "scheme/case-lambda",
                "scheme/char", "scheme/inexact", "scheme/lazy", "scheme/r5rs", "scheme/write")
            .Without("load", "scheme-report-environment", "null-environment", "interaction-environment"),
        _ => null,
    };
}

/// <summary>
/// What filters may import. The program names a catalog that adds to the language's, once, as it starts.
/// </summary>
internal static class FilterImports
{
    public static Func<LibraryCatalog> FindCatalog { get; set; } = () => FilterLibraries.Catalog;
}
