using System.Globalization;
using System.Text;

namespace Hato.Scheme.Text;

/// <summary>The parts of the written form (R7RS 7.1.1) on which the reader and the printer must agree.</summary>
internal static class Notation
{
    /// <summary>The characters that a backslash and the letter at the same index stand for.</summary>
    public const string Escaped = "\a\b\t\n\r";
    public const string EscapeLetters = "abtnr";

    public static readonly (string Name, char Character)[] CharacterNames =
    [
        ("alarm", '\a'), ("backspace", '\b'), ("delete", '\x7F'), ("escape", '\e'), ("newline", '\n'), ("null", '\0'),
        ("return", '\r'), ("space", ' '), ("tab", '\t'),
    ];

    /// <summary>Whether a code point, or -1 for the end of the input, ends a symbol or number.</summary>
    public static bool IsDelimiter(int next) =>
        next is -1 or '(' or ')' or '"' or ';' or '|' or '[' or ']' || IsSpace(next);

    public static bool IsSpace(int next) => next >= 0 && Rune.IsWhiteSpace(new Rune(next));

    public static bool IsVisible(Rune character) => Rune.GetUnicodeCategory(character) is not (UnicodeCategory.Control
        or UnicodeCategory.Format or UnicodeCategory.OtherNotAssigned or UnicodeCategory.PrivateUse
        or UnicodeCategory.SpaceSeparator or UnicodeCategory.LineSeparator or UnicodeCategory.ParagraphSeparator);
}
