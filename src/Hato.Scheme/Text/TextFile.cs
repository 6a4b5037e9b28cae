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

    public static string Read(string path, SourceLocation? namedAt = null)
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

            return Decode(bytes.GetBuffer().AsSpan(0, (int)bytes.Length));
        }
        catch (Exception failure) when (Errors.IsFileFailure(failure))
        {
            throw Errors.File(path, failure, namedAt);
        }
    }

    /// <summary>
    /// Goes by the byte-order mark; else takes what is valid UTF-8 as that; else by a <c>coding:</c> comment in the
    /// first two lines; else as Windows-1252. Every kind of line end becomes LF, and a DOS end-of-file mark is dropped.
    /// </summary>
    private static string Decode(ReadOnlySpan<byte> bytes)
    {
        var encoding = bytes switch
        {
            [0xFF, 0xFE, 0, 0, ..] => Encoding.UTF32,
            [0, 0, 0xFE, 0xFF, ..] => new UTF32Encoding(bigEndian: true, byteOrderMark: true),
            [0xFF, 0xFE, ..] or [not 0, 0, ..] => Encoding.Unicode,
            [0xFE, 0xFF, ..] or [0, not 0, ..] => Encoding.BigEndianUnicode,
            _ => Utf8.IsValid(bytes) ? Encoding.UTF8 : LegacyEncoding(bytes),
        };
        return encoding.GetString(bytes).TrimStart('\uFEFF').TrimEnd('\x1A').Replace("\r\n", "\n").Replace('\r', '\n');
    }

    private static Encoding LegacyEncoding(ReadOnlySpan<byte> bytes)
    {
        var declared = CodingComment().Match(Encoding.Latin1.GetString(bytes[..Math.Min(bytes.Length, 400)]));
        var name = declared.Groups[1].Value;
        if (!declared.Success || name is "latin-1" or "latin1" or "iso-8859-1")
            return CodePagesEncodingProvider.Instance.GetEncoding(WesternCodePage)!;
        return (name is ['c', 'p', .. var number] && ushort.TryParse(number, out var codePage)
                ? CodePagesEncodingProvider.Instance.GetEncoding(codePage)
                : CodePagesEncodingProvider.Instance.GetEncoding(name))
            ?? throw new IOException($"cannot be read as {name}; save it as UTF-8");
    }

    [GeneratedRegex(@"\A(?:.*\n)?.*coding[:=]\s*([-\w]+)")]
    private static partial Regex CodingComment();
}
