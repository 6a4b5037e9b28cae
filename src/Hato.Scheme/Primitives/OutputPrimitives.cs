using System.Text;
using Hato.Scheme.Execution;
using Hato.Scheme.Ports;
using Hato.Scheme.Posix;
using Hato.Scheme.Text;

namespace Hato.Scheme.Primitives;

/// <summary>Output (R7RS 6.13.3).</summary>
internal static class OutputPrimitives
{
    [Primitive("write")]
    public static void Write(Machine machine, Value value, TextOutputPort? port = null) =>
        OrCurrent(port, machine).Print(value, PrintStyle.Write);

    [Primitive("write-shared")]
    public static void WriteShared(Machine machine, Value value, TextOutputPort? port = null) =>
        OrCurrent(port, machine).Print(value, PrintStyle.WriteShared);

    [Primitive("write-simple")]
    public static void WriteSimple(Machine machine, Value value, TextOutputPort? port = null) =>
        OrCurrent(port, machine).Print(value, PrintStyle.WriteSimple);

    [Primitive("display")]
    public static void Display(Machine machine, Value value, TextOutputPort? port = null) =>
        OrCurrent(port, machine).Print(value, PrintStyle.Display);

    [Primitive("newline")]
    public static void Newline(Machine machine, TextOutputPort? port = null) => OrCurrent(port, machine).Write("\n");

    [Primitive("write-char")]
    public static void WriteCharacter(Machine machine, Rune character, TextOutputPort? port = null)
    {
        Span<char> units = stackalloc char[2];
        OrCurrent(port, machine).Write(units[..character.EncodeToUtf16(units)]);
    }

    [Primitive("write-string")]
    public static void WriteString(
        Machine machine, SchemeString text, TextOutputPort? port = null, int start = 0, int? end = null) =>
        OrCurrent(port, machine).Write(SchemeString.ToText(StringPrimitives.Part(text, start, end)));

    [Primitive("write-u8")]
    public static void WriteByte(Machine machine, byte value, OutputPort? port = null) =>
        OrCurrent(port, machine).Write([value]);

    [Primitive("write-bytevector")]
    public static void WriteBytevector(
        Machine machine, Bytevector bytes, OutputPort? port = null, int start = 0, int? end = null) =>
        OrCurrent(port, machine).Write(BytevectorPrimitives.Part(bytes, start, end));

    [Primitive("flush-output-port")]
    public static void Flush(Machine machine, OutputPort? port = null)
    {
        port ??= PortPrimitives.Current<OutputPort>(PortParameter.Output, machine, OutputPort.Expected);
        DescriptorStream.WhenDrained(port, machine, wholly: true).Flush();
    }

    private static TextOutputPort OrCurrent(TextOutputPort? port, Machine machine) => DescriptorStream.WhenDrained(
        port ?? PortPrimitives.Current<TextOutputPort>(PortParameter.Output, machine, TextOutputPort.Expected),
        machine);

    private static BinaryOutputPort OrCurrent(OutputPort? port, Machine machine)
    {
        port ??= PortPrimitives.Current<OutputPort>(PortParameter.Output, machine, BinaryOutputPort.Expected);
        return DescriptorStream.WhenDrained(port, machine).Binary
            ?? throw Errors.WrongType(BinaryOutputPort.Expected, port);
    }
}
