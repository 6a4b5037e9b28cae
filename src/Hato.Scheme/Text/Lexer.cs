using System.Globalization;
using System.Text;
using Hato.Scheme.Numbers;
using Hato.Scheme.Ports;

namespace Hato.Scheme.Text;

internal enum TokenKind
{
    End,
    Atom,
    OpenList,
    OpenVector,

    /// <summary>Or a vector of another kind of number. The value is the kind.</summary>
    OpenBytevector,
    Close,
    Dot,

    /// <summary>A quote or one of its kin. The value is the symbol that it stands for.</summary>
    Abbreviation,
    DatumComment,
    Label,
    LabelReference,
}

internal readonly record struct Token(TokenKind Kind, Position Start, Value Value = default);

/// <summary>Splits text into tokens, reading no further than the end of each.</summary>
internal sealed class Lexer(TextInputPort port, SourceMap? map)
{
    private readonly TextBuilder text = new();
    private Position start;

    public SchemeException Error(Position at, string message) => map is null
        ? Errors.At(null, ErrorKind.Read, $"{message} (line {at.Line}, column {at.Column})")
        : Errors.At(map.Locate(at), ErrorKind.Read, message);

    public Token Next()
    {
        while (true)
        {
            start = port.Position;
            switch (port.Read())
            {
                case -1:
                    return Make(TokenKind.End);
                case ';':
                    SkipLine();
                    break;
                case '#':
                    if (AfterHash() is { } token)
                        return token;
                    break;
                case var first when !Notation.IsSpace(first):
                    return StartingWith(first);
            }
        }
    }

    private Token Make(TokenKind kind, Value value = default) => new(kind, start, value);

    private Token Atom(Value value) => Make(TokenKind.Atom, value);

    private Token Abbreviation(string name) => Make(TokenKind.Abbreviation, Symbol.Intern(name));

    private Token StartingWith(int first) => first switch
    {
        '(' => Make(TokenKind.OpenList, Value.From(new Rune(')'))),
        '[' => Make(TokenKind.OpenList, Value.From(new Rune(']'))),
        ')' or ']' => Make(TokenKind.Close, Value.From(new Rune(first))),
        '\'' => Abbreviation("quote"),
        '`' => Abbreviation("quasiquote"),
        ',' => Abbreviation(Accept('@') ? "unquote-splicing" : "unquote"),
        '"' => Atom(map is null ? Value.From(ReadQuoted('"')) : SchemeString.Constant(ReadQuoted('"'))),
        '|' => Atom(Symbol.Intern(ReadQuoted('|'))),
        '\u201C' or '\u201D' => throw Error(start, "a typographic quotation mark cannot start a string; use \""),
        _ => ReadWord(first) is not "." and var word
            ? Atom(ParseNumber(word) ?? Symbol.Intern(Folded(word)))
            : Make(TokenKind.Dot),
    };

    /// <summary>Null for a comment or directive.</summary>
    private Token? AfterHash()
    {
        if (Accept('|'))
            SkipBlockComment();
        else if (Accept('!'))
            ReadDirective();
        else if (Accept('('))
            return Make(TokenKind.OpenVector);
        else if (Accept(';'))
            return Make(TokenKind.DatumComment);
        else if (Accept('\\'))
            return Atom(Value.From(ReadCharacter()));
        else
            return port.Peek() is >= '0' and <= '9' ? ReadLabel() : ReadHashWord();
        return null;
    }

    private Token ReadHashWord()
    {
        var word = ReadWord('#');
        return word.ToLowerInvariant() switch
        {
            "#t" or "#true" => Atom(Value.True),
            "#f" or "#false" => Atom(Value.False),
            [_, .. var tag] when NumericKind.Find(tag) is { } kind && Accept('(') =>
                Make(TokenKind.OpenBytevector, kind),
            _ => Atom(ParseNumber(word) ?? throw Error(start, $"unknown syntax {Shorten(word)}")),
        };
    }

    private Value? ParseNumber(string word)
    {
        try
        {
            return NumberParser.Parse(word);
        }
        catch (SchemeException tooLarge) when (tooLarge is not SandboxException)
        {
            throw Error(start, $"cannot read {Shorten(word)}: {tooLarge.Reason}");
        }
    }

