using Hato.Scheme.Sandbox;
using Hato.Scheme.Text;

namespace Hato.Scheme.Ports;

internal sealed class TextOutputPort(TextWriter writer, bool ownsWriter) : OutputPort
{
    public new const string Expected = "a textual output port";

    public bool FlushesEachLine { get; init; }

    /// <summary>What a string port has collected, or null for any other port.</summary>
    public string? Collected => (writer as TextBuilder)?.ToString();

    public void Write(ReadOnlySpan<char> text)
    {
        RequireOpen();
        Budget?.Print(text.Length);
        Budget.Work(text.Length);
        writer.Write(text);
        if (FlushesEachLine && text.Contains('\n'))
            writer.Flush();
    }

    public void Print(Value value, PrintStyle style)
    {
        foreach (var piece in Printer.Pieces(value, style))
            Write(piece);
    }

    public override void Flush()
    {
        RequireOpen();
        writer.Flush();
    }

    public override void Measure(HeapMeter meter) =>
        meter.Add(100 + (writer is TextBuilder text ? 2L * text.Capacity : 8192));

    protected override void Release()
    {
        if (ownsWriter)
            writer.Dispose();
        else
            writer.Flush();
    }
}
