using System.Text;
using Hato.Import.Reading;

namespace Hato.Import.Mbsync;

/// <summary>
/// Reads the sections of mbsync(1). The first holds the global settings, and the comments at the end.
/// </summary>
internal static class MbsyncParser
{
    private static readonly HashSet<string> Kinds =
        new(["IMAPAccount", "IMAPStore", "MaildirStore", "Channel", "Group"], StringComparer.OrdinalIgnoreCase);

    private static readonly HashSet<string> GlobalKeys = new(
        [
            "Sync", "Create", "Remove", "Expunge", "ExpungeSolo", "MaxMessages", "ExpireUnread", "ExpireSide",
            "CopyArrivalDate", "SyncState", "FSync", "FieldDelimiter", "BufferLimit",
        ],
        StringComparer.OrdinalIgnoreCase);

    public static List<Section> Parse(OldFile file)
    {
        var global = new Section(new Setting("", [], file.At(1), []));
        List<Section> sections = [global];
        var (comments, isOpen) = (new List<string>(), false);
        foreach (var (index, line) in file.Lines.Index())
        {
            var words = Split(line, file.At(index + 1), comments);
            isOpen &= !string.IsNullOrWhiteSpace(line);
            if (words is not [var key, .. var values])
                continue;

            var setting = new Setting(key, values, file.At(index + 1), comments);
            comments.Clear();
            var isMember = isOpen && sections[^1].Is("Group")
                && key.StartsWith("Channel", StringComparison.OrdinalIgnoreCase);
            if (Kinds.Contains(key) && !isMember)
            {
                if (values is [] || sections.Count > ImportLimits.Sections)
                    throw setting.Place.Error(values is [] ? $"{key} needs a name" : "there are too many sections");
                sections.Add(new Section(setting));
                isOpen = true;
            }
            else if (GlobalKeys.Contains(key) && !(isOpen && sections[^1].Is("Channel")))
            {
                global.Add(setting);
            }
            else
            {
                // A stray blank line ends a section for mbsync, though what follows can only be meant for it.
                (sections.Count > 1 ? sections[^1] : throw setting.Place.Error("mbsync has no such global setting"))
                    .Add(setting);
            }
        }

        global.Add(new Setting("#", [], file.At(file.Lines.Length), comments) { IsUsed = true });
        return sections;
    }

    private static string[] Split(string line, Place place, List<string> comments)
    {
        List<string> words = [];
        for (var at = 0; at < line.Length; at++)
        {
            if (line[at] == '#')
            {
                comments.Add(line[at..].TrimStart('#').Trim());
                break;
            }

            if (!char.IsWhiteSpace(line[at]))
                words.Add(ReadWord(line, ref at, place));
        }

        return [.. words];
    }

    private static string ReadWord(string line, ref int at, Place place)
    {
        var (word, isQuoted) = (new StringBuilder(), false);
        for (; at < line.Length && (isQuoted || !char.IsWhiteSpace(line[at])); at++)
        {
            if (line[at] == '"')
                isQuoted = !isQuoted;
            else
                word.Append(line[at] == '\\' && at + 1 < line.Length ? line[++at] : line[at]);
        }

        return isQuoted ? throw place.Error("a quote is not closed") : word.ToString();
    }
}
