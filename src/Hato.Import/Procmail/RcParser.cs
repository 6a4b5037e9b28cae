using System.Text.RegularExpressions;
using Hato.Import.Reading;

namespace Hato.Import.Procmail;

internal abstract record Statement(Place Place, string[] Comments);

/// <summary>Comments that nothing follows.</summary>
internal sealed record Remarks(Place Place, string[] Comments) : Statement(Place, Comments);

/// <summary>With no value, it unsets the variable.</summary>
internal sealed record Assignment(Place Place, string[] Comments, string Name, Piece[]? Value)
    : Statement(Place, Comments);

internal sealed record Condition(Place Place, string Text);

internal sealed record Recipe(Place Place, string[] Comments, string Flags, Condition[] Conditions, RecipeAction Action)
    : Statement(Place, Comments)
{
    /// <summary>Whether it depends on what became of the recipes before it.</summary>
    public bool IsChained => Flags.AsSpan().ContainsAny("AaEe");

    public bool Has(char flag) => Flags.Contains(flag);
}

internal abstract record RecipeAction(Place Place)
{
    public sealed record Block(Place Place, List<Statement> Statements) : RecipeAction(Place);

    public sealed record Folders(Place Place, List<Piece[]> Words) : RecipeAction(Place);

    public sealed record Forward(Place Place, List<Piece[]> Words) : RecipeAction(Place);

    /// <summary>With a variable, that gets what the command prints.</summary>
    public sealed record Pipe(Place Place, string Command, string? Variable) : RecipeAction(Place);
}

/// <summary>Reads procmailrc(5). What procmail would pass over with a complaint is passed over with a notice.</summary>
internal sealed partial class RcParser(OldFile file, Report report)
{
    private readonly string text = file.Text;
    private readonly List<string> comments = [];
    private int position;
    private int line = 1;

    private char Next => position < text.Length ? text[position] : '\0';

    public List<Statement> Parse() => ReadBlock(opening: null, depth: 0);

    private void MoveTo(int later)
    {
        line += text.AsSpan(position, later - position).Count('\n');
        position = later;
    }

    private Match Take(Regex pattern)
    {
        var match = pattern.Match(text, position);
        MoveTo(position + match.Length);
        return match;
    }

    private void SkipBlanksAndComments()
    {
        for (Take(Blanks()); Next == '#'; Take(Blanks()))
            comments.Add(Take(RestOfLine()).Value.TrimStart('#').Trim());
    }

    private string[] ClaimComments()
    {
        string[] claimed = [.. comments];
        comments.Clear();
        return claimed;
    }

    private void TakeFinalComment()
    {
        if (Take(FinalComment()) is { Success: true } comment)
            comments.Add(comment.Value.Trim().TrimStart('#').Trim());
    }

    private List<Statement> ReadBlock(Place? opening, int depth)
    {
        if (depth > ImportLimits.Depth)
            throw opening!.Error($"blocks may be {ImportLimits.Depth} deep at most");

        List<Statement> statements = [];
        for (SkipBlanksAndComments(); Next != '\0' && (Next != '}' || opening is null); SkipBlanksAndComments())
        {
            var place = file.At(line);
            Statement? statement = Next == ':' ? ReadRecipe(place, depth) : ReadAssignment(place);
            if (statement is not null)
                statements.Add(statement);
        }

        if (opening is not null && Next == '\0')
            report.Note(opening, "this block is never closed, so it holds the rest of the file");
        MoveTo(Math.Min(position + 1, text.Length));
        return comments is [] ? statements : [.. statements, new Remarks(file.At(line), ClaimComments())];
    }

    private Assignment? ReadAssignment(Place place)
    {
        if (Take(Name()) is not { Success: true, Groups: var groups })
        {
            var stray = Next == '}' ? Take(Brace()) : Take(RestOfLine());
            comments.AddRange(report.Keep(
                place, "procmail skips this, since it is no recipe or assignment", changesMail: false, stray.Value));
            return null;
        }

        var value = !groups["sign"].Success ? null : Next == '#' ? []
            : ReadShellText(place, reader => reader.ReadWord());
        TakeFinalComment();
        return new(place with { LastLine = line }, ClaimComments(), groups["name"].Value, value);
    }

