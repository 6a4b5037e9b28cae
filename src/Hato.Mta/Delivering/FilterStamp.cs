using Hato.Filtering;
using Hato.Mta.Routing;

namespace Hato.Mta.Delivering;

internal static class FilterStamp
{
    /// <summary>Text that changes when a filter's file does, or a script that it includes.</summary>
    /// <exception cref="IOException">One of them is unsafe.</exception>
    public static string Of(string path, Filter? filter, uint owner) => string.Join(
        '\n',
        (filter?.IncludedFiles ?? []).Where(Path.Exists).Prepend(path)
            .Select(file => $"{file} {AliasSyntax.RequireSafe(file, owner).Stamp}"));

    /// <summary>
    /// The stamp from before it was read, unless it includes others, so that no change slips between.
    /// </summary>
    public static string AfterLoading(string before, string path, Filter filter, uint owner) =>
        filter.IncludedFiles is [] ? before : Of(path, filter, owner);
}
