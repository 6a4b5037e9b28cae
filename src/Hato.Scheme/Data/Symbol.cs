using Hato.Scheme.Sandbox;

namespace Hato.Scheme.Data;

internal sealed class Symbol : Name
{
    public const string Expected = "a symbol";

    // One table serves every engine, since they share the built-in libraries. It is weak, or string->symbol would
    // fill memory that no engine's limit accounts for.
    private static readonly Dictionary<string, WeakReference<Symbol>> Table = new(1024, StringComparer.Ordinal);
    private static readonly Lock TableLock = new();
    private static int sweepAt = 8192;

    private static int lastNumber;

    private Symbol(string text) => (Text, Number) = (text, ++lastNumber);

    /// <summary>A hash that costs nothing to take.</summary>
    public int Number { get; }

    public string Text { get; }

    public override Symbol Spelling => this;

    public static Symbol Intern(string text)
    {
        lock (TableLock)
        {
            if (Table.TryGetValue(text, out var entry) && entry.TryGetTarget(out var known))
                return known;
            if (Table.Count >= sweepAt)
                Sweep();

            var symbol = new Symbol(text);
            Table[text] = new WeakReference<Symbol>(symbol);
            return symbol;
        }
    }

    public override void Measure(HeapMeter meter) => meter.Add(120 + (2L * Text.Length));

    private static void Sweep()
    {
        foreach (var (text, entry) in Table)
        {
            if (!entry.TryGetTarget(out _))
                Table.Remove(text);
        }

        sweepAt = Math.Max(8192, Table.Count * 2);
    }
}
