using Hato.Scheme.Execution;
using Hato.Scheme.Ports;
using Hato.Scheme.Posix;
using Hato.Scheme.Sandbox;
using Hato.Scheme.Text;

namespace Hato.Scheme.Primitives;

/// <summary>Ports in general, and those in memory (R7RS 6.13.1).</summary>
internal static class PortPrimitives
{
    [Primitive("port?")]
    public static bool IsPort(Value value) => value.Object is Port;

    [Primitive("input-port?")]
    public static bool IsInputPort(Value value) => value.Object is InputPort;

    [Primitive("output-port?")]
    public static bool IsOutputPort(Value value) => value.Object is OutputPort;

    [Primitive("textual-port?")]
    public static bool IsTextualPort(Value value) => value.Object is TextInputPort or TextOutputPort;

    [Primitive("binary-port?")]
    public static bool IsBinaryPort(Value value) =>
        value.Object is InputPort { Binary: not null } or OutputPort { Binary: not null };

    [Primitive("input-port-open?")]
    public static bool IsOpenForInput(Port port) => port is InputPort { IsOpen: true };

    [Primitive("output-port-open?")]
    public static bool IsOpenForOutput(Port port) => port is OutputPort { IsOpen: true };

    [Primitive("close-port")]
    public static void Close(Machine machine, Port port)
    {
        try
        {
            DescriptorStream.WhenDrained(port, machine, wholly: true);
        }
        catch (IOException)
        {
            port.Close();
            throw;
        }

        port.Close();
    }

    [Primitive("close-input-port")]
    public static void CloseInput(InputPort port) => port.Close();

    [Primitive("close-output-port")]
    public static void CloseOutput(Machine machine, OutputPort port) => Close(machine, port);

    [Primitive("open-input-string")]
    public static Port OpenInputString(Machine machine, string text) =>
        new TextInputPort(text) { FoldsCase = machine.Options.FoldCase };

    [Primitive("open-output-string")]
    public static Port OpenOutputString() => new TextOutputPort(new TextBuilder(), ownsWriter: true);

    [Primitive("get-output-string")]
    public static string GetOutputString(TextOutputPort port) =>
        port.Collected ?? throw Errors.WrongType("a string port", port);

    [Primitive("open-input-bytevector")]
    public static Port OpenInputBytevector(Bytevector bytevector) =>
        new BinaryInputPort(new MemoryStream(Budget.Copy<byte>(bytevector.Bytes)));

    [Primitive("open-output-bytevector")]
    public static Port OpenOutputBytevector() => new BinaryOutputPort(new MemoryStream());

    [Primitive("get-output-bytevector")]
    public static Bytevector GetOutputBytevector(BinaryOutputPort port) =>
        new(port.Collected ?? throw Errors.WrongType("a bytevector port", port));

    /// <summary>The port that a parameter holds, for a primitive that was given none.</summary>
    public static T Current<T>(PortParameter parameter, Machine machine, string expected)
        where T : Port => parameter.ValueIn(machine) is var port && port.Object is T usable
        ? usable
        : throw Errors.WrongType(expected, port);
}
