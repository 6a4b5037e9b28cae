using System.Text;
using Hato.Scheme.Execution;
using Hato.Scheme.Sandbox;
using Microsoft.Win32.SafeHandles;

namespace Hato.Scheme.Ports;

/// <summary>An engine's standard ports, made when first used, and the files that it has open for writing.</summary>
internal sealed class StandardPorts(Machine machine)
{
    private TextInputPort? input;
    private TextOutputPort? output;
    private TextOutputPort? error;
    private List<OutputPort>? files;

    public static Encoding Utf8 { get; } = new UTF8Encoding(encoderShouldEmitUTF8Identifier: false);

    public TextInputPort Input
    {
        get
        {
            // A prompt should be seen before the program waits for its answer.
            if (output is { IsOpen: true, FlushesEachLine: true })
                output.Flush();
            return input ??= OpenInput();
        }
    }

    public TextOutputPort Output => output ??= OpenOutput(machine.Options.Output, isError: false);

    public TextOutputPort Error => error ??= OpenOutput(machine.Options.Error, isError: true);

    /// <summary>
    /// Sees to it that what is written to a file reaches it, even if the program never closes the port.
    /// </summary>
    public T Track<T>(T file)
        where T : OutputPort
    {
        (files ??= []).RemoveAll(port => !port.IsOpen);
        files.Add(file);
        return file;
    }

    public void FlushAll()
    {
        foreach (var port in (IEnumerable<OutputPort?>)[output, error, .. files ?? []])
        {
            if (port is { IsOpen: true })
                port.Flush();
        }
    }

    /// <summary>Forgets what a program did to the standard ports, such as closing them.</summary>
    public void Reset() => (input, output, error) = (null, null, null);

    // The console's own stream hides a broken pipe, so a program piped into head(1) would never end.
    private static Stream OpenStandardOutput() =>
        !OperatingSystem.IsWindows() && Console.IsOutputRedirected
        && new FileStream(new SafeFileHandle(1, ownsHandle: false), FileAccess.Write, 0) is { CanSeek: false } pipe
            ? pipe
            : Console.OpenStandardOutput();

    private TextInputPort OpenInput()
    {
        if (machine.Options.Input is { } reader)
            return new TextInputPort(reader, ownsReader: false) { FoldsCase = machine.Options.FoldCase };

        machine.Demand(Capabilities.StandardIO);
        return new TextInputPort(new StreamReader(Console.OpenStandardInput(), Utf8), ownsReader: false)
        {
            Poll = () => Console.IsInputRedirected || Console.KeyAvailable,
        };
    }

    private TextOutputPort OpenOutput(TextWriter? supplied, bool isError)
    {
        if (supplied is not null)
            return new TextOutputPort(supplied, ownsWriter: false) { Budget = machine.Budget };

        machine.Demand(Capabilities.StandardIO);
        var stream = isError ? Console.OpenStandardError() : OpenStandardOutput();
        return new TextOutputPort(new StreamWriter(stream, Utf8, 16384) { AutoFlush = isError }, ownsWriter: false)
        {
            Budget = machine.Budget,
            FlushesEachLine = !Console.IsOutputRedirected,
        };
    }
}

/// <summary>One of the three port parameters. Engines share it, and each starts it at a port of its own.</summary>
internal sealed class PortParameter(string name, Func<StandardPorts, Port> initial) : Parameter(Value.False)
{
    public static readonly PortParameter Input = new("current-input-port", ports => ports.Input);
    public static readonly PortParameter Output = new("current-output-port", ports => ports.Output);
    public static readonly PortParameter Error = new("current-error-port", ports => ports.Error);

    public override string Name => name;

    public override void Measure(HeapMeter meter)
    {
    }

    protected override Value InitialValue(Machine machine) => initial(machine.Ports);
}
