using System.IO.Compression;
using System.Reflection;
using System.Text;
using Hato.Scheme.Execution;

namespace Hato.Scheme.Images;

/// <summary>An engine's definitions as bytes: a line that names the version, then a gzip stream of entries.</summary>
/// <remarks>
/// Procedures are saved as simplified expressions, and whatever is built in as its name. Both change freely between
/// versions, so only the version that saved an image loads it.
/// </remarks>
internal static class Image
{
    private const string Magic = "hato-scheme image ";
    private const int Format = 3;
    private const int LongestFirstLine = 100;

    private static string Version =>
        typeof(Image).Assembly.GetCustomAttribute<AssemblyInformationalVersionAttribute>()!.InformationalVersion
        + $" (format {Format})";

    public static byte[] Save(Machine machine)
    {
        var bytes = new MemoryStream();
        bytes.Write(Encoding.UTF8.GetBytes($"{Magic}{Version}\n"));
        using (var packed = new BufferedStream(new GZipStream(bytes, CompressionLevel.Fastest)))
            new ImageWriter(new BinaryWriter(packed), machine).WriteAll();
        return bytes.ToArray();
    }

    public static void Restore(byte[] image, Machine machine)
    {
        var line = Encoding.UTF8.GetString(image.AsSpan(0, Math.Min(image.Length, LongestFirstLine))).Split('\n')[0];
        if (!line.StartsWith(Magic, StringComparison.Ordinal))
            throw Errors.General("this is not an image");
        if (line[Magic.Length..] is var saved && saved != Version)
        {
            throw Errors.General(
                $"this image is from version {saved}, and only {Version} can be loaded; save it again");
        }

        new ImageReader(Unpack(image, start: line.Length + 1), machine).ReadAll();
    }

    private static BinaryReader Unpack(byte[] image, int start)
    {
        var entries = new MemoryStream();
        try
        {
            using var packed = new GZipStream(
                new MemoryStream(image[Math.Min(start, image.Length)..]), CompressionMode.Decompress);
            packed.CopyTo(entries);
        }
        catch (InvalidDataException)
        {
            entries.SetLength(0);
        }

        // The runtime checks the sum but takes a stream that is cut short. Its last field is the unpacked length.
        if (entries.Length == 0 || BitConverter.ToUInt32(image.AsSpan(^4)) != (uint)entries.Length)
            throw Errors.General("this image is damaged");
        entries.Position = 0;
        return new BinaryReader(entries);
    }
}

/// <summary>What an entry describes. An entry is its kind and then a list of parts.</summary>
internal enum EntryKind : byte
{
    Root,
    BuiltIn,
    HostProcedure,
    StandardPort,

    Pair,
    Vector,
    String,
    Bytevector,
    NumericKind,
    NumericVector,
    Symbol,
    Number,
    Box,
    RecordType,
    Record,
    Error,
    MultipleValues,

    Closure,
    CaseLambda,
    RecordProcedure,
    Parameter,
    HashTable,
    CharSet,
    Regexp,
    Code,

    TopLevel,
    Library,
    DefinedLibrary,
    Global,
    Variable,
    Alias,
    Macro,
    ProceduralMacro,

    Identifier,
    Literal,
    SyntaxList,
    SyntaxVector,
    Location,
    SourceFile,

    Quote,
    Reference,
    Assign,
    If,
    Or,
    Begin,
    Lambda,
    Call,
    Let,
    Fix,
    Loop,
}

internal enum PartKind : byte
{
    Nothing,
    Integer,
    Tagged,
    Text,
    Bytes,
    List,
    Entry,
}
