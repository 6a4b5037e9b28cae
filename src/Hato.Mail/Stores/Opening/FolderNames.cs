using System.Text.RegularExpressions;
using Hato.Mail.Content;
using Hato.Mail.Headers;
using Hato.Mail.Stores.Maildir;

namespace Hato.Mail.Stores.Opening;

/// <summary>Spells a folder's name, which may have come from a server, as a file's, and reads it back.</summary>
internal static partial class FolderNames
{
    /// <summary>Thunderbird keeps the folders inside NAME in a directory with this ending.</summary>
    public const string ChildrenSuffix = ".sbd";

    public const string MboxSuffix = ".mbox";

    /// <summary>KMail keeps them in ".NAME.directory".</summary>
    public const string KMailSuffix = ".directory";

    private static readonly string[] ArchiveSuffixes = [".zip", ".tar", ".tgz", ".tbz2", ".txz", ".tzst"];

    /// <summary>Whether a file or directory holds only what programs keep about mail, such as indexes.</summary>
    public static bool IsNeverMail(string name) =>
        name is ".git" or ".hg" or ".svn" or ".notmuch" or ".imap" or ".mu" or ".hato" or ".cache" or "__MACOSX"
        || name.Contains(".hato-", StringComparison.Ordinal)
        || Path.GetExtension(name) is ".lock" or ".msf" or ".mozmsgs" or ".wdseml" or ".emlxpart";

    /// <summary>Documents of many kinds are zip archives too.</summary>
    public static bool IsNamedAsArchive(string name) =>
        ArchiveSuffixes.Contains(Path.GetExtension(WithoutCompression(name)), StringComparer.OrdinalIgnoreCase);

    /// <summary>The levels that a directory's name adds to the name of the folder that it lies in.</summary>
    public static string[] OfDirectory(string name) => name switch
    {
        ['.', _, ..] when name.Length > KMailSuffix.Length + 1 && name.EndsWith(KMailSuffix, StringComparison.Ordinal) =>
            [FromFileName(name[1..^KMailSuffix.Length])],

        // Evolution's name for a folder inside its inbox.
        ['.', '.', _, ..] => ["INBOX", .. FromMaildirPlusPlus(name[1..])],
        ['.', ..] => FromMaildirPlusPlus(name),
        _ => [FromFileName(new[] { ChildrenSuffix, MboxSuffix, ".imapmbox" }.Aggregate(name, WithoutSuffix))],
    };

    public static string[] OfDirectories(IEnumerable<string> names) => [.. names.SelectMany(OfDirectory)];

    /// <summary>The folder that an mbox is, and the ending that it is to keep among mboxes.</summary>
    public static (string Name, string Suffix) OfFile(string name)
    {
        var plain = WithoutCompression(name);
        var bare = IsNamedAsArchive(plain) ? Path.GetFileNameWithoutExtension(plain) : WithoutSuffix(plain, MboxSuffix);
        return (FromFileName(bare is ['.', _, ..] ? bare[1..] : bare), plain == bare + MboxSuffix ? MboxSuffix : "");
    }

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
        : Escaped().Replace(Decode(fileName), match => $"{(char)Convert.ToByte(match.Value[1..], 16)}");

    /// <summary>The directory in which Courier and Dovecot keep a folder.</summary>
    public static string ToMaildirPlusPlus(IEnumerable<string> path) =>
        string.Concat(path.Select(name => $".{ModifiedUtf7.EncodeForDirectory(name is "" ? "\0" : name)}"));

    public static string[] FromMaildirPlusPlus(string directory) =>
        Array.ConvertAll(Decode(directory)[1..].Split('.'), ModifiedUtf7.Decode);

    // A name that is not UTF-8 comes from the days of Latin-1.
    private static string Decode(string fileName) =>
        FileName.IsUtf8(fileName) ? fileName : Charsets.Guess(FileName.ToBytes(fileName), null);

    private static string WithoutCompression(string name) => Compression.Suffixes.Aggregate(name, WithoutSuffix);

    private static string WithoutSuffix(string name, string suffix) =>
        name.Length > suffix.Length && name.EndsWith(suffix, StringComparison.Ordinal) ? name[..^suffix.Length] : name;

    private static string Escape(char character) => $"%{(int)character:X2}";

    // Only what is written above, so that "50%25 off" keeps its name.
    [GeneratedRegex("^%[3-7][0-9A-F]|%(?:2[EF]|[0189][0-9A-F]|7F)")]
    private static partial Regex Escaped();
}
