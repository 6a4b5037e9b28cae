using System.Text;
using Hato.Scheme.Execution;
using Hato.Scheme.Ports;
using Hato.Scheme.Sandbox;
using Hato.Scheme.Text;

namespace Hato.Scheme.Primitives;

/// <summary>Input (R7RS 6.13.2).</summary>
internal static class InputPrimitives
{
    [Primitive("read")]
    public static Value Read(Machine machine, TextInputPort? port = null)
    {
        using var attempt = new InputAttempt(machine, port = OrCurrent(port, machine));
        return new Reader(port).Read(out _);
    }

    [Primitive("read-char")]
    public static Value ReadCharacter(Machine machine, TextInputPort? port = null)
    {
        using var attempt = new InputAttempt(machine, port = OrCurrent(port, machine));
        return CharacterOrEof(port.Read());
    }

    [Primitive("peek-char")]
    public static Value PeekCharacter(Machine machine, TextInputPort? port = null)
    {
        using var attempt = new InputAttempt(machine, port = OrCurrent(port, machine));
        return CharacterOrEof(port.Peek());
    }

    [Primitive("read-line")]
    public static Value ReadLine(Machine machine, TextInputPort? port = null)
    {
        using var attempt = new InputAttempt(machine, port = OrCurrent(port, machine));
        if (port.Peek() < 0)
            return CharacterOrEof(port.Read());

        using var line = new TextBuilder();
        while (port.Peek() is not (-1 or '\n' or '\r'))
            line.Append(new Rune(port.Read()));
        if (port.Read() == '\r' && port.Peek() == '\n')
            port.Read();
        return Value.From(line.ToString());
    }

    [Primitive("eof-object?")]
    public static bool IsEof(Value value) => value.IsEof;

    [Primitive("eof-object")]
    public static Value Eof() => Value.Eof;

    [Primitive("char-ready?")]
    public static bool IsCharacterReady(Machine machine, TextInputPort? port = null) =>
        OrCurrent(port, machine).IsReady;

    [Primitive("read-string")]
    public static Value ReadString(Machine machine, int count, TextInputPort? port = null)
    {
        using var attempt = new InputAttempt(machine, port = OrCurrent(port, machine));
        using var text = new TextBuilder();
        for (var i = 0; i < count && port.Read() is >= 0 and var next; i++)
            text.Append(new Rune(next));
        return count > 0 && text.Length == 0 ? Value.Eof : Value.From(text.ToString());
    }

    [Primitive("read-u8")]
    public static Value ReadByte(Machine machine, InputPort? port = null)
    {
        var bytes = OrCurrent(port, machine);
        using var attempt = new InputAttempt(machine, bytes);
        return ByteOrEof(bytes.Read());
    }

    [Primitive("peek-u8")]
    public static Value PeekByte(Machine machine, InputPort? port = null)
    {
        var bytes = OrCurrent(port, machine);
        using var attempt = new InputAttempt(machine, bytes);
        return ByteOrEof(bytes.Peek());
    }

    [Primitive("u8-ready?")]
    public static bool IsByteReady(Machine machine, InputPort? port = null) => OrCurrent(port, machine).IsReady;

    [Primitive("read-bytevector")]
    public static Value ReadBytevector(Machine machine, int count, InputPort? port = null)
    {
        var bytes = Budget.NewArray<byte>(count);
        Array.Resize(ref bytes, Fill(bytes, OrCurrent(port, machine), machine));
        return count > 0 && bytes is [] ? Value.Eof : new Bytevector(bytes);
    }

    [Primitive("read-bytevector!")]
    public static Value ReadInto(
        Machine machine, Bytevector target, InputPort? port = null, int start = 0, int? end = null)
    {
        var part = BytevectorPrimitives.Part(target, start, end);
        var count = Fill(part, OrCurrent(port, machine), machine);
        return count == 0 && !part.IsEmpty ? Value.Eof : Value.From(count);
    }

    private static int Fill(Span<byte> buffer, BinaryInputPort port, Machine machine)
    {
        using var attempt = new InputAttempt(machine, port);
        return port.Read(buffer);
    }

    private static Value CharacterOrEof(int next) => next < 0 ? Value.Eof : Value.From(new Rune(next));

    private static Value ByteOrEof(int next) => next < 0 ? Value.Eof : Value.From(next);

    private static TextInputPort OrCurrent(TextInputPort? port, Machine machine) =>
        port ?? PortPrimitives.Current<TextInputPort>(PortParameter.Input, machine, TextInputPort.Expected);

    private static BinaryInputPort OrCurrent(InputPort? port, Machine machine) =>
        (port ??= PortPrimitives.Current<InputPort>(PortParameter.Input, machine, BinaryInputPort.Expected)).Binary
        ?? throw Errors.WrongType(BinaryInputPort.Expected, port);
}
