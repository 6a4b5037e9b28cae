using System.Text;
using System.Text.RegularExpressions;
using Hato.Mail.Stores.Maildir;

namespace Hato.Mail.Stores.Trees;

/// <summary>Spells a folder's name, which may have come from a server, as a file's, and reads it back.</summary>
internal static partial class FolderNames
{
    /// <summary>
    /// Percent-escapes a slash or control character, and the start of a name that would mean something else.
    /// </summary>
    public static string ToFileName(string name)
    {
        var escaped = string.Concat(
            name.Select(each => each == '/' || char.IsControl(each) ? Escape(each) : $"{each}"));
        var isReserved = name is ['.', ..] || MaildirFolder.Subdirectories.Contains(name)
            || name.EndsWith(".lock", StringComparison.Ordinal) || name.EndsWith(".sbd", StringComparison.Ordinal);
        return name == "" ? "%00" : isReserved ? Disguise(escaped) : escaped;
    }

    /// <summary>Another spelling of a file name, which reads back the same.</summary>
    public static string Disguise(string fileName) => fileName.LastIndexOf('.') is > 0 and var dot && fileName[0] != '.'
        ? $"{fileName[..dot]}%2E{fileName[(dot + 1)..]}"
        : Escape(fileName[0]) + fileName[1..];

    public static string FromFileName(string fileName) => fileName == "%00"
        ? ""
        : Escaped().Replace(fileName, match => $"{(char)Convert.ToByte(match.Value[1..], 16)}");

    /// <summary>
    /// Modified UTF-7 (RFC 3501 5.1.3), in which Courier and Dovecot name directories, with dots and slashes encoded
    /// too.
    /// </summary>
    public static string ToMaildirPlusPlus(IEnumerable<string> path) => string.Concat(path.Select(name =>
        "." + NeedsUtf7().Replace(name is "" ? "\0" : name.Replace("&", "&-"), match =>
        {
            var encoded = Convert.ToBase64String(Encoding.BigEndianUnicode.GetBytes(match.Value));
            return $"&{encoded.TrimEnd('=').Replace('/', ',')}-";
        })));

    public static string[] FromMaildirPlusPlus(string directory) =>
        Array.ConvertAll(
            directory[1..].Split('.'),
            name => Utf7().Replace(name, match => FromUtf7(match.Groups[1].Value) ?? match.Value));

    private static string? FromUtf7(string encoded)
    {
        var padded = encoded.Replace(',', '/').PadRight((encoded.Length + 3) / 4 * 4, '=');
        var bytes = new byte[padded.Length];
        return encoded == "" ? "&"
            : Convert.TryFromBase64String(padded, bytes, out var count) && count % 2 == 0
                ? Encoding.BigEndianUnicode.GetString(bytes, 0, count).Trim('\0')
                : null;
    }

    private static string Escape(char character) => $"%{(int)character:X2}";

    // Only what is written above, so that "50%25 off" keeps its name.
    [GeneratedRegex("^%[3-7][0-9A-F]|%(?:2[EF]|[0189][0-9A-F]|7F)")]
    private static partial Regex Escaped();

    [GeneratedRegex(@"[^ -\-0-~]+")]
    private static partial Regex NeedsUtf7();

    [GeneratedRegex("&([A-Za-z0-9+,]*)-")]
    private static partial Regex Utf7();
}
