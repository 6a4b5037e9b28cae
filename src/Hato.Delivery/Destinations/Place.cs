namespace Hato.Delivery.Destinations;

/// <summary>The text by which the history knows where a message went. A folder's is its key.</summary>
internal static class Place
{
    /// <summary>The destination itself, where that is one place.</summary>
    public const string Destination = ".";

    /// <summary>That of a copy which could not even be tried. It keeps its message from looking complete.</summary>
    public const string Unreachable = "";

    private const string Address = "smtp:";
    private const string File = "file:";

    public static string OfAddress(string address) => Address + address;

    public static string OfFile(string path) => File + Path.GetFullPath(path);

    public static bool IsAddress(string place) => place.StartsWith(Address, StringComparison.Ordinal);

    public static string? FileIn(string place) =>
        place.StartsWith(File, StringComparison.Ordinal) ? place[File.Length..] : null;
}
