using System.Text;

namespace Hato.Cli.Scheme;

/// <summary>Output to a terminal. It remembers an unfinished line, so that no prompt is drawn over one.</summary>
internal sealed class Screen(TextWriter terminal) : TextWriter
{
    private const int LongestKeptLine = 1000;

    public override Encoding Encoding => terminal.Encoding;

    /// <summary>For what leaves the cursor at the start of a line.</summary>
    public TextWriter Unwatched => terminal;

    public string UnfinishedLine { get; set; } = "";

    public void StartLine()
    {
        if (UnfinishedLine is not "")
            Write('\n');
    }

    public override void Write(char value) => Write([value]);

    public override void Write(string? value) => Write(value.AsSpan());

    public override void Write(ReadOnlySpan<char> text)
    {
        terminal.Write(text);
        var start = text.LastIndexOf('\n') + 1;
        if (start > 0 || UnfinishedLine.Length < LongestKeptLine)
            UnfinishedLine = string.Concat(start > 0 ? "" : UnfinishedLine, text[start..]);
    }

    public override void Flush() => terminal.Flush();
}
