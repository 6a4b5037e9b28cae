using Hato.Configuration;
using Hato.Filtering.Language;
using Hato.Scheme;
using Hato.Scheme.Data;
using Hato.Scheme.Primitives;
using Hato.Scheme.Text;

namespace Hato.Scripting;

/// <summary><c>(hato config)</c>.</summary>
[PrimitiveGroup("mail/config")]
internal static class ConfigPrimitives
{
    /// <summary>A file's entries. A mistake names its place in the file.</summary>
    [Primitive("read-config", Needs = Capabilities.FileRead)]
    public static Value Read(string path)
    {
        try
        {
            return Lists.Of(ConfigValue.ReadEntries(path).Select(entry => entry.Items is [{ Symbol: not null }, ..]
                ? entry.ToDatum()
                : throw entry.Error("expected (key value); a config file is one list of those")));
        }
        catch (SchemeException mistake) when (mistake is not SandboxException && mistake.Location is not null)
        {
            throw Errors.At(null, ErrorKind.Read, mistake.Message);
        }
    }

    /// <summary>A text file's lines, less blank ones and comments.</summary>
    [Primitive("read-table-lines", Needs = Capabilities.FileRead)]
    public static Value ReadLines(string path) => Lists.OfStrings(TextFile.Read(path)
        .Split(['\r', '\n'], StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries)
        .Where(line => line is not ['#', ..]));

    [Primitive("suggest-key")]
    public static string Suggest(string written, Value known) =>
        Spelling.Suggest(written, Texts.From(known), "the keys are");
}
