using Hato.Configuration;

namespace Hato.Filtering.Sieve;

internal enum Operand
{
    Number,
    String,
    Strings,
}

/// <summary>A tagged argument. Of those that share a group, only one may be given.</summary>
internal sealed record TagUsage(string Name, string? Extension = null, Operand? Takes = null, string? Group = null);

/// <summary>What a command or test takes.</summary>
/// <param name="Extension">What it belongs to, if not to the base language.</param>
/// <param name="Operands">What follows the tags.</param>
/// <param name="Tags">The tags, which may come in any order.</param>
internal sealed record Usage(string? Extension, Operand[] Operands, params TagUsage[] Tags)
{
    /// <summary>Whether the first operand may be left out.</summary>
    public bool FirstIsOptional { get; init; }

    public bool LastIsOptional { get; init; }

    /// <summary>Finds a form's usage, and checks its arguments against that.</summary>
    public static BoundForm Bind(SieveForm form, Dictionary<string, Usage> usages, string kind, Extensions extensions)
    {
        var name = form.Name;
        if (!usages.TryGetValue(name.Text, out var usage))
            throw name.Error($"there is no {kind} {name}; {Spelling.Suggest(name.Text, usages.Keys, "there are")}");
        extensions.Demand(usage.Extension, name);
        var rest = new Queue<SieveArgument>(form.Arguments);
        var tags = usage.ReadTags(name, rest, extensions);
        var expected = rest.Count >= usage.Operands.Length ? usage.Operands
            : usage.Operands[(usage.FirstIsOptional ? 1 : 0)..^(usage.LastIsOptional ? 1 : 0)];
        SieveArgument[] operands = [.. expected.Select(operand => Take(rest, operand, name))];
        return !rest.TryPeek(out var extra) ? new BoundForm(name, tags, operands) : throw extra.Start.Error(
            extra.Start.Kind == TokenKind.Tag
                ? $"{extra.Start.Text} must come before {name.Text}'s other arguments"
                : $"{name.Text} takes no more arguments; several strings go in brackets, as in [\"a\", \"b\"]");
    }

    private static SieveArgument Take(Queue<SieveArgument> rest, Operand operand, Token owner)
    {
        var argument = rest.TryDequeue(out var next) ? next : null;
        var (fits, wanted) = operand switch
        {
            Operand.Number => (argument?.Start.Kind == TokenKind.Number, "a number"),
            Operand.String => (argument?.Start.Kind == TokenKind.String, "a string"),
            _ => (argument?.Strings is not null, "a string or a list of strings"),
        };
        return argument is null ? throw owner.Error($"{owner.Text} lacks an argument: {wanted}")
            : fits ? argument
            : throw argument.Start.Error($"{owner.Text} takes {wanted} here, not {argument.Start}");
    }

    private Dictionary<string, BoundTag> ReadTags(Token owner, Queue<SieveArgument> rest, Extensions extensions)
    {
        var given = new Dictionary<string, BoundTag>();
        while (rest.TryPeek(out var next) && next.Start is { Kind: TokenKind.Tag } word)
        {
            rest.Dequeue();
            var tag = Array.Find(Tags, each => each.Name == word.Text) ?? throw word.Error(
                $"{owner.Text} takes no {word.Text}"
                + (Tags is []
                    ? ""
                    : $"; {Spelling.Suggest(word.Text, [.. Tags.Select(each => each.Name)], "it takes")}"));
            extensions.Demand(tag.Extension, word);
            var bound = new BoundTag(word, tag.Takes is { } operand ? Take(rest, operand, word) : null);
            if (!given.TryAdd(tag.Group ?? tag.Name, bound))
                throw word.Error($"{word.Text} cannot go with {given[tag.Group ?? tag.Name].Word.Text}");
        }

        return given;
    }
}

internal sealed record BoundTag(Token Word, SieveArgument? Value)
{
    /// <summary>Without its colon.</summary>
    public string Name => Word.Text[1..];
}

/// <summary>A command or test whose arguments are as its usage says.</summary>
internal sealed record BoundForm(Token Name, Dictionary<string, BoundTag> Tags, SieveArgument[] Operands)
{
    /// <summary>The tag of a name or group, if it was given.</summary>
    public BoundTag? this[string key] => Tags.GetValueOrDefault(key);
}
