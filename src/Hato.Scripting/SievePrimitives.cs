using Hato.Filtering.Language;
using Hato.Filtering.Sieve;
using Hato.Filtering.Verdicts;
using Hato.Mail.Headers;
using Hato.Scheme;
using Hato.Scheme.Data;
using Hato.Scheme.Execution;
using Hato.Scheme.Primitives;
using Hato.Scheme.Sandbox;
using Hato.Scheme.Text;
using Token = Hato.Filtering.Sieve.Token;
using TokenKind = Hato.Filtering.Sieve.TokenKind;

namespace Hato.Scripting;

/// <summary>
/// <c>(hato rfc3028)</c>. In a tree, a command or test is a list: its name, its arguments, its tests, and its block as
/// <c>(begin command ...)</c>.
/// </summary>
[PrimitiveGroup("mail/sieve")]
internal static class SievePrimitives
{
    private static readonly SourceLocation Nowhere = new(new SourceFile("tree", ""), 1, 1);

    [Primitive("rfc3028-sieve-read")]
    public static Value Read(Machine machine, Value? source = null)
    {
        var text = Charsets.Guess(RawText.BytesOf(RawText.OrCurrentInput(machine, source)).Span, null);
        try
        {
            // Checked now, while a mistake still has its line.
            var commands = SieveParser.Parse(new SourceFile("script", text.TrimStart('\uFEFF').Replace("\r\n", "\n")));
            _ = new SieveScript(commands);
            return Lists.Of(commands.Select(ToDatum));
        }
        catch (SchemeException mistake) when (mistake is not SandboxException)
        {
            throw Errors.At(null, ErrorKind.Read, mistake.Message);
        }
    }

    [Primitive("rfc3028-sieve->scheme")]
    public static Value Translate(Value tree)
    {
        try
        {
            var code = new SieveScript([.. Lists.ToArray(tree).Select(command => ToForm(command, depth: 0))]).Code;
            return Lists.Of([Value.Symbol("let"), Value.Null, .. code.Select(form => form.ToDatum()), Value.False]);
        }
        catch (SchemeException mistake) when (mistake is not SandboxException && mistake.Location is not null)
        {
            throw Errors.General(mistake.Reason);
        }
    }

    private static Value ToDatum(SieveForm form) => Lists.Of(
    [
        Value.Symbol(form.Name.Text),
        .. form.Arguments.Select(ToDatum),
        .. form.Tests.Select(ToDatum),
        .. form.Block is { } block ? [Value.Cons(Value.Symbol("begin"), Lists.Of(block.Select(ToDatum)))] : (Value[])[],
    ]);

    private static Value ToDatum(SieveArgument argument) => argument.Start.Kind switch
    {
        TokenKind.Tag => Value.Symbol(argument.Start.Text),
        TokenKind.Number => argument.Start.Number,
        TokenKind.String => argument.Start.Text,
        _ => Lists.OfStrings(argument.Strings!.Select(each => each.Text)),
    };

    private static SieveForm ToForm(Value datum, int depth)
    {
        Budget.Tick(16 * Pair.Size);
        if (depth >= FilterLimits.SieveDepth)
            throw Errors.General($"blocks and tests are nested more than {FilterLimits.SieveDepth} deep");
        if (datum.AsList is not [{ AsSymbol: { } name }, .. var items])
            throw Errors.WrongType("a Sieve command or test", datum);

        var block = items is [.., { AsList: [{ AsSymbol: "begin" }, .. var commands] }] ? commands : null;
        var isTest = items[..^(block is null ? 0 : 1)].ToLookup(item => item.AsPair?.Car.AsSymbol is not null);
        return new SieveForm(
            new Token(TokenKind.Word, name, Nowhere),
            [.. isTest[false].Select(ToArgument)],
            [.. isTest[true].Select(test => ToForm(test, depth + 1))])
        {
            HasTestList = name is "allof" or "anyof",
            Block = block?.Select(command => ToForm(command, depth + 1)).ToList(),
        };
    }

    private static SieveArgument ToArgument(Value item) => item switch
    {
        { AsSymbol: [':', ..] tag } => new(new Token(TokenKind.Tag, tag, Nowhere), null),
        { AsInteger: >= 0 and var number } => new(new Token(TokenKind.Number, $"{number}", Nowhere, number), null),
        { AsString: not null } => new(ToToken(item), [ToToken(item)]),
        { AsList: [_, ..] strings } => new(new Token(TokenKind.Mark, "[", Nowhere), Array.ConvertAll(strings, ToToken)),
        _ => throw Errors.WrongType("a Sieve tag, number, string or list of strings", item),
    };

    private static Token ToToken(Value text) => new(TokenKind.String, Argument.Text(text), Nowhere);
}
