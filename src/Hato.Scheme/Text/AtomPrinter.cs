using System.Text;
using Hato.Scheme.Numbers;

namespace Hato.Scheme.Text;

/// <summary>The written form of everything but pairs and vectors.</summary>
internal static class AtomPrinter
{
    /// <param name="atom">The value.</param>
    /// <param name="forPeople">Whether to print as <c>display</c> does.</param>
    /// <param name="longest">How many elements of a long value are enough.</param>
    public static string Print(Value atom, bool forPeople, int longest = int.MaxValue) => atom.Object switch
    {
        SchemeString text => forPeople ? Start(text, longest) : Quote(Start(text, longest), '"'),
        Symbol symbol => forPeople || IsPlain(symbol.Text) ? symbol.Text : Quote(symbol.Text, '|'),
        Bytevector bytevector => PrintNumbers(NumericKind.Byte, bytevector.Bytes, longest),
        NumericVector vector => PrintNumbers(vector.Kind, vector.Bytes, longest),
        Bignum big when big.Integer.GetBitLength() / 64 > longest => $"#<integer of {big.Integer.GetBitLength()} bits>",
        _ when Tower.IsNumber(atom) => NumberFormatter.Format(atom),
        _ when atom.IsCharacter => forPeople ? atom.Character.ToString() : PrintCharacter(atom.Character),
        _ when atom.IsBoolean => atom.IsTrue ? "#t" : "#f",
        _ => atom.IsNull ? "()" : $"#<{atom.Object!.Description}>",
    };

    private static string Start(SchemeString text, int longest) =>
        SchemeString.ToText(text.Characters[..Math.Min(text.Length, longest)]);

    private static string PrintNumbers(NumericKind kind, ReadOnlySpan<byte> bytes, int longest)
    {
        using var text = new TextBuilder();
        text.Write($"#{kind.Tag}(");
        for (var i = 0; i < Math.Min(bytes.Length / kind.Size, longest); i++)
            text.Write((i == 0 ? "" : " ") + NumberFormatter.Format(kind.Read(bytes[(i * kind.Size)..])));
        text.Write(')');
        return text.ToString();
    }

    private static string PrintCharacter(Rune character) =>
        Array.Find(Notation.CharacterNames, known => known.Character == character.Value).Name is { } name
            ? $"#\\{name}"
            : Notation.IsVisible(character) ? $"#\\{character}" : $"#\\x{character.Value:x}";

    /// <summary>Whether any reader would take the name, without bars, for this symbol.</summary>
    private static bool IsPlain(string name)
    {
        if (name is "" or "." or ['#' or (>= '0' and <= '9'), ..] or ['+' or '-' or '.', >= '0' and <= '9', ..]
            or ['+' or '-', '.', >= '0' and <= '9', ..] or ['+' or '-', 'i' or 'I'])
        {
            return false;
        }

        if (name is ['+' or '-', _, _, _, '.', '0', ..] && name[1..4].ToLowerInvariant() is "inf" or "nan")
            return false;
        foreach (var character in name.EnumerateRunes())
        {
            if (!Notation.IsVisible(character) || Notation.IsDelimiter(character.Value)
                || character.Value is '\'' or '`' or ',' or '\\' or '\u201C' or '\u201D')
            {
                return false;
            }
        }

        return true;
    }

    private static string Quote(string plain, char quote)
    {
        using var text = new TextBuilder();
        text.Write(quote);
        foreach (var character in plain.EnumerateRunes())
        {
            if (character.Value == quote || character.Value == '\\')
                text.Write($"\\{character}");
            else if (character.Value == ' ' || Notation.IsVisible(character))
                text.Append(character);
            else if (character.IsAscii && Notation.Escaped.IndexOf((char)character.Value) is >= 0 and var index)
                text.Write($"\\{Notation.EscapeLetters[index]}");
            else
                text.Write($"\\x{character.Value:x};");
        }

        text.Write(quote);
        return text.ToString();
    }
}
