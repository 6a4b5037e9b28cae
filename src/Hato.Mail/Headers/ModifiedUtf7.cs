using System.Text;
using System.Text.RegularExpressions;

namespace Hato.Mail.Headers;

/// <summary>How IMAP spells a mailbox's name (RFC 3501 5.1.3), and Courier and Dovecot a directory's.</summary>
internal static partial class ModifiedUtf7
{
    public static string Encode(string name) => Encode(name, Unprintable());

    /// <summary>With dots and slashes encoded too, which would split a directory's name.</summary>
    public static string EncodeForDirectory(string name) => Encode(name, UnprintableOrSeparator());

    /// <summary>What is not valid stands for itself.</summary>
    public static string Decode(string name) =>
        Encoded().Replace(name, match => DecodeRun(match.Groups[1].Value) ?? match.Value);

    private static string Encode(string name, Regex needsEncoding) => needsEncoding.Replace(
        name.Replace("&", "&-"),
        match =>
        {
            var encoded = Convert.ToBase64String(Encoding.BigEndianUnicode.GetBytes(match.Value));
            return $"&{encoded.TrimEnd('=').Replace('/', ',')}-";
        });

    private static string? DecodeRun(string encoded)
    {
        var padded = encoded.Replace(',', '/').PadRight((encoded.Length + 3) / 4 * 4, '=');
        var bytes = new byte[padded.Length];
        return encoded == "" ? "&"
            : Convert.TryFromBase64String(padded, bytes, out var count) && count % 2 == 0
                ? Encoding.BigEndianUnicode.GetString(bytes, 0, count).Trim('\0')
                : null;
    }

    [GeneratedRegex("[^ -~]+")]
    private static partial Regex Unprintable();

    [GeneratedRegex(@"[^ -\-0-~]+")]
    private static partial Regex UnprintableOrSeparator();

    [GeneratedRegex("&([A-Za-z0-9+,]*)-")]
    private static partial Regex Encoded();
}
