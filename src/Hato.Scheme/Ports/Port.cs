using Hato.Scheme.Sandbox;

namespace Hato.Scheme.Ports;

/// <summary>Something that a program opens, and that its engine closes in the end.</summary>
internal abstract class Closable : HeapObject
{
    public bool IsOpen { get; private set; } = true;

    public void Close()
    {
        if (!IsOpen)
            return;
        IsOpen = false;
        Release();
    }

    protected abstract void Release();
}

internal abstract class Port : Closable
{
    public const string Expected = "a port";

    private static long lastNumber;

    // Given when it is first printed, so that the numbers stay small.
    private long number;

    public override string Description =>
        $"{(IsOpen ? "" : "closed ")}{(this is BinaryInputPort or BinaryOutputPort ? "binary-" : "")}"
        + $"{(this is InputPort ? "input" : "output")}-port "
        + (number > 0 ? number : number = Interlocked.Increment(ref lastNumber));

    /// <summary>The stream beneath it, unless it has only text.</summary>
    public abstract Stream? File { get; }

    /// <summary>The offset in bytes, for a port that can go to another.</summary>
    public virtual long Offset => throw CannotSeek();

    public virtual void Seek(long offset, SeekOrigin origin) => throw CannotSeek();

    protected static SchemeException CannotSeek() => Errors.General("this port has no position");

    protected static Stream Seekable(Stream? stream) => stream is { CanSeek: true } ? stream : throw CannotSeek();

    protected void RequireOpen()
    {
        if (!IsOpen)
            throw Errors.General("the port is closed");
    }
}

internal abstract class InputPort : Port
{
    public new const string Expected = "an input port";

    /// <summary>The port from which to read its bytes, if that can be done.</summary>
    public abstract BinaryInputPort? Binary { get; }
}

internal abstract class OutputPort : Port
{
    public new const string Expected = "an output port";

    /// <summary>The budget that this port's output counts against, unless it stays in memory.</summary>
    public Budget? Budget { get; init; }

    /// <summary>The port to which to write its bytes, if that can be done.</summary>
    public abstract BinaryOutputPort? Binary { get; }

    public abstract void Flush();
}
