using Hato.Scheme;
using Hato.Scheme.Data;
using Hato.Scheme.Numbers;
using Hato.Scheme.Primitives;
using Hato.Scheme.Sandbox;
using Hato.Scheme.Text;

namespace Hato.Filtering.Language;

/// <summary>
/// An argument that stands for any number of strings: a string, a whole number, <c>#f</c> for none, or a list of those.
/// Going through it allocates nothing, since every rule does so for every message.
/// </summary>
internal struct Texts(Value argument)
{
    private Value rest = argument.Object is not Pair || Lists.IsList(argument)
        ? argument
        : throw Errors.WrongType("a list", argument);

    public string Current { get; private set; } = "";

    public static List<string> From(params ReadOnlySpan<Value> arguments)
    {
        var texts = new List<string>();
        foreach (var argument in arguments)
        {
            foreach (var text in new Texts(argument))
                texts.Add(text);
        }

        return texts;
    }

    /// <summary>A string or a number as text. A missing header's <c>#f</c> is the empty one.</summary>
    public static string One(Value value) => value.IsFalse ? ""
        : Tower.IsNumber(value) ? Printer.ToText(value, PrintStyle.Display)
        : Argument.Text(value);

    /// <summary>A list of strings that cannot be changed, and so need no converting when they are searched.</summary>
    public static Value ToList(IEnumerable<string> texts) => Lists.Of(ToConstants([.. texts]).AsSpan());

    public static Value[] ToConstants(string[] texts) =>
        Array.ConvertAll(texts, text => (Value)SchemeString.Constant(text));

    /// <summary>A symbol that must be one of a few.</summary>
    public static string Choice(Value symbol, params ReadOnlySpan<string> choices) =>
        symbol.Object is Symbol { Text: var text } && choices.Contains(text)
            ? text
            : throw Errors.WrongType($"one of '{string.Join(" '", choices)}", symbol);

    public readonly Texts GetEnumerator() => this;

    public bool MoveNext()
    {
        while (!rest.IsNull)
        {
            Budget.Tick();
            (var item, rest) = rest.Object is Pair pair ? (pair.Car, pair.Cdr) : (rest, Value.Null);
            if (item.IsFalse)
                continue;
            Current = item.IsFixnum ? $"{item.Bits}" : Argument.Text(item);
            return true;
        }

        return false;
    }
}
