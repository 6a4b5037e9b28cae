using System.Globalization;
using System.Text;

namespace Hato.Scheme.Text;

/// <summary>
/// Unicode's case mappings, the same in every language: simple ones for characters, full ones for strings.
/// </summary>
internal static class Casing
{
    private const int CapitalIWithDot = 0x130;
    private const int DotlessI = 0x131;
    private const int CapitalSigma = 0x3A3;

    // The runtime leaves out the mappings that would take a character into or out of Latin-1.
    public static Rune Upper(Rune character) => character.Value switch
    {
        0xB5 => new Rune(0x39C),
        DotlessI => new Rune('I'),
        0x17F => new Rune('S'),
        _ => Rune.ToUpperInvariant(character),
    };

    public static Rune Lower(Rune character) =>
        character.Value == CapitalIWithDot ? new Rune('i') : Rune.ToLowerInvariant(character);

    public static Rune Fold(Rune character) => character.Value switch
    {
        CapitalIWithDot or DotlessI => character,
        (>= 0x13A0 and <= 0x13FD) or (>= 0xAB70 and <= 0xABBF) => Upper(character), // Cherokee folds upwards.
        _ => Lower(Upper(character)),
    };

    public static bool IsUpper(Rune character) => Rune.IsUpper(character)
        || (Lower(character) != character && Rune.GetUnicodeCategory(character) != UnicodeCategory.TitlecaseLetter);

    public static bool IsLower(Rune character) => Rune.IsLower(character) || character.Value is 0xAA or 0xBA
        || (Upper(character) != character && Rune.GetUnicodeCategory(character) != UnicodeCategory.TitlecaseLetter);

    public static string Upper(string text) => Ascii.IsValid(text)
        ? text.ToUpperInvariant()
        : Map(text, static (character, _) => SpecialCasing.Upper(character) ?? Upper(character).ToString());

    public static string Lower(string text) => Ascii.IsValid(text)
        ? text.ToLowerInvariant()
        : Map(text, (character, index) => character.Value switch
        {
            CapitalIWithDot => "i\u0307",
            CapitalSigma when IsCasedNext(text, index, -1) && !IsCasedNext(text, index, +1) => "\u03C2",
            _ => Lower(character).ToString(),
        });

    public static string Fold(string text) => Ascii.IsValid(text)
        ? text.ToLowerInvariant()
        : Map(text, static (character, _) => character.Value == CapitalIWithDot
            ? "i\u0307"
            : SpecialCasing.Upper(Lower(character))?.ToLowerInvariant() ?? Fold(character).ToString());

    private static string Map(string text, Func<Rune, int, string> map)
    {
        using var result = new TextBuilder();
        var index = 0;
        foreach (var character in text.EnumerateRunes())
        {
            result.Write(map(character, index));
            index += character.Utf16SequenceLength;
        }

        return result.ToString();
    }

    /// <summary>
    /// Whether the neighbour on one side is a letter with case, passing over accents and apostrophes.
    /// </summary>
    private static bool IsCasedNext(string text, int index, int direction)
    {
        for (index += direction; index >= 0 && index < text.Length; index += direction)
        {
            var isIgnorable = text[index] is '\'' or '.' or ':' or '\u2019' or '\u00B7'
                || char.GetUnicodeCategory(text[index])
                is UnicodeCategory.NonSpacingMark or UnicodeCategory.EnclosingMark or UnicodeCategory.Format
                or UnicodeCategory.ModifierLetter or UnicodeCategory.ModifierSymbol;
            if (!isIgnorable)
                return Rune.TryCreate(text[index], out var neighbour) && (IsUpper(neighbour) || IsLower(neighbour));
        }

        return false;
    }
}
