using System.Text;
using Hato.Scheme.Data;

namespace Hato.Filtering.Matching;

/// <summary>One state of an <see cref="Egrep"/>. With no symbols it is passed through, to one or two others.</summary>
internal sealed class EgrepState
{
    public int Number { get; init; }

    public bool[]? Symbols { get; init; }

    /// <summary>Whether it is the <c>\/</c> where the text to extract starts.</summary>
    public bool IsMark { get; init; }

    /// <summary>Null where the pattern ends.</summary>
    public EgrepState? Next { get; set; }

    public EgrepState? Other { get; set; }
}

/// <summary>
/// Reads the patterns of procmailrc(5). As in procmail, none is an error: what is left open ends with the pattern, a
/// stray parenthesis ends it, and a repetition of nothing stands for itself.
/// </summary>
internal sealed class EgrepParser(byte[] pattern, bool ignoresCase)
{
    /// <summary>The symbol for the newline that is imagined before a text, and after it.</summary>
    public const int Edge = 256;

    private const int MostDepth = 200;

    private const string Recipient = "(^((Original-)?(Resent-)?(To|Cc|Bcc)|(X-Envelope|Apparently(-Resent)?)-To):";
    private const string Sender = "(((Resent-)?(From|Sender)|X-Envelope-From):|>?From )([^>]*[^(.%@a-z0-9])?";
    private const string RestOfSender = "(([^).!:a-z0-9][-_a-z0-9]*)?[%@>\t ][^<)]*(\\(.*\\).*)?)?$([^>]|$)";

    private static readonly (string Name, string Meaning)[] Shorthands =
    [
        ("^TO_", $"{Recipient}(.*[^-a-zA-Z0-9_.])?)"),
        ("^TO", $"{Recipient}(.*[^a-zA-Z])?)"),
        ("^FROM_DAEMON",
            $"(^(Mailing-List:|Precedence:.*(junk|bulk|list)|To: Multiple recipients of |{Sender}"
            + "(Post(ma?(st(e?r)?|n)|office)|(send)?Mail(er)?|daemon|m(mdf|ajordomo)|n?uucp|LIST(SERV|proc)|NETSERV"
            + @"|o(wner|ps)|r(e(quest|sponse)|oot)|b(ounce|bs\.smtp)|echo|mirror|s(erv(ices?|er)|mtp(error)?|ystem)"
            + $"|A(dmin(istrator)?|MMGR|utoanswer)){RestOfSender}))"),
        ("^FROM_MAILER",
            $"(^{Sender}(Post(ma(st(er)?|n)|office)|(send)?Mail(er)?|daemon|mmdf|n?uucp|ops|r(esponse|oot)"
            + $@"|(bbs\.)?smtp(error)?|s(erv(ices?|er)|ystem)|A(dmin(istrator)?|MMGR)){RestOfSender})"),
    ];

    private readonly bool[]?[] literals = new bool[256][];
    private int position;

    public List<EgrepState> States { get; } = [];

    public static string ExpandShorthands(string pattern) =>
        Shorthands.Aggregate(new StringBuilder(pattern), (text, each) => text.Replace(each.Name, each.Meaning))
            .ToString();

    public EgrepState Parse() => ReadAlternatives(depth: 0).First;

    private static bool[] SetOf(Func<int, bool> has) => [.. Enumerable.Range(0, Edge + 1).Select(has)];

    private static bool IsNewline(int symbol) => symbol is '\n' or Edge;

    private int Peek(int ahead = 0) => position + ahead < pattern.Length ? pattern[position + ahead] : -1;

    private bool Take(char wanted)
    {
        var isThere = Peek() == wanted;
        position += isThere ? 1 : 0;
        return isThere;
    }

    private EgrepState Add(bool[]? symbols = null, bool isMark = false)
    {
        States.Add(new EgrepState { Number = States.Count, Symbols = symbols, IsMark = isMark });
        return States[^1];
    }

    private (EgrepState First, EgrepState Last) ReadAlternatives(int depth)
    {
        if (depth > MostDepth)
            throw Errors.General($"a pattern may have parentheses {MostDepth} deep at most");

        var (first, last) = (Add(), Add());
        for (var fork = first; ; fork = fork.Other = Add())
        {
            var end = fork;
            while (Peek() is not (-1 or '|' or ')'))
            {
                var piece = ReadPiece(depth);
                (end.Next, end) = (piece.First, piece.Last);
            }

            end.Next = last;
            if (!Take('|'))
                return (first, last);
        }
    }

    private (EgrepState First, EgrepState Last) ReadPiece(int depth)
    {
        EgrepState first, last;
        if (Take('('))
        {
            (first, last) = ReadAlternatives(depth + 1);
            Take(')');
        }
        else
        {
            first = last = ReadAtom();
        }

        if (Peek() is not ('*' or '+' or '?'))
            return (first, last);

        var (repetition, fork, after) = (pattern[position++], Add(), Add());
        (fork.Next, fork.Other, last.Next) = (first, after, repetition == '?' ? after : fork);
        return (repetition == '+' ? first : fork, after);
    }

    private EgrepState ReadAtom() => (char)pattern[position++] switch
    {
        '.' => Add(SetOf(symbol => !IsNewline(symbol))),
        '^' when Take('^') => Add(SetOf(symbol => symbol == Edge)),
        '^' or '$' => Add(SetOf(IsNewline)),
        '[' => Add(ReadClass()),
        '\\' when Take('/') => Add(isMark: true),
        '\\' when Take('<') || Take('>') =>
            Add(SetOf(symbol => symbol != '_' && !char.IsAsciiLetterOrDigit((char)symbol))),
        '\\' when Peek() >= 0 => Add(Literal(pattern[position++])),
        var plain => Add(Literal(plain)),
    };

    private bool[] Literal(int value)
    {
        if (literals[value] is { } known)
            return known;
        var set = new bool[Edge + 1];
        Include(set, value);
        set[Edge] = value == '\n';
        return literals[value] = set;
    }

    private bool[] ReadClass()
    {
        var (isNegated, set) = (Take('^'), new bool[Edge + 1]);
        for (var isFirst = true; Peek() >= 0 && (isFirst || !Take(']')); isFirst = false)
        {
            int low = pattern[position++], high = low;
            if (Peek() == '-' && Peek(1) is not (-1 or ']'))
                (high, position) = (Peek(1), position + 2);
            Include(set, low);
            for (var value = low + 1; value <= high; value++)
                Include(set, value);
        }

        return isNegated ? SetOf(symbol => !set[symbol] && !IsNewline(symbol)) : set;
    }

    private void Include(bool[] set, int value)
    {
        set[value] = true;
        if (ignoresCase && char.IsAsciiLetter((char)value))
            set[value ^ 0x20] = true;
    }
}
