using Hato.Scheme.Sandbox;

namespace Hato.Scheme.Text;

internal enum PrintStyle
{
    /// <summary>For people: strings and characters as they are. Cycles are labelled.</summary>
    Display,

    /// <summary>For <c>read</c>. Cycles are labelled.</summary>
    Write,

    /// <summary>All sharing is labelled.</summary>
    WriteShared,

    /// <summary>Nothing is labelled.</summary>
    WriteSimple,
}

/// <summary>Writes data (R7RS 6.13.3). Its stack is on the heap, so data may nest to any depth.</summary>
internal sealed class Printer
{
    private readonly PrintStyle style;
    private readonly HashSet<HeapObject>? shared;
    private readonly int longestAtom;
    private readonly Dictionary<HeapObject, int> labels = [];

    /// <summary>What is left of each open list, or each open vector, and how many of its items are out.</summary>
    private readonly Stack<(Value Remainder, bool IsList, int Printed)> open = [];
    private int deepest;

    private Printer(PrintStyle style, HashSet<HeapObject>? shared, int longestAtom = int.MaxValue) =>
        (this.style, this.shared, this.longestAtom) = (style, shared, longestAtom);

    /// <summary>The text of a value, a piece at a time, so that it need never be held whole.</summary>
    public static IEnumerable<string> Pieces(Value value, PrintStyle style)
    {
        if (value.Object is not (Pair or Vector))
            return [AtomPrinter.Print(value, style == PrintStyle.Display)];
        var shared = style == PrintStyle.WriteSimple
            ? null
            : SharedStructure.Find(value, style != PrintStyle.WriteShared);
        return new Printer(style, shared).Walk(value);
    }

    public static string ToText(Value value, PrintStyle style)
    {
        using var text = new TextBuilder();
        foreach (var piece in Pieces(value, style))
            text.Write(piece);
        return text.ToString();
    }

    /// <summary>The start of a value's text, for a message. It takes little time, whatever the value.</summary>
    public static string Abbreviate(Value value, PrintStyle style = PrintStyle.Write, int maxLength = 120)
    {
        var text = "";
        foreach (var piece in new Printer(style, null, maxLength + 1).Walk(value))
        {
            if ((text += piece).Length > maxLength)
                return $"{text[..maxLength]}...";
        }

        return text;
    }

    private IEnumerable<string> Walk(Value root)
    {
        yield return Begin(root);
        while (open.TryPop(out var container))
        {
            Budget.Tick();
            var (separator, item) = container.IsList
                ? NextInList(container.Remainder, container.Printed == 0)
                : NextInVector(container.Remainder, container.Printed);
            yield return separator;
            if (item is not null)
                yield return Begin(item.Value);
        }
    }

    /// <summary>All of an atom or a label, or else the opening of a list or vector.</summary>
    private string Begin(Value value)
    {
        if (value.Object is not (Pair or Vector))
            return AtomPrinter.Print(value, style == PrintStyle.Display, longestAtom);

        var label = "";
        if (IsShared(value))
        {
            if (!labels.TryAdd(value.Object, labels.Count))
                return $"#{labels[value.Object]}#";
            label = $"#{labels[value.Object]}=";
        }

        // Depth is paid for as it first grows: write-simple follows a cycle for ever.
        open.Push((value, value.Object is Pair, 0));
        Budget.Tick(open.Count > deepest ? 24 : 0);
        deepest = Math.Max(deepest, open.Count);
        return label + (value.Object is Pair ? "(" : "#(");
    }

    private bool IsShared(Value value) => shared?.Contains(value.Object!) == true;

    private (string Separator, Value? Item) NextInVector(Value vector, int index)
    {
        var items = ((Vector)vector.Object!).Items;
        if (index == items.Length)
            return (")", null);
        open.Push((vector, false, index + 1));
        return (index == 0 ? "" : " ", items[index]);
    }

    private (string Separator, Value? Item) NextInList(Value rest, bool isFirst)
    {
        if (rest.IsNull)
            return (")", null);
        if (rest.Object is Pair pair && (isFirst || !IsShared(rest)))
        {
            open.Push((pair.Cdr, true, 1));
            return (isFirst ? "" : " ", pair.Car);
        }

        open.Push((Value.Null, true, 1));
        return (" . ", rest);
    }
}
