using System.Globalization;
using System.Text;
using Hato.Scheme.Text;

namespace Hato.Scheme.Primitives;

/// <summary>Characters (R7RS 6.6).</summary>
internal static class CharacterPrimitives
{
    [Primitive("char?")]
    public static bool IsCharacter(Value value) => value.IsCharacter;

    [Primitive("char=?")]
    public static bool Equal(Value first, params ReadOnlySpan<Value> rest) =>
        Argument.Chain(first, rest, (a, b) => Compare(a, b) == 0);

    [Primitive("char<?")]
    public static bool Less(Value first, params ReadOnlySpan<Value> rest) =>
        Argument.Chain(first, rest, (a, b) => Compare(a, b) < 0);

    [Primitive("char>?")]
    public static bool Greater(Value first, params ReadOnlySpan<Value> rest) =>
        Argument.Chain(first, rest, (a, b) => Compare(a, b) > 0);

    [Primitive("char<=?")]
    public static bool LessOrEqual(Value first, params ReadOnlySpan<Value> rest) =>
        Argument.Chain(first, rest, (a, b) => Compare(a, b) <= 0);

    [Primitive("char>=?")]
    public static bool GreaterOrEqual(Value first, params ReadOnlySpan<Value> rest) =>
        Argument.Chain(first, rest, (a, b) => Compare(a, b) >= 0);

    [Primitive("char-ci=?")]
    public static bool EqualFolded(Value first, params ReadOnlySpan<Value> rest) =>
        Argument.Chain(first, rest, (a, b) => CompareFolded(a, b) == 0);

    [Primitive("char-ci<?")]
    public static bool LessFolded(Value first, params ReadOnlySpan<Value> rest) =>
        Argument.Chain(first, rest, (a, b) => CompareFolded(a, b) < 0);

    [Primitive("char-ci>?")]
    public static bool GreaterFolded(Value first, params ReadOnlySpan<Value> rest) =>
        Argument.Chain(first, rest, (a, b) => CompareFolded(a, b) > 0);

    [Primitive("char-ci<=?")]
    public static bool LessOrEqualFolded(Value first, params ReadOnlySpan<Value> rest) =>
        Argument.Chain(first, rest, (a, b) => CompareFolded(a, b) <= 0);

    [Primitive("char-ci>=?")]
    public static bool GreaterOrEqualFolded(Value first, params ReadOnlySpan<Value> rest) =>
        Argument.Chain(first, rest, (a, b) => CompareFolded(a, b) >= 0);

    [Primitive("char-alphabetic?")]
    public static bool IsAlphabetic(Rune character) =>
        Rune.IsLetter(character) || Casing.IsUpper(character) || Casing.IsLower(character)
        || Rune.GetUnicodeCategory(character) is UnicodeCategory.LetterNumber or UnicodeCategory.SpacingCombiningMark;

    [Primitive("char-numeric?")]
    public static bool IsNumeric(Rune character) => Rune.IsDigit(character);

    [Primitive("char-whitespace?")]
    public static bool IsWhitespace(Rune character) => Rune.IsWhiteSpace(character);

    [Primitive("char-upper-case?")]
    public static bool IsUpperCase(Rune character) => Casing.IsUpper(character);

    [Primitive("char-lower-case?")]
    public static bool IsLowerCase(Rune character) => Casing.IsLower(character);

    [Primitive("digit-value")]
    public static Value DigitValue(Rune character) =>
        Rune.IsDigit(character) ? Value.From((long)Rune.GetNumericValue(character)) : Value.False;

    [Primitive("char->integer")]
    public static int ToInteger(Rune character) => character.Value;

    [Primitive("integer->char")]
    public static Rune FromInteger(int code) =>
        Rune.TryCreate(code, out var character)
            ? character
            : throw Errors.WrongType("a Unicode scalar value", Value.From(code));

    [Primitive("char-upcase")]
    public static Rune Upcase(Rune character) => Casing.Upper(character);

    [Primitive("char-downcase")]
    public static Rune Downcase(Rune character) => Casing.Lower(character);

    [Primitive("char-foldcase")]
    public static Rune Foldcase(Rune character) => Casing.Fold(character);

    private static int Compare(Value a, Value b) => Argument.Character(a).CompareTo(Argument.Character(b));

    private static int CompareFolded(Value a, Value b) =>
        Casing.Fold(Argument.Character(a)).CompareTo(Casing.Fold(Argument.Character(b)));
}
