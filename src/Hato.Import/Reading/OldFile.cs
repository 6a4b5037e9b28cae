using System.Text;
using System.Text.Unicode;
using Hato.Configuration;
using Hato.Mail;
using Hato.Mail.Headers;

namespace Hato.Import.Reading;

/// <summary>Some lines of an old config, counted from 1.</summary>
internal sealed record Place(OldFile File, int Line, int LastLine)
{
    public IEnumerable<string> Lines => File.Lines.Take((Line - 1)..LastLine);

    public MailException Error(string cause) => new($"{this}: {cause}");

    public override string ToString() => $"{File.Path}:{Line}";
}

/// <summary>Another program's config, as text.</summary>
internal sealed class OldFile
{
    private readonly HashSet<int> legacyLines = [];

    public OldFile(string path, byte[] bytes)
    {
        (Path, Length) = (path, bytes.Length);
        if (bytes.Length > ImportLimits.Bytes)
        {
            throw At(bytes.AsSpan(0, ImportLimits.Bytes).Count((byte)'\n') + 1)
                .Error($"a config may have {ImportLimits.Bytes >> 20} MB at most");
        }

        Text = Decode(bytes);
        Lines = Text.Split('\n');
        if (Array.FindIndex(Lines, line => line.Contains('\0')) is >= 0 and var binary)
            throw At(binary + 1).Error("this is not text");
    }

    public string Path { get; }

    public int Length { get; }

    public string Text { get; }

    public string[] Lines { get; }

    public static OldFile Open(string path)
    {
        if (!File.Exists(path))
            throw new MailException($"{path}: {(Directory.Exists(path) ? "is a directory" : "no such file")}");

        using var file = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite, bufferSize: 0);
        return Read(path, file);
    }

    public static OldFile Read(string name, Stream stream)
    {
        var start = GC.AllocateUninitializedArray<byte>(ImportLimits.Bytes + 1);
        return new(name, start[..stream.ReadAtLeast(start, start.Length, throwOnEndOfStream: false)]);
    }

    public Place At(int line, int? lastLine = null) => new(this, line, lastLine ?? line);

    /// <summary>
    /// Whether some lines were not UTF-8, so that a pattern in them stands for other bytes than its text.
    /// </summary>
    public bool IsLegacy(Place place) =>
        legacyLines.Count > 0
            && Enumerable.Range(place.Line, place.LastLine - place.Line + 1).Any(legacyLines.Contains);

    private string Decode(byte[] bytes)
    {
        if (bytes.Contains((byte)0) || Utf8.IsValid(bytes))
            return SavedText.Decode(bytes, Path);

        var lines = Array.ConvertAll(
            Encoding.Latin1.GetString(bytes).Replace("\r\n", "\n").Split('\n', '\r'), Encoding.Latin1.GetBytes);
        legacyLines.UnionWith(lines.Index().Where(line => !Utf8.IsValid(line.Item)).Select(line => line.Index + 1));

        // procmail's conditions hold the bytes of spam in any script, which say nothing of the file's own code page.
        var conditions = lines.Index().Where(line => line.Item.AsSpan().TrimStart(" \t"u8) is [(byte)'*', ..])
            .ToDictionary(line => line.Index, line => Charsets.Guess(line.Item, null));
        byte[] rest = [.. lines.SelectMany((line, at) => (conditions.ContainsKey(at) ? [] : line).Append((byte)'\n'))];
        var decoded = SavedText.Decode(rest, Path).Split('\n').SkipLast(1);
        return string.Join('\n', decoded.Select((line, at) => conditions.GetValueOrDefault(at, line)));
    }
}
