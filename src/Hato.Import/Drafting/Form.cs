using System.Globalization;
using Hato.Configuration.Editing;

namespace Hato.Import.Drafting;

/// <summary>
/// A piece of a config or filter that is yet to be laid out: an atom, a list, or nothing but comments.
/// </summary>
internal sealed record Form
{
    private Form(string? atom, Form[]? items)
    {
        (Atom, Items) = (atom, items);
        Width = atom?.Length ?? items?.Sum(item => item.Width + 1) + 1 ?? 0;
    }

    public static Form True { get; } = Word("#t");

    public static Form False { get; } = Word("#f");

    public string? Atom { get; }

    public Form[]? Items { get; }

    /// <summary>On one line.</summary>
    public long Width { get; }

    /// <summary>The lines that go before it.</summary>
    public string[] Comments { get; init; } = [];

    /// <summary>Whether its items have a line each, however short they are.</summary>
    public bool IsBlock { get; init; }

    public string? Head => Items is [var first, ..] ? first.Atom : null;

    public bool IsComment => Atom is null && Items is null;

    /// <summary>A string stands for a string literal.</summary>
    public static implicit operator Form(string text) =>
        Word($"\"{string.Join(@"\n", text.Split('\n').Select(line => ConfigText.Quote(line)[1..^1]))}\"");

    public static implicit operator Form(long number) => Word(number.ToString(CultureInfo.InvariantCulture));

    public static Form Word(string atom) => new(atom, null);

    public static Form List(params IEnumerable<Form> items) => new(null, [.. items]);

    public static Form Call(string head, params IEnumerable<Form> arguments) => List([Word(head), .. arguments]);

    public static Form Comment(IEnumerable<string> lines) => new(null, null) { Comments = [.. lines] };

    public static Form Not(Form test) =>
        test == True ? False : test == False ? True : test is { Head: "not", Items: [_, var inner] } ? inner
            : Call("not", test);

    public static Form And(IEnumerable<Form> tests) =>
        tests.Where(test => test != True)
            .SelectMany(test => test is { Head: "and", Comments: [] } ? test.Items![1..] : [test]).ToList() switch
        {
            [] => True,
            [var only] => only,
            var several => Call("and", several),
        };

    public static Form Sequence(IReadOnlyList<Form> forms) => forms is [var only] ? only : Call("begin", forms);

    /// <summary>With some more comments before its own.</summary>
    public Form After(IEnumerable<string> comments) => this with { Comments = [.. comments, .. Comments] };

    /// <summary>Itself and all that is inside it.</summary>
    public IEnumerable<Form> Walk()
    {
        var pending = new Stack<Form>([this]);
        while (pending.TryPop(out var form))
        {
            yield return form;
            Array.ForEach(form.Items ?? [], pending.Push);
        }
    }

    /// <summary>On one line, without comments.</summary>
    public override string ToString() => Atom ?? (Items is null ? "" : $"({string.Join(' ', Items.AsEnumerable())})");
}