    private T ReadShellText<T>(Place place, Func<ShellText, T> read)
    {
        var reader = new ShellText(text, place, position);
        var result = read(reader);
        MoveTo(reader.HasOpenQuote ? throw place.Error("a quote is not closed") : reader.Position);
        return result;
    }

    private Recipe? ReadRecipe(Place place, int depth)
    {
        var start = Take(RecipeStart()).Groups;
        var flags = string.Concat(start["flags"].Value.Where(flag => flag is not (' ' or '\t')));
        if (flags.Any(flag => !"HBDAaEehbfcwWir".Contains(flag)))
            report.Note(place, "procmail skips the flags here that it does not know");
        TakeFinalComment();

        // Long ago the number told how many lines of conditions follow, and those had no star.
        var counted = int.TryParse(start["count"].Value, out var count) ? count : flags.AsSpan().ContainsAny("AaEe") ? 0
            : 1;
        List<Condition> conditions = [];
        for (SkipBlanksAndComments(); Next == '*'
            || (Next != '\0' && conditions.Count < counted); SkipBlanksAndComments())
        {
            var (first, hasStar) = (line, Next == '*');
            var written = Take(LogicalLine()).Value[(hasStar ? 1 : 0)..].Trim(' ', '\t');
            conditions.Add(new Condition(file.At(first, line), written));
            counted = hasStar ? 0 : counted;
        }

        if (Next == '\0')
        {
            comments.AddRange(
                report.Keep(place with { LastLine = line }, "this recipe has no action", changesMail: false));
            return null;
        }

        var before = ClaimComments();
        var action = ReadAction(file.At(line), depth);
        TakeFinalComment();
        return new(place with { LastLine = line }, [.. before, .. ClaimComments()], flags, [.. conditions], action);
    }

    private RecipeAction ReadAction(Place place, int depth)
    {
        if (Take(BlockStart()).Success)
            return new RecipeAction.Block(place, ReadBlock(place, depth + 1));

        if (Take(PipeStart()) is { Success: true, Groups: var groups })
        {
            var command = Continuation().Replace(Take(LogicalLine()).Value, each => each.Value.Length > 2 ? "\n" : "");
            var reader = new ShellText(command, place);
            reader.ReadWords();
            if (command[reader.Position..] is ['#', .. var comment])
            {
                comments.Add(comment.Trim());
                command = command[..reader.Position];
            }

            return new RecipeAction.Pipe(
                place with { LastLine = line }, command.Trim(), groups["name"].Success ? groups["name"].Value : null);
        }

        var forwards = Next == '!';
        MoveTo(position + (forwards ? 1 : 0));
        var words = ReadShellText(place, reader => reader.ReadWords());
        place = place with { LastLine = line };
        return forwards ? new RecipeAction.Forward(place, words) : new RecipeAction.Folders(place, words);
    }

    [GeneratedRegex(@"\G\s*")]
    private static partial Regex Blanks();

    [GeneratedRegex(@"\G.*")]
    private static partial Regex RestOfLine();

    [GeneratedRegex(@"\G\}")]
    private static partial Regex Brace();

    [GeneratedRegex(@"\G[ \t]*#.*")]
    private static partial Regex FinalComment();

    [GeneratedRegex(@"\G(?>[^\\\n]+|\\[\s\S]?)*")]
    private static partial Regex LogicalLine();

    [GeneratedRegex(@"\\\n(?:\\\n)?")]
    private static partial Regex Continuation();

    [GeneratedRegex(@"\G(?<name>(?>[A-Za-z_][A-Za-z0-9_]*))(?:[ \t]*(?<sign>=)[ \t]*|(?=\s|\z))")]
    private static partial Regex Name();

    [GeneratedRegex(@"\G:[ \t]*(?<count>[0-9]*)(?<flags>[^:#\n]*)(?::[^#\n]*)?")]
    private static partial Regex RecipeStart();

    [GeneratedRegex(@"\G\{(?=\s|\z)")]
    private static partial Regex BlockStart();

    [GeneratedRegex(@"\G(?:(?<name>[A-Za-z_][A-Za-z0-9_]*)[ \t]*=[ \t]*)?\|")]
    private static partial Regex PipeStart();
}
