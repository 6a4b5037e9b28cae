using System.Text;
using System.Text.RegularExpressions;
using System.Text.Unicode;
using Hato.Scheme.Sandbox;

namespace Hato.Scheme.Text;

/// <summary>
/// The one place where a file that a person wrote, such as a program, filter or config, becomes text.
/// </summary>
internal static partial class TextFile
{
    private const int WesternCodePage = 1252;

    public static string Read(string path, SourceLocation? namedAt = null) =>
        Decode(ReadBytes(path, namedAt), path, namedAt);

    public static byte[] ReadBytes(string path, SourceLocation? namedAt = null)
    {
        try
        {
            using var file = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite, bufferSize: 0);
            using var bytes = new MemoryStream();
            var buffer = new byte[16384];
            while (file.Read(buffer) is > 0 and var count)
            {
                bytes.Write(buffer, 0, count);
                if (bytes.Length > Limits.SourceFileBytes)
                    throw new IOException($"larger than the limit of {Limits.SourceFileBytes >> 20} MB");
            }

            return bytes.ToArray();
        }
        catch (Exception failure) when (Errors.IsFileFailure(failure))
        {
            throw Errors.File(path, failure, namedAt);
        }
    }

    /// <summary>
    /// Goes by the byte-order mark; else takes what is valid UTF-8 as that; else by a <c>coding:</c> comment in the
    /// first two lines; else as Windows-1252. Every kind of line end becomes LF. A DOS end-of-file mark is dropped, and
    /// so are the byte-order marks that joining files leaves at the start of lines.
    /// </summary>
    public static string Decode(ReadOnlySpan<byte> bytes, string path, SourceLocation? namedAt = null)
    {
        try
        {
            var text = bytes switch
            {
                _ when WideEncodingOf(bytes) is { } wide => wide.GetString(bytes),

                // As PowerShell's >> leaves it.
                _ when bytes.IndexOf("\r\0\n\0"u8) >= 0 =>
                    throw new IOException("only a part of it is in UTF-16; save it as UTF-8"),
                _ when Utf8.IsValid(bytes) => Encoding.UTF8.GetString(bytes),
                [0xEF, 0xBB, 0xBF, .. var rest] => DecodeLegacy(rest),
                _ => DecodeLegacy(bytes),
            };
            return text.TrimStart('\uFEFF').TrimEnd('\x1A')
                .Replace("\r\n", "\n").Replace('\r', '\n').Replace("\n\uFEFF", "\n");
        }
        catch (IOException failure)
        {
            throw Errors.File(path, failure, namedAt);
        }
    }

    /// <summary>UTF-16 or UTF-32, if that is what a file starts in.</summary>
    public static Encoding? WideEncodingOf(ReadOnlySpan<byte> bytes) => bytes switch
    {
        [0xFF, 0xFE, 0, 0, ..] or [not 0, 0, 0, 0, ..] => Encoding.UTF32,
        [0, 0, 0xFE, 0xFF, ..] or [0, 0, 0, not 0, ..] => new UTF32Encoding(bigEndian: true, byteOrderMark: true),
        [0xFF, 0xFE, ..] or [not 0, 0, ..] => Encoding.Unicode,
        [0xFE, 0xFF, ..] or [0, not 0, ..] => Encoding.BigEndianUnicode,
        _ => null,
    };

    /// <summary>A line at a time, so that a stray byte does not garble what another editor saved as UTF-8.</summary>
    private static string DecodeLegacy(ReadOnlySpan<byte> bytes)
    {
        var raw = Encoding.Latin1.GetString(bytes).Replace("\r\n", "\n").Replace('\r', '\n');
        if (CodingComment().Match(raw, 0, Math.Min(raw.Length, 400)) is { Success: true } declared)
            return Named(declared.Groups[1].Value).GetString(bytes);

        var lines = Array.ConvertAll(raw.Split('\n'), Encoding.Latin1.GetBytes);
        RequireWestern(lines);
        var western = CodePagesEncodingProvider.Instance.GetEncoding(WesternCodePage)!;
        return string.Join('\n', lines.Select(line => (Utf8.IsValid(line) ? Encoding.UTF8 : western).GetString(line)));
    }

    /// <summary>
    /// Western accents stand among ASCII letters. Where most such bytes outside comments make whole words, they are
    /// another script's, and a guess would misname folders and never match.
    /// </summary>
    private static void RequireWestern(byte[][] lines)
    {
        var runs = (
            from line in lines.Index()
            let raw = Encoding.Latin1.GetString(line.Item)
            where !Utf8.IsValid(line.Item) && raw.TrimStart() is not ['#' or ';', ..]
            from run in HighBytes().Matches(raw)
            select (Line: line.Index + 1, run.Length, IsWord: run.Length > 3 && run.Value.Distinct().Count() > 2))
            .ToList();
        if (runs.Sum(run => run.IsWord ? run.Length : -run.Length) > 0)
        {
            throw new IOException(
                $"line {runs.Find(run => run.IsWord).Line} is in an unknown code page; save the file as UTF-8, "
                + "or put a comment such as \"coding: cp1251\" in its first two lines");
        }
    }

    /// <summary>By its IANA name, or as Emacs and Vim write that: <c>iso-latin-2-dos</c>, <c>cp1251</c>.</summary>
    private static Encoding Named(string written)
    {
        var name = EmacsLineEnds().Replace(written.ToLowerInvariant(), "")
            .Replace("iso-latin", "latin")
            .Replace("latin-", "latin");
        var pages = CodePagesEncodingProvider.Instance;
        return name switch
        {
            "latin1" or "iso-8859-1" => pages.GetEncoding(WesternCodePage),
            ['c', 'p', .. var number] when ushort.TryParse(number, out var codePage) => pages.GetEncoding(codePage),
            _ => pages.GetEncoding(name),
        } ?? throw new IOException($"cannot be read as {written}; save it as UTF-8");
    }

    [GeneratedRegex(@"\A(?:.*\n)?.*coding[:=]\s*([-\w]+)")]
    private static partial Regex CodingComment();

    [GeneratedRegex(@"-(?:unix|dos|mac)\z")]
    private static partial Regex EmacsLineEnds();

    [GeneratedRegex(@"[\x80-\xFF]+")]
    private static partial Regex HighBytes();
}
