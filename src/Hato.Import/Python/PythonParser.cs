using System.Text.RegularExpressions;
using Hato.Import.Reading;
using static Hato.Import.Python.Expression;

namespace Hato.Import.Python;

internal sealed partial class PythonParser
{
    // Each operator nests what came before it.
    private const int MostOperators = 400;

    private readonly string[] tokens;
    private int position;
    private int depth;
    private int operators;

    private PythonParser(string text) =>
        tokens = [.. Token().Matches(text).Select(match => match.Value).Where(token => token is not ['#' or '\\', ..]),
            ""];

    private string Next => tokens[position];

    /// <exception cref="UnreadablePythonException">It is no expression, or one of another kind.</exception>
    public static Expression Parse(string text)
    {
        var parser = new PythonParser(text);
        var first = parser.ReadExpression();
        var whole = parser.Take(",") ? new Sequence([first, .. parser.ReadItems("")]) : first;
        return parser.Next == "" ? whole : throw new UnreadablePythonException();
    }

    private static bool IsString(string token) =>
        token is [_, .., '"' or '\''] && token.IndexOf(token[^1]) < Math.Min(3, token.Length - 1);

    private static string Unquote(string token)
    {
        var opening = token.IndexOfAny(['"', '\'']);
        var (prefix, text) = (token[..opening].ToLowerInvariant(), token[(opening + 1)..^1]);
        return prefix.Contains('r') ? text : Escape().Replace(text, escape => escape.Value[1..] switch
        {
            "n" => "\n",
            "t" => "\t",
            "\n" => "",
            "\\" or "'" or "\"" => escape.Value[1..],
            ['x' or 'u', _, ..] code => $"{(char)Convert.ToInt32(code[1..], 16)}",
            _ => escape.Value,
        });
    }

    private bool Take(string token)
    {
        var isThere = Next == token;
        position += isThere && token != "" ? 1 : 0;
        return isThere;
    }

    private void Expect(string token)
    {
        if (!Take(token))
            throw new UnreadablePythonException();
    }

    private string ReadName() => Next is [var first, ..] && (char.IsLetter(first) || first == '_') && !IsString(Next)
        ? tokens[position++]
        : throw new UnreadablePythonException();

    private Call Apply(string function, params Expression[] arguments) =>
        ++operators <= MostOperators ? new(function, arguments) : throw new UnreadablePythonException();

    private Expression ReadExpression()
    {
        if (++depth > ImportLimits.Depth)
            throw new UnreadablePythonException();

        var expression = Take("lambda") ? ReadLambda() : ReadJoined("or");
        if (Take("if"))
        {
            var test = ReadJoined("or");
            Expect("else");
            expression = Apply("if", test, expression, ReadExpression());
        }

        depth--;
        return expression;
    }

    private Lambda ReadLambda()
    {
        var isWrapped = Take("(");
        var parameter = ReadName();
        if (isWrapped)
            Expect(")");
        Expect(":");
        return new(parameter, ReadExpression());
    }

    private Expression ReadJoined(string word)
    {
        var left = ReadOperand();
        while (Take(word))
            left = Apply(word, left, ReadOperand());
        return left;

        Expression ReadOperand() =>
            word switch { "or" => ReadJoined("and"), "and" => ReadComparison(), _ => ReadPostfix() };
    }

    private Expression ReadComparison()
    {
        var isNegated = false;
        while (Take("not"))
            isNegated = !isNegated;

        var left = ReadJoined("+");
        var isOpposite = Take("not") || Next == "!=";
        if (Next is "in" or "==" or "!=" or "is" or "<" or ">" or "<=" or ">=")
        {
            var sign = tokens[position++];
            isOpposite |= sign == "is" && Take("not");
            left = Apply(sign is "!=" or "is" ? "==" : sign, left, ReadJoined("+"));
        }

        return isNegated != isOpposite ? Apply("not", left) : left;
    }

    private Expression ReadPostfix()
    {
        var value = ReadAtom();
        while (true)
        {
            if (Take("."))
            {
                var member = ReadName();
                value = value is Name { Text: "re" or "os" or "os.path" or "os.environ" } module
                    ? new Name($"{module.Text}.{member}")
                    : Take("(") ? Apply($".{member}", [value, .. ReadItems(")")])
                    : throw new UnreadablePythonException();
            }
            else if (value is Name function && Take("("))
            {
                value = Apply(function.Text, ReadItems(")"));
            }
            else if (Take("["))
            {
                var start = Next == ":" ? new Constant(null) : ReadExpression();
                value = Take(":") ? Apply("[:]", value, start, Next == "]" ? new Constant(null) : ReadExpression())
                    : Apply("[]", value, start);
                Expect("]");
            }
            else
            {
                return value;
            }
        }
    }

    private Expression ReadAtom()
    {
        if (IsString(Next))
        {
            var texts = new List<string>();
            while (IsString(Next))
                texts.Add(Unquote(tokens[position++]));
            return new Constant(string.Concat(texts));
        }

        if (int.TryParse(Next, out var number) && Take(Next))
            return new Constant((long)number);
        if (Take("("))
        {
            var items = ReadItems(")");
            return items is [var only] && tokens[position - 2] != "," ? only : new Sequence(items);
        }

        if (Take("["))
        {
            var items = ReadItems("]");
            return items is [Comprehension only] ? only : new Sequence(items);
        }

        return Take("{") ? ReadBraces() : ReadName() switch
        {
            "True" => new Constant(true),
            "False" => new Constant(false),
            "None" => new Constant(null),
            var name => new Name(name),
        };
    }

    private Expression[] ReadItems(string closer)
    {
        List<Expression> items = [];
        while (!Take(closer))
        {
            // A keyword argument is a call of its name and the sign.
            var keyword = Next != "" && tokens[position + 1] == "=" ? ReadName() + tokens[position++] : null;
            var item = keyword is null ? ReadExpression() : Apply(keyword, ReadExpression());
            if (Take("for"))
            {
                var variable = ReadName();
                Expect("in");
                item = new Comprehension(item, variable, ReadJoined("or"));
            }

            items.Add(item);
            if (Next != closer)
                Expect(",");
        }

        return [.. items];
    }

    private Expression ReadBraces()
    {
        List<Expression> keys = [], values = [];
        while (!Take("}"))
        {
            keys.Add(ReadExpression());
            if (Take(":"))
                values.Add(ReadExpression());
            if (Next != "}")
                Expect(",");
        }

        return keys.Count == values.Count ? new Table([.. keys], [.. values])
            : values is [] ? new Sequence([.. keys])
            : throw new UnreadablePythonException();
    }

    [GeneratedRegex(
        """[rRuUbB]{0,2}(?:"(?:[^"\\]|\\[\s\S])*"|'(?:[^'\\]|\\[\s\S])*')"""
        + """|#.*|-?[0-9]+|\w+|[=!<>]=|["'][\s\S]*|\S""")]
    private static partial Regex Token();

    [GeneratedRegex(@"\\(?:x[0-9A-Fa-f]{2}|u[0-9A-Fa-f]{4}|[\s\S])")]
    private static partial Regex Escape();
}
