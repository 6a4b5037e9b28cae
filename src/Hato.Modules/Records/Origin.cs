namespace Hato.Modules.Records;

/// <summary>A module's place in a package.</summary>
/// <param name="Path">Its main file, from the top directory. Empty for the package as a whole.</param>
/// <param name="Sha256">That of the package's tar, if its index gives one.</param>
internal sealed record PackageMember(string Path, string? Sha256)
{
    public bool IsSameAs(PackageMember other) =>
        Path == other.Path && (Sha256 is null || other.Sha256 is null || Sha256 == other.Sha256);
}

/// <summary>The address of a module's main file or package, and that of the index that listed it, if one did.</summary>
internal sealed record Origin(Uri Address, Uri? Repository = null)
{
    public PackageMember? Member { get; init; }

    public bool IsLocal => Repository is null && Address.IsFile;

    /// <summary>Whether a module from there may replace one from here.</summary>
    public bool IsSameAs(Origin other) => (Repository ?? Address) == (other.Repository ?? other.Address);

    public override string ToString() => Addresses.Show(Repository ?? Address);
}

internal static class Addresses
{
    private const string IndexName = "index.txt";

    public static bool IsOne(string text) =>
        text.StartsWith("file:", StringComparison.OrdinalIgnoreCase) || text.Contains("://");

    /// <summary>A URL, which may be relative to another.</summary>
    public static Uri Parse(string text, Uri? from = null)
    {
        // file:/a/b is as common as file:///a/b.
        if (text.StartsWith("file:", StringComparison.OrdinalIgnoreCase) && text[5..] is not ['/', '/', ..])
            return OfFile(Uri.UnescapeDataString(text[5..]));
        return (from is null ? Uri.TryCreate(text, UriKind.Absolute, out var url) : Uri.TryCreate(from, text, out url))
            && url is { Scheme: "http" or "https" } or { IsFile: true, Host: "" }
                ? url
                : throw new ModuleException($"{text} is not an http:, https: or local file: URL");
    }

    public static Uri OfFile(string path) => new($"file://{Escape(Path.GetFullPath(path))}");

    /// <summary>The index of a repository, which is named by that or by its directory.</summary>
    public static Uri OfIndex(string repository, Uri? from = null)
    {
        var url = from is not null || IsOne(repository) ? Parse(repository, from) : OfFile(repository);
        return Path.GetExtension(url.AbsolutePath) is ".txt" or ".scm" || (url.IsFile && File.Exists(url.LocalPath))
            ? url
            : new Uri($"{url.GetLeftPart(UriPartial.Path).TrimEnd('/')}/{IndexName}");
    }

    /// <summary>Where a snow index would be, for a repository that was named by its directory.</summary>
    public static Uri? OfSnowIndex(Uri index) =>
        index.AbsolutePath.EndsWith($"/{IndexName}", StringComparison.Ordinal) ? Beside(index, "repo.scm") : null;

    public static Uri Beside(Uri file, string path) => new(file, $"./{Escape(path)}");

    /// <summary>As a user would write it, and without a password.</summary>
    public static string Show(Uri url)
    {
        var text = url.IsFile
            ? url.LocalPath
            : url.GetComponents(UriComponents.HttpRequestUrl, UriFormat.UriEscaped);
        return text.EndsWith($"/{IndexName}", StringComparison.Ordinal) ? text[..^IndexName.Length] : text;
    }

    private static string Escape(string path) => string.Join('/', path.Split('/').Select(Uri.EscapeDataString));
}
