using System.Text;
using System.Text.RegularExpressions;
using Hato.Import.Reading;

namespace Hato.Import.Procmail;

/// <summary>A part of a word. One that is not quoted may be split at its blanks.</summary>
internal abstract record Piece(bool IsQuoted)
{
    public sealed record Literal(string Text) : Piece(IsQuoted: true);

    /// <param name="Name">Also one such as "=" or "1".</param>
    /// <param name="Operator">":-", "-", ":+" or "+"; or a backslash, to match the value in a pattern; or none.</param>
    /// <param name="Operand">What follows the operator.</param>
    /// <param name="IsQuoted">Whether it is within double quotes.</param>
    public sealed record Variable(string Name, string Operator, Piece[] Operand, bool IsQuoted) : Piece(IsQuoted);

    public sealed record Output(string Command, bool IsQuoted) : Piece(IsQuoted);
}

/// <summary>Reads words with the quotes and substitutions that procmail shares with sh(1).</summary>
internal sealed partial class ShellText(string text, Place place, int start = 0)
{
    private int depth;

    public int Position { get; private set; } = start;

    /// <summary>Whether what has been read holds something that only a shell can do, such as a pipe.</summary>
    public bool NeedsShell { get; private set; }

    public bool HasOpenQuote { get; private set; }

    private char Next => Position < text.Length ? text[Position] : '\0';

    /// <summary>Those up to the end of the line, or a comment.</summary>
    public List<Piece[]> ReadWords()
    {
        List<Piece[]> words = [];
        while (true)
        {
            while (Next is ' ' or '\t' || text.AsSpan(Position).StartsWith("\\\n"))
                Position += Next == '\\' ? 2 : 1;
            if (Next is '\0' or '\n' or '#')
                return words;
            words.Add(ReadWord());
        }
    }

    public Piece[] ReadWord() => Read(" \t\n", isQuoted: false);

    /// <summary>All of it, as if it stood within double quotes.</summary>
    public Piece[] ReadQuoted() => Read("", isQuoted: true);

    private Piece[] Read(string enders, bool isQuoted)
    {
        if (++depth > ImportLimits.Depth)
            throw place.Error($"quotes and variables may be {ImportLimits.Depth} deep at most");

        var (pieces, plain) = (new List<Piece>(), new StringBuilder());
        while (Next != '\0' && !enders.Contains(Next))
        {
            var character = text[Position++];
            Piece[]? special = character switch
            {
                '"' when enders != "" => [new Piece.Literal(""), .. Closed(Read("\"", isQuoted: true))],
                '"' => [],
                '\'' when !isQuoted => [new Piece.Literal(ReadUntil('\''))],
                '`' => [new Piece.Output(BackquoteEscape().Replace(ReadUntil('`'), "$1"), isQuoted)],
                '$' => ReadVariable(isQuoted),
                '\\' when Next == '\n' => Closed([]),
                '\\' when Next != '\0' && (!isQuoted || Next is '$' or '`' or '"' or '\\') =>
                    [new Piece.Literal($"{text[Position++]}")],
                _ => null,
            };
            if (special is null)
            {
                NeedsShell |= !isQuoted && "&|<>~;?*[()".Contains(character);
                plain.Append(character);
                continue;
            }

            pieces.AddRange(plain.Length > 0 ? [new Piece.Literal(plain.ToString()), .. special] : special);
            plain.Clear();
        }

        depth--;
        return plain.Length > 0 ? [.. pieces, new Piece.Literal(plain.ToString())] : [.. pieces];
    }

    /// <summary>Steps over the character that ends something.</summary>
    private Piece[] Closed(Piece[] inside)
    {
        HasOpenQuote |= Next == '\0';
        Position += Next == '\0' ? 0 : 1;
        return inside;
    }

    private string ReadUntil(char quote)
    {
        var from = Position;
        while (Next != '\0' && Next != quote)
            Position = Math.Min(Position + (Next == '\\' && quote == '`' ? 2 : 1), text.Length);
        var inside = text[from..Position];
        Closed([]);
        return inside;
    }

    private Piece[]? ReadVariable(bool isQuoted)
    {
        if (Reference().Match(text, Position) is not { Success: true, Groups: var groups } match)
        {
            NeedsShell |= Next is '(' or '{';
            return null;
        }

        Position += match.Length;
        var operand = groups["takes"].Success ? Closed(Read("}", isQuoted)) : [];
        return [new Piece.Variable(
            groups["name"].Value, groups["takes"].Value + groups["escape"].Value, operand, isQuoted)];
    }

    [GeneratedRegex(
        @"\G(?:(?<escape>\\)?(?<name>[A-Za-z_][A-Za-z0-9_]*)|(?<name>[-0-9#$?=@])"
        + @"|\{(?<name>[A-Za-z0-9_]+)(?:\}|(?<takes>:?[-+])))")]
    private static partial Regex Reference();

    [GeneratedRegex(@"\\([`\\$])|\\\n")]
    private static partial Regex BackquoteEscape();
}
