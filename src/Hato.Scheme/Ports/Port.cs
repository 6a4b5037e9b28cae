using Hato.Scheme.Sandbox;

namespace Hato.Scheme.Ports;

internal abstract class Port : HeapObject
{
    public const string Expected = "a port";

    public bool IsOpen { get; private set; } = true;

    public override string Description => "port";

    public void Close()
    {
        if (!IsOpen)
            return;
        IsOpen = false;
        Release();
    }

    protected abstract void Release();

    protected void RequireOpen()
    {
        if (!IsOpen)
            throw Errors.General("the port is closed");
    }
}

internal abstract class InputPort : Port
{
    public new const string Expected = "an input port";
}

internal abstract class OutputPort : Port
{
    public new const string Expected = "an output port";

    /// <summary>The budget that this port's output counts against, unless it stays in memory.</summary>
    public Budget? Budget { get; init; }

    public abstract void Flush();
}
