using Hato.Mail.Files;

namespace Hato.Delivery.Destinations;

/// <summary>What the history knows a filter by: <c>hato:FILTER MAIL-DIRECTORY</c>, with both paths in full.</summary>
internal static class FilterKey
{
    private const string Scheme = "hato:";

    // The filter's own links are not followed: one that is pointed at a new version is still the same filter.
    public static string Of(string filter, string directoryKey) =>
        $"{Scheme}{FileSystem.RealPath(FileSystem.ParentOf(filter))}/{Path.GetFileName(filter)} {directoryKey}";

    public static (string Filter, string Directory)? Parse(string key) =>
        key.StartsWith(Scheme, StringComparison.Ordinal)
        && Math.Max(key.LastIndexOf(" /", StringComparison.Ordinal), key.LastIndexOf(" imap:", StringComparison.Ordinal))
            is > 0 and var at
            ? (key[Scheme.Length..at], key[(at + 1)..])
            : null;
}
