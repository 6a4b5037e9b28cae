using System.Text;
using System.Text.RegularExpressions;
using Hato.Scheme.Data;

namespace Hato.Filtering.Matching;

/// <summary>Rewrites a POSIX extended regular expression (XBD 9.4), with GNU's escapes, in .NET's syntax.</summary>
internal sealed partial class PosixSyntax
{
    private readonly string pattern;
    private readonly StringBuilder text = new();
    private readonly Stack<int> groupStarts = [];
    private int position;

    // Where in the text the thing starts that a quantifier would repeat, and whether one does already.
    private int? atomStart;
    private bool isRepeated;

    /// <exception cref="FormatException">It is not one.</exception>
    public PosixSyntax(string pattern)
    {
        this.pattern = pattern;
        while (position < pattern.Length)
            ReadPiece(pattern[position++]);
        if (groupStarts.Count > 0)
            throw new FormatException("a ( has no ) to end it");
    }

    public string Translation => text.ToString();

    /// <summary>Whether it has alternatives or a repeated group. If not, the greedy match is the longest.</summary>
    public bool HasChoices { get; private set; }

    /// <summary>What stands between brackets for a class such as [:alpha:].</summary>
    public static string MembersOf(string className) => className switch
    {
        "alpha" => @"\p{L}",
        "digit" => "0-9",
        "alnum" => @"\p{L}0-9",
        "upper" => @"\p{Lu}",
        "lower" => @"\p{Ll}",
        "space" => @"\s",
        "blank" => @" \t",
        "punct" => @"\p{P}\p{S}",
        "xdigit" => "0-9A-Fa-f",
        "cntrl" => @"\p{Cc}",
        "graph" => @"\p{L}\p{M}\p{N}\p{P}\p{S}",
        "print" => @"\p{L}\p{M}\p{N}\p{P}\p{S}\p{Zs}",
        _ => throw Errors.General($"there is no character class [:{className}:]"),
    };

    private static string Literal(char character) =>
        char.IsAsciiLetter(character) ? $"{character}" : $@"\u{(int)character:x4}";

    [GeneratedRegex(@"\G(?:([0-9]{1,5})|([0-9]{0,5}),([0-9]{0,5}))\}")]
    private static partial Regex Bounds();

    private void ReadPiece(char first)
    {
        switch (first)
        {
            case '*' or '+' or '?':
                Repeat($"{first}");
                break;
            case '{':
                Repeat(ReadBounds());
                break;
            case '(':
                groupStarts.Push(text.Length);
                AddMark("(");
                break;
            case ')' when groupStarts.TryPop(out var start):
                text.Append(')');
                (atomStart, isRepeated) = (start, false);
                break;
            case '|' or '^' or '$':
                HasChoices |= first == '|';
                AddMark(first switch { '^' => @"\A", '$' => @"\z", _ => "|" });
                break;
            case '\\':
                ReadEscape(
                    position < pattern.Length ? pattern[position++] : throw new FormatException(@"it ends in \"));
                break;
            default:
                AddAtom(first switch { '.' => ".", '[' => ReadBracket(), _ => Literal(first) });
                break;
        }
    }

    private void ReadEscape(char escaped)
    {
        var anchor = escaped switch
        {
            '<' => @"\b(?=\w)",
            '>' => @"\b(?<=\w)",
            '`' => @"\A",
            '\'' => @"\z",
            'b' or 'B' => $@"\{escaped}",
            _ => null,
        };
        if (anchor is not null)
            AddMark(anchor);
        else
            AddAtom("wWsSdD123456789".Contains(escaped) ? $@"\{escaped}" : Literal(escaped));
    }

    private void AddAtom(string atom)
    {
        (atomStart, isRepeated) = (text.Length, false);
        text.Append(atom);
    }

    private void AddMark(string mark)
    {
        atomStart = null;
        text.Append(mark);
    }

    // A second quantifier repeats the first's result. In .NET it would make that lazy, or be a mistake.
    private void Repeat(string quantifier)
    {
        var start = atomStart ?? throw new FormatException($"there is nothing for {quantifier} to repeat");
        HasChoices |= isRepeated || text[start] == '(';
        if (isRepeated)
            text.Insert(start, "(?:").Append(')');
        text.Append(quantifier);
        isRepeated = true;
    }

    private string ReadBounds()
    {
        if (Bounds().Match(pattern, position) is not { Success: true } bounds)
            throw new FormatException(@"a count is written as in {2,5}, and a brace itself as \{");
        position += bounds.Length;
        return bounds.Value[0] == ',' ? $"{{0{bounds.Value}" : $"{{{bounds.Value}";
    }

    // A ] that comes first is a member, and there are no escapes.
    private string ReadBracket()
    {
        var members = new StringBuilder(TrySkip("^") ? "[^" : "[");
        do
        {
            members.Append(ReadMember());
            if (pattern.AsSpan(position) is ['-', not ']', ..] && TrySkip("-"))
                members.Append('-').Append(ReadMember());
        }
        while (!TrySkip("]"));
        return members.Append(']').ToString();
    }

    private string ReadMember()
    {
        if (position == pattern.Length)
            throw new FormatException("a [ has no ] to end it");
        if (pattern.AsSpan(position) is not ['[', (':' or '.' or '=') and var kind, .. var rest])
            return Literal(pattern[position++]);

        var length = rest.IndexOf($"{kind}]");
        var name = length >= 0 ? rest[..length].ToString() : throw new FormatException($"a [{kind} has no {kind}]");
        position += length + 4;
        return kind == ':' ? MembersOf(name)
            : name is [var only] ? Literal(only)
            : throw new FormatException($"[{kind} {kind}] takes one character");
    }

    private bool TrySkip(string mark)
    {
        var isThere = pattern.AsSpan(position).StartsWith(mark);
        position += isThere ? mark.Length : 0;
        return isThere;
    }
}
