using System.Globalization;
using System.Text;
using Spectre.Console;

namespace Hato.Cli.Scheme;

/// <summary>Draws an entry of any number of lines after a prompt, over what it drew before.</summary>
internal sealed class EntryView(TextWriter terminal, string prompt)
{
    private const string Margin = "  ";

    // A program's prompt is on the screen already, and is drawn again from the start of its last row.
    private int cursorRow = prompt.GetCellWidth() / Width;

    private static int Width => Console.WindowWidth is > 2 and var width ? width : 80;

    public void Draw(string text, int cursor)
    {
        var drawn = new StringBuilder($"{Up(cursorRow)}\r\e[J");
        var (width, row, column) = (Width, 0, 0);
        Put(prompt + text[..cursor]);
        (cursorRow, var cursorColumn) = (row, column);
        Put(text[cursor..]);
        if (cursor < text.Length)
            drawn.Append($"{Up(row - cursorRow)}\e[{cursorColumn + 1}G");
        terminal.Write(drawn.ToString());

        void Put(string part)
        {
            for (var elements = StringInfo.GetTextElementEnumerator(part); elements.MoveNext();)
            {
                var element = elements.GetTextElement();
                var shown = element is "\n" ? Margin : char.IsControl(element[0]) ? " " : element;
                if (element is "\n" || column + shown.GetCellWidth() > width)
                    Break();
                drawn.Append(shown);

                // Terminals differ in where the cursor is after the last column, so it never stays there.
                if ((column += shown.GetCellWidth()) >= width)
                    Break();
            }
        }

        void Break()
        {
            drawn.Append("\r\n");
            (row, column) = (row + 1, 0);
        }
    }

    /// <summary>Leaves the entry on the screen, and goes on below it after some lines of other text.</summary>
    public void Leave(string text, IEnumerable<string>? notes = null)
    {
        Draw(text, text.Length);
        terminal.Write(string.Concat(from note in notes ?? [] select $"\r\n{note}") + "\r\n");
        cursorRow = 0;
    }

    public void Clear()
    {
        terminal.Write("\e[H\e[2J");
        cursorRow = 0;
    }

    public static IEnumerable<string> InColumns(string[] names)
    {
        var column = names.Max(name => name.Length) + 2;
        return names.Chunk(Math.Max(1, Width / column))
            .Select(row => string.Concat(row.Select(name => name.PadRight(column))).TrimEnd());
    }

    private static string Up(int rows) => rows > 0 ? $"\e[{rows}A" : "";
}
