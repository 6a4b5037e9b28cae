using System.Text.RegularExpressions;
using Hato.Configuration;
using Hato.Mail;
using Hato.Mail.Files;
using Hato.Mail.Resolving;

namespace Hato.Mta.Routing;

/// <summary>Aliases, virtual, .forward and included files, as sendmail reads them.</summary>
internal static partial class AliasSyntax
{
    private const string IncludePrefix = ":include:";

    /// <summary>Refuses a file that someone other than root and its rightful owner could have written.</summary>
    /// <param name="path">The file.</param>
    /// <param name="owner">Who may own it besides root, or null if anyone may.</param>
    /// <exception cref="MailException">It is unsafe, or missing.</exception>
    public static FileStatus RequireSafe(string path, uint? owner)
    {
        const int openToAll = 0b000_000_010, sticky = 0b1_000_000_000;
        var status = FileSystem.Status(path) ?? throw new FileException(path, Errno.NoSuchFile);
        var fault = !status.IsRegular ? "it is not a regular file"
            : status.IsWritableByOthers ? "others can write it (chmod go-w mends that)"
            : status.Owner != 0 && status.Owner != (owner ?? status.Owner) ? "another user owns it"
            : (FileSystem.Status(FileSystem.ParentOf(path))?.Mode & (openToAll | sticky)) == openToAll
                ? "anyone can write its directory"
            : null;
        return fault is null ? status : throw new MailException($"{path}: not used, since {fault}");
    }

    /// <summary>Each name's targets. A name is in lower case, and a later entry replaces an earlier one.</summary>
    public static Dictionary<string, Target[]> ReadTable(string path, uint owner)
    {
        var table = new Dictionary<string, Target[]>();
        if (FileSystem.Status(path) is null)
            return table;
        RequireSafe(path, owner);
        foreach (var (line, text) in Entries(SavedText.Read(path)))
        {
            var entry = Entry().Match(text);
            var name = entry.Groups["name"].Value.ToLowerInvariant();
            table[name.Contains('@') ? $"{name[..name.LastIndexOf('@')]}@{DomainName.Of(name)}" : name] =
                entry.Success && ParseTargets(text[entry.Length..], $"{path}:{line}") is [_, ..] targets
                    ? targets
                    : throw new MailException($"{path}:{line}: expected a name and its targets, as in \"root: ann\"");
        }

        return table;
    }

    /// <summary>The targets in a file that has no names.</summary>
    public static Target[] ReadList(string path) =>
        [.. Entries(SavedText.Read(path)).SelectMany(entry => ParseTargets(entry.Text, $"{path}:{entry.Line}"))];

    /// <summary>
    /// Lines, less comments. One that starts with a blank, or follows a backslash, goes on from the last.
    /// </summary>
    private static List<(int Line, string Text)> Entries(string text)
    {
        var entries = new List<(int Line, string Text)>();
        foreach (var (index, line) in text.Split('\n').Index().Where(each => each.Item.TrimStart() is [not '#', ..]))
        {
            var kept = BeforeComment().Match(line) is { Success: true } code ? code.Groups[1].Value : line;
            if (entries is [.., var last] && (line[0] is ' ' or '\t' || last.Text.EndsWith('\\')))
                entries[^1] = (last.Line, $"{last.Text.TrimEnd('\\')} {kept.Trim()}");
            else
                entries.Add((index + 1, kept.Trim()));
        }

        return entries;
    }

    private static Target[] ParseTargets(string text, string place) =>
    [
        .. Item().Matches(text).Select(item => item.Groups["stray"].Success
            ? throw new MailException($"{place}: a quote or bracket is not closed")
            : item.Value.Trim()).SelectMany(item => Split(item).Select(each => Parse(each, place))),
    ];

    /// <summary>Blanks separate targets as commas do, except in a command or around an address in brackets.</summary>
    private static IEnumerable<string> Split(string item) => item switch
    {
        ['|', ..] => [item],
        _ when item.StartsWith(IncludePrefix, StringComparison.OrdinalIgnoreCase) => [item],
        _ when Bracketed().Match(item) is { Success: true } named => [named.Groups[1].Value],
        _ => Word().Matches(item).Select(word => word.Value).Where(word => word[0] != '('),
    };

    private static Target Parse(string word, string place)
    {
        var target = Unquote(word) switch
        {
            ['|', .. var command] => new Target(TargetKind.Pipe, Unquote(command.Trim())),
            (['/', ..] or ['~' or '.', '/', ..]) and var path => new(TargetKind.File, path),
            ['\\', .. var user] => new(TargetKind.Unforwarded, user.ToLowerInvariant()),
            var text when text.StartsWith(IncludePrefix, StringComparison.OrdinalIgnoreCase) =>
                new(TargetKind.Include, Unquote(text[IncludePrefix.Length..].Trim())),
            var address => new(TargetKind.Address, address),
        };
        return target.Name != "" && !target.Name.Contains('\0')
            ? target
            : throw new MailException($"{place}: \"{word}\" names nothing");
    }

    private static string Unquote(string word) =>
        Quoted().IsMatch(word) ? word[1..^1].Replace("\\\"", "\"").Replace(@"\\", @"\") : word;

    [GeneratedRegex("""\A(?:"(?<name>[^"]+)"|(?<name>[^\s:"]+))\s*(?::(?!include:)|\s)""", RegexOptions.IgnoreCase)]
    private static partial Regex Entry();

    [GeneratedRegex("""\A((?>"(?:[^"\\]|\\.)*"|[^"])*?)\s#""")]
    private static partial Regex BeforeComment();

    [GeneratedRegex("""(?>"(?:[^"\\]|\\.)*"|\([^()]*\)|[^,"])+|(?<stray>")""")]
    private static partial Regex Item();

    [GeneratedRegex("""\([^()]*\)|(?>"(?:[^"\\]|\\.)*"|[^\s"(])+""")]
    private static partial Regex Word();

    [GeneratedRegex("""\A(?:"[^"|][^"]*"|[^"<])*<([^<>\s]+)>\z""")]
    private static partial Regex Bracketed();

    [GeneratedRegex("""\A"(?:[^"\\]|\\.)*"\z""")]
    private static partial Regex Quoted();
}
