using Hato.Filtering.Verdicts;

namespace Hato.Delivery.Destinations;

/// <summary>The text by which the history knows where a message went. A folder's is its key.</summary>
internal static class Place
{
    /// <summary>The destination itself, where that is one place.</summary>
    public const string Destination = ".";

    /// <summary>That of a copy which could not even be tried. It keeps its message from looking complete.</summary>
    public const string Unreachable = "";

    private const string Address = "smtp:";
    private const string Program = "pipe:";
    private const string File = "file:";

    public static string OfAddress(string address) => Address + address;

    public static string OfProgram(ProgramCall call) => Program + call;

    public static string OfFile(string path) => File + Path.GetFullPath(path);

    /// <summary>Whether it is an address or a program, which cannot be asked later what it got.</summary>
    public static bool IsHandover(string place) =>
        place.StartsWith(Address, StringComparison.Ordinal) || place.StartsWith(Program, StringComparison.Ordinal);

    public static string? FileIn(string place) =>
        place.StartsWith(File, StringComparison.Ordinal) ? place[File.Length..] : null;
}