    private Token ReadLabel()
    {
        var digits = ReadWhile(next => next is >= '0' and <= '9');
        var mark = port.Read();
        return mark is '=' or '#' && long.TryParse(digits, CultureInfo.InvariantCulture, out var label)
            ? Make(mark == '=' ? TokenKind.Label : TokenKind.LabelReference, Value.From(label))
            : throw Error(start, "a datum label is written #1= or #1#");
    }

    private void ReadDirective()
    {
        if (start.Line == 1 && port.Peek() is '/' or ' ')
        {
            SkipLine();
            return;
        }

        var word = ReadWord('!');
        port.FoldsCase = word.ToLowerInvariant() switch
        {
            "!fold-case" => true,
            "!no-fold-case" => false,
            _ => throw Error(start, $"unknown directive #{Shorten(word)}"),
        };
    }

    private Rune ReadCharacter()
    {
        var first = port.Read();
        if (first < 0)
            throw Error(start, "the input ends after #\\");
        if (Notation.IsDelimiter(port.Peek()) || Notation.IsDelimiter(first))
            return new Rune(first);

        var name = Folded(ReadWord(first));
        if (Array.Find(Notation.CharacterNames, known => known.Name == name) is { Name: not null } named)
            return new Rune(named.Character);
        return (name is ['x' or 'X', .. var digits] ? ParseCodePoint(digits) : null)
            ?? throw Error(start, $"unknown character #\\{Shorten(name)}");
    }

    private string ReadQuoted(char quote)
    {
        text.Clear();
        while (true)
        {
            var at = port.Position;
            var next = port.Read();
            if (next == quote)
                return text.ToString();
            if (next < 0)
                throw Error(start, $"this {quote} is never closed");
            if (next != '\\')
                text.Append(new Rune(next));
            else if (ReadEscape(at) is { } escaped)
                text.Append(escaped);
        }
    }

    /// <summary>Null for a backslash that joins two lines.</summary>
    private Rune? ReadEscape(Position at)
    {
        if (port.Peek() is ' ' or '\t' or '\r' or '\n')
        {
            SkipBlanks();
            if (!(Accept('\r') | Accept('\n')))
                throw Error(at, "only a line end may follow a backslash and blanks");
            SkipBlanks();
            return null;
        }

        var letter = port.Read();
        if (letter is '"' or '\\' or '|')
            return new Rune(letter);
        if (letter is > 0 and < 128 && Notation.EscapeLetters.IndexOf((char)letter) is >= 0 and var index)
            return new Rune(Notation.Escaped[index]);
        if (letter is not ('x' or 'X'))
            throw Error(at, $"unknown escape \\{(letter < 0 ? "" : new Rune(letter))}; a backslash is written \\\\");

        var digits = "";
        while (digits.Length < 16 && port.Peek() is > 0 and < 128 and var digit && char.IsAsciiHexDigit((char)digit))
            digits += (char)port.Read();
        return (Accept(';') ? ParseCodePoint(digits) : null)
            ?? throw Error(at, "a \\x escape is a code point in hex, then ;");
    }

    private static Rune? ParseCodePoint(string hex) =>
        uint.TryParse(hex, NumberStyles.AllowHexSpecifier, null, out var code) && Rune.IsValid(code)
            ? new Rune(code)
            : null;

    private static string Shorten(string word) => word.Length <= 40 ? word : $"{word[..40]}...";

    private string Folded(string word) => port.FoldsCase ? Casing.Fold(word) : word;

    private string ReadWord(int first) => ReadWhile(static next => !Notation.IsDelimiter(next), new Rune(first));

    private string ReadWhile(Func<int, bool> belongs, Rune? first = null)
    {
        text.Clear();
        if (first is not null)
            text.Append(first.Value);
        while (belongs(port.Peek()))
            text.Append(new Rune(port.Read()));
        return text.ToString();
    }

    private void SkipBlockComment()
    {
        for (var depth = 1; depth > 0;)
        {
            depth += port.Read() switch
            {
                -1 => throw Error(start, "this #| is never closed"),
                '|' when Accept('#') => -1,
                '#' when Accept('|') => 1,
                _ => 0,
            };
        }
    }

    private void SkipLine()
    {
        while (port.Peek() is not (-1 or '\n' or '\r'))
            port.Read();
    }

    private void SkipBlanks()
    {
        while (port.Peek() is ' ' or '\t')
            port.Read();
    }

    private bool Accept(char expected) => port.Peek() == expected && port.Read() == expected;
}
