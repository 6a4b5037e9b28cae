using Hato.Scheme.Data;
using Hato.Scheme.Ports;
using Hato.Scheme.Text;

namespace Hato.Configuration.Editing;

/// <summary>
/// Where a datum stands in the text of a config file: from its first character to just past its last.
/// </summary>
internal sealed record ConfigSpan(int Start, int End)
{
    /// <summary>A string's or a symbol's text.</summary>
    public string? Word { get; init; }

    /// <summary>Null unless it is a list.</summary>
    public ConfigSpan[]? Items { get; init; }

    /// <summary>Where the parenthesis is that follows a list's last item.</summary>
    public int Close { get; init; }

    /// <summary>Whether its last item follows a dot, so that none can be added.</summary>
    public bool IsDotted { get; init; }

    /// <summary>The first word of an entry.</summary>
    public string? Key => Items is [var first, ..] ? first.Word : null;

    /// <summary>The data in a text, which has its line ends and marks as they were saved.</summary>
    public static ConfigSpan[] Find(string text, string path) => new Scanner(text, path).ReadAll();

    private sealed class Scanner
    {
        private const int MostDepth = 200;

        private readonly List<int> lineStarts = [0];
        private readonly TextInputPort port;
        private readonly Lexer lexer;
        private Token token;

        public Scanner(string text, string path)
        {
            // One column for each char, and LF alone for a line end, so that a position gives an offset.
            var plain = string.Concat(text.Select((each, at) => each switch
            {
                '\r' => text.ElementAtOrDefault(at + 1) == '\n' ? ' ' : '\n',
                '\uFEFF' or '\x1A' => ' ',
                _ => char.IsSurrogate(each) ? '_' : each,
            }));
            lineStarts.AddRange(plain.Index().Where(each => each.Item == '\n').Select(each => each.Index + 1));
            port = new TextInputPort(plain);
            lexer = new Lexer(port, new SourceMap(new SourceFile(path, plain)));
        }

        private int Here => OffsetOf(port.Position);

        public ConfigSpan[] ReadAll()
        {
            var forms = new List<ConfigSpan>();
            while (Advance(depth: 0) != TokenKind.End)
                forms.Add(Read(depth: 0));
            return [.. forms];
        }

        private int OffsetOf(Position position) => lineStarts[position.Line - 1] + position.Column - 1;

        private TokenKind Advance(int depth)
        {
            while ((token = lexer.Next()).Kind == TokenKind.DatumComment)
                ReadNext(depth + 1);
            return token.Kind;
        }

        private ConfigSpan ReadNext(int depth)
        {
            if (depth > MostDepth)
                throw TooDeep();
            Advance(depth);
            return Read(depth);
        }

        private ConfigSpan Read(int depth)
        {
            var start = OffsetOf(token.Start);
            return token.Kind switch
            {
                _ when depth > MostDepth => throw TooDeep(),
                TokenKind.Abbreviation or TokenKind.Label => ReadNext(depth + 1) with { Start = start },
                TokenKind.OpenList or TokenKind.OpenVector or TokenKind.OpenBytevector => ReadList(start, depth + 1),
                TokenKind.End or TokenKind.Close => throw lexer.Error(token.Start, "a parenthesis has no partner"),
                _ => new(start, Here)
                {
                    Word = (token.Value.Object as Symbol)?.Text ?? (token.Value.Object as SchemeString)?.ToString(),
                },
            };
        }

        private ConfigSpan ReadList(int start, int depth)
        {
            var items = new List<ConfigSpan>();
            ConfigSpan? tail = null;
            while (Advance(depth) != TokenKind.Close)
            {
                if (token.Kind == TokenKind.Dot)
                    tail = ReadNext(depth);
                else
                    items.Add(Read(depth));
            }

            return tail is { Items: { } rest }
                ? tail with { Start = start, End = Here, Items = [.. items, .. rest] }
                : new(start, Here)
                {
                    Items = tail is null ? [.. items] : [.. items, tail],
                    Close = Here - 1,
                    IsDotted = tail is not null,
                };
        }

        private Exception TooDeep() => lexer.Error(token.Start, $"lists may be nested {MostDepth} deep at most");
    }
}
