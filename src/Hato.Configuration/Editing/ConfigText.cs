using System.Text;
using System.Text.RegularExpressions;
using System.Text.Unicode;
using Hato.Mail;
using Hato.Scheme.Text;

namespace Hato.Configuration.Editing;

/// <summary>
/// A config file as its user saved it, for small changes that leave every other byte as it was. A change makes the
/// spans that were found before it stale.
/// </summary>
internal sealed partial class ConfigText
{
    private readonly string path;
    private readonly Encoding encoding;
    private readonly string lineEnd;
    private string text;

    public ConfigText(byte[] saved, string path)
    {
        this.path = path;

        // Latin-1 carries the bytes of any code page through unchanged.
        encoding = TextFile.WideEncodingOf(saved) ?? (Utf8.IsValid(saved) ? Encoding.UTF8 : Encoding.Latin1);
        text = encoding.GetString(saved);
        lineEnd = LineEnd().Match(text) is { Success: true } first ? first.Value : "\n";
    }

    public byte[] Bytes => encoding.GetBytes(text);

    /// <summary>The file's one list, which is made if there is none.</summary>
    public ConfigSpan Top
    {
        get
        {
            if (ConfigSpan.Find(text, path) is [var top, ..])
                return top;
            var end = text.TrimEnd('\x1A').Length;
            text = text.Insert(end, $"{(StartsLine(end) ? "" : lineEnd)}(){lineEnd}");
            return Top;
        }
    }

    /// <summary>A string as it is written in a config.</summary>
    public static string Quote(string value) => $"\"{string.Concat(value.Select(each =>
        each is '"' or '\\' ? $"\\{each}" : Printable.IsUnsafe(each) ? $"\\x{(int)each:x};" : $"{each}"))}\"";

    /// <summary>A name as it is written in a config: bare if it can be.</summary>
    public static string Name(string value) => IsPlainName(value) ? value : Quote(value);

    public static bool IsPlainName(string value) => PlainName().IsMatch(value);

    /// <summary>Whether a span's word is this one, also in a file whose code page is not decoded here.</summary>
    public bool Spells(string? found, string word) => found == word
        || (found is not null && IsLegacy && !Ascii.IsValid(found) && found.All(each => each <= '\xFF')
            && TextFile.Decode(encoding.GetBytes(found), path) == word);

    /// <summary>Adds lines to the end of a list, indented as its other entries are.</summary>
    public void AppendLines(ConfigSpan list, string lines)
    {
        var model = list.Items!.LastOrDefault(item => item.Items is not null && StartsLine(item.Start));
        var indent = model is not null ? text[LineStart(model.Start)..model.Start] : IndentInside(list);
        var written = Lay(lines, indent);
        if (list.Items!.Length > 0 && StartsLine(list.Close))
        {
            text = text.Insert(LineStart(list.Close), indent + written + lineEnd);
            return;
        }

        // A comment after the closing parentheses stays with the line that it is about.
        var rest = ClosersAndComment().Match(text, list.Close);
        var opening = list.Items is [] && !written.StartsWith(';')
            ? ""
            : rest.Groups["comment"].Value + lineEnd + indent;
        var closing = (EndsInComment(lines) ? lineEnd + indent : "")
            + (opening == "" ? rest : rest.Groups["closers"]).Value;
        Splice(list.Close, list.Close + rest.Length, opening + written + closing);
    }

    /// <summary>Adds a datum to a list, on the line of its last item.</summary>
    public void AppendWord(ConfigSpan list, string word) => text = list.Items is [.., var last]
        ? text.Insert(last.End, $" {Lay(word, "")}")
        : text.Insert(list.Close, Lay(word, ""));

    public void Replace(ConfigSpan span, string lines)
    {
        var indent = new string(' ', ColumnOf(span.Start));
        Splice(span.Start, span.End, Lay(lines, indent) + (EndsInComment(lines) ? lineEnd + indent : ""));
    }

    /// <summary>Takes an item out of its list. The comments around it stay.</summary>
    public void Remove(ConfigSpan list, ConfigSpan item)
    {
        var previous = list.Items!.LastOrDefault(each => each.End <= item.Start);
        var after = RestOfLine().Match(text, item.End);
        var (next, lineBreak) = (item.End + after.Groups["blanks"].Length, after.Groups["end"]);
        if (StartsLine(item.Start) && lineBreak.Success)
        {
            Splice(LineStart(item.Start), next + lineBreak.Length, "");
        }
        else if (previous is not null && text.AsSpan(previous.End..item.Start).IsWhiteSpace()
            && !(StartsLine(item.Start) && text[next] == ';'))
        {
            Splice(previous.End, item.End, "");
        }
        else
        {
            Splice(item.Start, previous is null ? text.Length - text.AsSpan(item.End).TrimStart().Length : next, "");
        }
    }

    private bool IsLegacy => encoding.CodePage == Encoding.Latin1.CodePage;

    private bool EndsInComment(string lines) =>
        ConfigSpan.Find(lines, path) is not [.., var last] || !lines.AsSpan(last.End).IsWhiteSpace();

    private string IndentInside(ConfigSpan list) => new(' ', ColumnOf(list.Start) + 1);

    private int ColumnOf(int offset) => text[LineStart(offset)..offset].TrimStart('\uFEFF').Length;

    private int LineStart(int offset) => text.AsSpan(0, offset).LastIndexOfAny('\r', '\n') + 1;

    private bool StartsLine(int offset) => text.AsSpan(LineStart(offset)..offset).TrimStart('\uFEFF').IsWhiteSpace();

    private void Splice(int start, int end, string replacement) => text = text[..start] + replacement + text[end..];

    /// <summary>
    /// Gives new text the file's line ends. A code page may lack a letter, which an escape stands for.
    /// </summary>
    private string Lay(string lines, string indent)
    {
        var safe = IsLegacy
            ? string.Concat(lines.EnumerateRunes().Select(each => each.IsAscii ? $"{each}" : $"\\x{each.Value:x};"))
            : lines;
        return string.Join(
            lineEnd, safe.Trim().Split('\n').Select((line, index) => index == 0 || line == "" ? line : indent + line));
    }

    [GeneratedRegex(@"\r\n?|\n")]
    private static partial Regex LineEnd();

    [GeneratedRegex(@"\G(?:(?<closers>[)\]][)\] \t]*?)(?<comment>[ \t]*;[^\r\n]*)|)")]
    private static partial Regex ClosersAndComment();

    [GeneratedRegex(@"\G(?<blanks>[ \t]*)(?<end>\r\n?|\n)?")]
    private static partial Regex RestOfLine();

    [GeneratedRegex(@"\A[A-Za-z][A-Za-z0-9._@+-]*\z")]
    private static partial Regex PlainName();
}
