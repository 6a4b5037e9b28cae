using Hato.Filtering.Verdicts;
using Hato.Scheme.Text;

namespace Hato.Filtering.Sieve;

/// <summary>A tag, a number, a string, or strings in brackets, which <paramref name="Start"/> then opens.</summary>
internal sealed record SieveArgument(Token Start, IReadOnlyList<Token>? Strings);

/// <summary>A command or a test: the two have one shape.</summary>
internal sealed record SieveForm(Token Name, IReadOnlyList<SieveArgument> Arguments, IReadOnlyList<SieveForm> Tests)
{
    public bool HasTestList { get; init; }

    public IReadOnlyList<SieveForm>? Block { get; init; }

    public IReadOnlyList<string> Comments { get; init; } = [];
}

/// <summary>The grammar of RFC 5228 8.2, which is the same whatever the commands mean.</summary>
internal sealed class SieveParser
{
    private readonly SieveLexer lexer;
    private Token next;

    private SieveParser(SourceFile source) => next = (lexer = new SieveLexer(source)).Next();

    public static List<SieveForm> Parse(SourceFile source)
    {
        var parser = new SieveParser(source);
        if (source.Text.Length > FilterLimits.SieveLength)
            throw parser.next.Error($"a Sieve script may have {FilterLimits.SieveLength:N0} characters at most");
        var commands = parser.ReadCommands(depth: 0);
        return parser.next.Kind == TokenKind.End ? commands : throw parser.Unexpected("a command");
    }

    private Token Advance()
    {
        (var passed, next) = (next, lexer.Next());
        return passed;
    }

    private bool TrySkip(char mark) => next.Is(mark) && Advance() is not null;

    private Scheme.SchemeException Unexpected(string expected) => next.Error($"expected {expected}, not {next}");

    private List<SieveForm> ReadCommands(int depth)
    {
        var commands = new List<SieveForm>();
        while (next.Kind == TokenKind.Word)
        {
            var comments = lexer.TakeComments();
            var command = ReadForm(depth) with { Comments = comments };
            commands.Add(TrySkip(';') ? command : command with { Block = ReadBlock(command.Name, depth) });
        }

        return commands;
    }

    private List<SieveForm> ReadBlock(Token owner, int depth)
    {
        var opening = next;
        if (!TrySkip('{'))
            throw Unexpected(owner.Text is "if" or "elsif" or "else" ? "\"{\"" : $"\";\" to end {owner.Text}");
        var block = ReadCommands(depth + 1);
        return TrySkip('}') ? block
            : throw (next.Kind == TokenKind.End ? opening.Error("this { has no } to end it") : Unexpected("a command"));
    }

    private SieveForm ReadForm(int depth)
    {
        if (depth >= FilterLimits.SieveDepth)
            throw next.Error($"blocks and tests are nested more than {FilterLimits.SieveDepth} deep");
        var name = next.Kind == TokenKind.Word ? Advance() : throw Unexpected("a test");
        var arguments = new List<SieveArgument>();
        while (next.Kind is TokenKind.Tag or TokenKind.Number or TokenKind.String || next.Is('['))
        {
            var start = Advance();
            arguments.Add(new(
                start, start.Is('[') ? ReadList(']', ReadString) : start.Kind == TokenKind.String ? [start] : null));
        }

        return TrySkip('(') ? new(name, arguments, ReadList(')', () => ReadForm(depth + 1))) { HasTestList = true }
            : new(name, arguments, next.Kind == TokenKind.Word ? [ReadForm(depth + 1)] : []);
    }

    private Token ReadString() => next.Kind == TokenKind.String ? Advance() : throw Unexpected("a string");

    private List<T> ReadList<T>(char closing, Func<T> readItem)
    {
        List<T> items = [readItem()];
        while (TrySkip(','))
            items.Add(readItem());
        return TrySkip(closing) ? items : throw Unexpected($"\",\" or \"{closing}\"");
    }
}
