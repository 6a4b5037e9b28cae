using Hato.Filtering;
using Hato.Scheme.Libraries;

namespace Hato.Scripting;

/// <summary>The <c>(hato ...)</c> libraries, over the filter language. None is made until it is imported.</summary>
internal static class MailLibraries
{
    public static LibraryCatalog Catalog { get; } = new(
        typeof(MailLibraries).Assembly,
        new LibraryName("hato/internal/core"),
        CoreLibrary.Library,
        FilterLibraries.Catalog,
        Derive);

    private static Library? Derive(LibraryName name) => name.Path switch
    {
        "hato/filter" => Catalog.Union("hato/internal/mail/language", "hato/internal/mail/trying"),
        "hato/internal/mail/keywords" => Keywords.CreateLibrary(),

        _ => CoreLibrary.Group(name, PrimitiveTable.CreateGroup),
    };
}
