using System.Text.RegularExpressions;
using Hato.Import.Reading;

namespace Hato.Import.Python;

/// <summary>Reads a file as Python's configparser does. A section's heading has its whole title as the value.</summary>
internal static partial class IniParser
{
    public static List<Section> Parse(OldFile file)
    {
        var (sections, comments) = (new List<Section>(), new List<string>());
        for (var index = 0; index < file.Lines.Length; index++)
        {
            var (line, place) = (file.Lines[index].Trim(), file.At(index + 1));
            if (line is "" or ['#' or ';', ..])
            {
                AddComment(line, comments);
                continue;
            }

            if (Heading().Match(line) is { Success: true } heading)
            {
                if (sections.Count == ImportLimits.Sections)
                    throw place.Error("there are too many sections");
                sections.Add(new Section(new Setting("section", [heading.Groups[1].Value.Trim()], place, comments)));
            }
            else if (sections is [.., var section] && line.IndexOfAny(['=', ':']) is > 0 and var sign)
            {
                var value = ReadValue(file, ref index, line[(sign + 1)..], comments);
                section.Add(new Setting(line[..sign].Trim(), [value], place with { LastLine = index + 1 }, comments));
            }
            else
            {
                throw place.Error(sections is [] ? "expected a [section]" : "expected key = value");
            }

            comments.Clear();
        }

        sections.LastOrDefault()?.Add(new Setting("#", [], file.At(file.Lines.Length), comments) { IsUsed = true });
        var defaults = sections.Find(section => section.Name == "DEFAULT");
        sections.ForEach(section => section.Defaults = section == defaults ? null : defaults);
        return sections;
    }

    private static void AddComment(string line, List<string> comments)
    {
        if (line != "")
            comments.Add(line.TrimStart('#', ';').Trim());
    }

    /// <summary>A value goes on in the lines that are indented further than its key.</summary>
    private static string ReadValue(OldFile file, ref int index, string start, List<string> comments)
    {
        var (lines, indent, passed) =
            (new List<string> { start.Trim() }, IndentOf(file.Lines[index]), new List<string>());
        for (var next = index + 1; next < file.Lines.Length; next++)
        {
            var line = file.Lines[next].Trim();
            if (line is "" or ['#' or ';', ..])
            {
                AddComment(line, passed);
                continue;
            }

            if (IndentOf(file.Lines[next]) <= indent)
                break;
            lines.Add(line);
            comments.AddRange(passed);
            passed.Clear();
            index = next;
        }

        return string.Join('\n', lines).Trim();

        static int IndentOf(string line) => line.Length - line.AsSpan().TrimStart().Length;
    }

    [GeneratedRegex(@"\A\[([^\]]+)\]")]
    private static partial Regex Heading();
}
