using Hato.Scheme.Text;

namespace Hato.Configuration;

/// <summary>Reads a file that a person wrote, such as a list of aliases, by the same rules as a config.</summary>
internal static class SavedText
{
    public static string Read(string path) => TextFile.Read(path);

    public static byte[] ReadBytes(string path) => TextFile.ReadBytes(path);

    public static string Decode(ReadOnlySpan<byte> bytes, string path) => TextFile.Decode(bytes, path);
}
