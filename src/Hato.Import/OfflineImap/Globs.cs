using Hato.Import.Python;

namespace Hato.Import.OfflineImap;

/// <summary>Spells out a simple regular expression as the mailbox patterns that fit the same names.</summary>
internal sealed class Globs
{
    private const int Most = 200;
    private const int LongestPattern = 1000;

    // Stand-ins for the anchors, until each alternative is whole.
    private const char Start = '\u0001';
    private const char End = '\u0002';

    private readonly string pattern;
    private int position;

    private Globs(string pattern) => this.pattern = pattern;

    /// <exception cref="UnreadablePythonException">No patterns can say it.</exception>
    public static string[] Of(string pattern, bool isAnchoredAtStart = false, bool isAnchoredAtEnd = false)
    {
        var reader = new Globs(pattern.Length <= LongestPattern ? pattern : throw new UnreadablePythonException());
        var alternatives = reader.ReadAlternatives();
        return reader.position < pattern.Length ? throw new UnreadablePythonException()
            : [.. alternatives.Select(Anchor)];

        string Anchor(string text)
        {
            var glob = (isAnchoredAtStart || text.TrimStart('*') is [Start, ..] ? "" : "*")
                + text.Replace($"*{Start}", "").TrimStart(Start).TrimEnd(End)
                + (isAnchoredAtEnd || text is [.., End] ? "" : "*");
            while (glob.Contains("**"))
                glob = glob.Replace("**", "*");
            return glob == "" || glob.AsSpan().ContainsAny(Start, End) ? throw new UnreadablePythonException() : glob;
        }
    }

    private bool Take(string text)
    {
        var isThere = pattern.AsSpan(position).StartsWith(text);
        position += isThere ? text.Length : 0;
        return isThere;
    }

    private List<string> ReadAlternatives()
    {
        List<string> all = [];
        do
        {
            List<string> starts = [""];
            while (position < pattern.Length && pattern[position] is not ('|' or ')'))
            {
                var pieces = ReadPiece();
                starts = starts.Count * pieces.Count <= Most
                    ? [.. starts.SelectMany(start => pieces.Select(piece => start + piece))]
                    : throw new UnreadablePythonException();
            }

            all.AddRange(starts);
        }
        while (Take("|"));
        return all;
    }

    private List<string> ReadPiece()
    {
        if (Take(".*") || Take(".+"))
        {
            Take("?");
            return ["*"];
        }

        var isSeparator = position > 0 && pattern[position - 1] == ']';
        List<string> choices = Take("(?:") || Take("(") ? ReadGroup()
            : Take("[") ? ReadClass()
            : Take("^") ? [$"{Start}"]
            : Take("$") ? [$"{End}"]

            // A bare dot is nearly always meant as the separator that stands there.
            : Take(".") ? [isSeparator ? "/" : "."]
            : Take(@"\s") ? [" "]
            : [ReadCharacter()];
        return Take("?") || Take("*") ? [.. choices, ""] : choices;
    }

    private List<string> ReadGroup() =>
        ReadAlternatives() is var inner && Take(")") ? inner : throw new UnreadablePythonException();

    private List<string> ReadClass()
    {
        List<string> members = [];
        while (!Take("]"))
        {
            members.Add(pattern.ElementAtOrDefault(position) is '^' or '-' ? throw new UnreadablePythonException()
                : ReadCharacter());
        }

        return members;
    }

    private string ReadCharacter()
    {
        var isEscaped = Take(@"\");
        var character = position < pattern.Length ? pattern[position++] : '*';
        return character is '*' or '%'
            || (isEscaped ? char.IsAsciiLetterOrDigit(character) : character is '?' or '+' or '{')
            ? throw new UnreadablePythonException()
            : $"{character}";
    }
}
