using Hato.Scheme.Sandbox;

namespace Hato.Scheme.Ports;

internal sealed class BinaryInputPort(Stream stream) : InputPort
{
    public new const string Expected = "a binary input port";

    // Bytes that have been taken from the stream but not yet read, the next one on top.
    private readonly Stack<int> lookahead = [];

    public override BinaryInputPort Binary => this;

    public override Stream File => stream;

    /// <summary>Whether a byte can be had without waiting.</summary>
    public bool IsReady
    {
        get
        {
            RequireOpen();
            return lookahead.Count > 0 || stream is not PortStream { IsReady: false };
        }
    }

    public override long Offset => Seekable(stream).Position - lookahead.Count(next => next >= 0);

    public override void Seek(long offset, SeekOrigin origin)
    {
        Seekable(stream).Position = Offset;
        lookahead.Clear();
        stream.Seek(offset, origin);
    }

    /// <summary>The next byte, or -1 at the end.</summary>
    public int Peek()
    {
        Unread(Read());
        return lookahead.Peek();
    }

    public int Read()
    {
        RequireOpen();
        return lookahead.TryPop(out var next) ? next : stream.ReadByte();
    }

    public void Unread(int next) => lookahead.Push(next);

    /// <summary>What makes the bytes that it has looked ahead at those of now again.</summary>
    public Action Checkpoint()
    {
        int[] bytes = [.. lookahead.Reverse()];
        return () =>
        {
            lookahead.Clear();
            Array.ForEach(bytes, lookahead.Push);
        };
    }

    /// <summary>Fills the buffer as far as the input goes, and says how far that was.</summary>
    public int Read(Span<byte> buffer)
    {
        RequireOpen();
        var count = 0;
        for (; count < buffer.Length && lookahead.TryPop(out var next); count++)
        {
            if (next < 0)
                return count;
            buffer[count] = (byte)next;
        }

        Budget.Work(buffer.Length);
        return count + stream.ReadAtLeast(buffer[count..], buffer.Length - count, throwOnEndOfStream: false);
    }

    public override void Measure(HeapMeter meter) =>
        meter.Add(
            100 + (IsOpen && stream is MemoryStream ? stream.Length : PortStream.SizeOf(stream)),
            PortStream.Holdings(stream));

    protected override void Release() => stream.Dispose();
}

internal sealed class BinaryOutputPort(Stream stream) : OutputPort
{
    public new const string Expected = "a binary output port";

    public override BinaryOutputPort Binary => this;

    public override Stream File => stream;

    public override long Offset => Seekable(stream).Position;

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

    public override void Seek(long offset, SeekOrigin origin) =>
        Seekable(stream is MemoryStream ? null : stream).Seek(offset, origin);

    public override void Flush()
    {
        RequireOpen();
        stream.Flush();
    }

    public override void Measure(HeapMeter meter) =>
        meter.Add(
            100 + (stream is MemoryStream memory ? memory.Capacity : PortStream.SizeOf(stream)),
            PortStream.Holdings(stream));

    protected override void Release()
    {
        // A bytevector port still gives up its bytes after it is closed.
        if (stream is not MemoryStream)
            stream.Dispose();
    }
}
