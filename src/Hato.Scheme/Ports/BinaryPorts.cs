using Hato.Scheme.Sandbox;

namespace Hato.Scheme.Ports;

internal sealed class BinaryInputPort(Stream stream) : InputPort
{
    public new const string Expected = "a binary input port";

    private int? lookahead;

    /// <summary>The next byte, or -1 at the end.</summary>
    public int Peek()
    {
        RequireOpen();
        return lookahead ??= stream.ReadByte();
    }

    public int Read()
    {
        var next = Peek();
        lookahead = null;
        return next;
    }

    /// <summary>Fills the buffer as far as the input goes, and says how far that was.</summary>
    public int Read(Span<byte> buffer)
    {
        if (buffer.IsEmpty || Read() is not (>= 0 and var first))
            return 0;
        buffer[0] = (byte)first;
        Budget.Work(buffer.Length);
        return 1 + stream.ReadAtLeast(buffer[1..], buffer.Length - 1, throwOnEndOfStream: false);
    }

    public override void Measure(HeapMeter meter) =>
        meter.Add(100 + (IsOpen && stream is MemoryStream ? stream.Length : 8192));

    protected override void Release() => stream.Dispose();
}

internal sealed class BinaryOutputPort(Stream stream) : OutputPort
{
    public new const string Expected = "a binary output port";

    /// <summary>What a bytevector port has collected, or null for any other port.</summary>
    public byte[]? Collected =>
        stream is MemoryStream memory ? Budget.Copy<byte>(memory.GetBuffer().AsSpan(0, (int)memory.Length)) : null;

    public void Write(ReadOnlySpan<byte> bytes)
    {
        RequireOpen();
        Budget?.Print(bytes.Length);
        Budget.Allocate(bytes.Length);
        stream.Write(bytes);
    }

    public override void Flush()
    {
        RequireOpen();
        stream.Flush();
    }

    public override void Measure(HeapMeter meter) =>
        meter.Add(100 + (stream is MemoryStream memory ? memory.Capacity : 8192));

    protected override void Release()
    {
        // A bytevector port still gives up its bytes after it is closed.
        if (stream is not MemoryStream)
            stream.Dispose();
    }
}
