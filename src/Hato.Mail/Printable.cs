using System.Globalization;

namespace Hato.Mail;

/// <summary>Makes untrusted text safe for one line of a log or a terminal.</summary>
internal static class Printable
{
    /// <summary>Spells out every character that could end the line, move the cursor or reverse the text.</summary>
    public static string Line(string text) => (text = FileName.Spell(text)).Any(IsUnsafe)
        ? string.Concat(text.Select(character => IsUnsafe(character) ? $"\\x{(int)character:x};" : $"{character}"))
        : text;

    public static bool IsUnsafe(char character) => character != '\t' && (
        char.GetUnicodeCategory(character) is UnicodeCategory.Control or UnicodeCategory.LineSeparator
            or UnicodeCategory.ParagraphSeparator
        || character is (>= '\u202A' and <= '\u202E') or (>= '\u2066' and <= '\u2069'));

    /// <summary>A path as it is typed in a command that the user is told to run.</summary>
    public static string ShellWord(string path) =>
        path.All(each => char.IsLetterOrDigit(each) || "/._-+,".Contains(each))
        ? path
        : $"'{path.Replace("'", @"'\''")}'";
}
