using System.Globalization;
using Hato.Scheme.Text;

namespace Hato.Cli.Scheme;

/// <summary>Text that is being edited, a cursor in it, and the places that the cursor can go.</summary>
internal sealed class EditBuffer
{
    public string Text { get; private set; } = "";

    public int Cursor { get; set; }

    public int Next => Cursor + StringInfo.GetNextTextElementLength(Text, Cursor);

    public int Previous => StringInfo.ParseCombiningCharacters(Text[..Cursor]).LastOrDefault();

    public int LineStart => StartOfLineAt(Cursor);

    public int LineEnd => EndOfLineAt(Cursor);

    /// <summary>The start of the name that ends at the cursor.</summary>
    public int NameStart => Back(Cursor, IsInName);

    public int PreviousName => Back(Back(Cursor, character => !IsInName(character)), IsInName);

    public int NextName => Forward(Forward(Cursor, character => !IsInName(character)), IsInName);

    /// <summary>The same column of the line above, if there is one.</summary>
    public int? Above => LineStart == 0 ? null : InLine(StartOfLineAt(LineStart - 1));

    public int? Below => LineEnd == Text.Length ? null : InLine(LineEnd + 1);

    public void Set(string text) => (Text, Cursor) = (text, text.Length);

    public void Insert(string text) => (Text, Cursor) = (Text.Insert(Cursor, text), Cursor + text.Length);

    /// <summary>Removes and returns what lies between the cursor and another place.</summary>
    public string CutTo(int place)
    {
        var (start, end) = (Math.Min(place, Cursor), Math.Max(place, Cursor));
        var cut = Text[start..end];
        (Text, Cursor) = (Text.Remove(start, cut.Length), start);
        return cut;
    }

    private static bool IsInName(char character) =>
        !Notation.IsDelimiter(character) && character is not ('\'' or '`' or ',');

    private int StartOfLineAt(int place) => Back(place, character => character != '\n');

    private int EndOfLineAt(int place) => Forward(place, character => character != '\n');

    private int InLine(int start)
    {
        var place = Math.Min(start + Cursor - LineStart, EndOfLineAt(start));
        return place < Text.Length && char.IsLowSurrogate(Text[place]) ? place - 1 : place;
    }

    private int Back(int place, Func<char, bool> passes)
    {
        while (place > 0 && passes(Text[place - 1]))
            place--;
        return place;
    }

    private int Forward(int place, Func<char, bool> passes)
    {
        while (place < Text.Length && passes(Text[place]))
            place++;
        return place;
    }
}
