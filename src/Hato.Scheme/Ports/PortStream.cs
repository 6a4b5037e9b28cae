namespace Hato.Scheme.Ports;

/// <summary>The stream of a port whose bytes come and go in blocks, which it may have to wait for.</summary>
internal abstract class PortStream : Stream
{
    protected const int BlockSize = 4096;

    private byte[]? block;
    private int next;
    private int end;
    private int mark;
    private Action? undo;

    public override bool CanRead => true;

    public override bool CanWrite => true;

    public override bool CanSeek => false;

    public override long Length => throw new NotSupportedException();

    public override long Position
    {
        get => Move(0, SeekOrigin.Current) - (end - next);
        set => Seek(value, SeekOrigin.Begin);
    }

    public bool IsReady => next < end || HasBlockReady;

    /// <summary>Whether it can let other threads run while it waits.</summary>
    public virtual bool MayWait => false;

    /// <summary>Whether what is being read can be put back, so that a wait may leave the primitive.</summary>
    protected bool IsMarked => undo is not null;

    protected virtual bool HasBlockReady => true;

    /// <summary>What it keeps alive.</summary>
    protected virtual Value Held => Value.False;

    /// <summary>The bytes that it has in buffers.</summary>
    protected virtual long Buffered => block?.Length ?? 0;

    public static long SizeOf(Stream stream) => Math.Max(8192, (stream as PortStream)?.Buffered ?? 0);

    public static Value Holdings(Stream stream) => (stream as PortStream)?.Held ?? Value.False;

    /// <summary>Keeps what is read from here on, with a way to undo the rest of reading it. Null ends that.</summary>
    public void Mark(Action? undoReading) => (mark, undo) = (next, undoReading);

    public override int ReadByte() => TryFill() ? block![next++] : -1;

    public override int Read(byte[] buffer, int offset, int count) => Read(buffer.AsSpan(offset, count));

    public override int Read(Span<byte> buffer)
    {
        var count = buffer.IsEmpty || !TryFill() ? 0 : Math.Min(buffer.Length, end - next);
        block.AsSpan(next, count).CopyTo(buffer);
        next += count;
        return count;
    }

    public override void Write(byte[] buffer, int offset, int count) => Write(buffer.AsSpan(offset, count));

    public override void Write(ReadOnlySpan<byte> buffer) => throw new NotSupportedException();

    public override void Flush()
    {
    }

    public override long Seek(long offset, SeekOrigin origin)
    {
        var position = Move(origin == SeekOrigin.Current ? offset - (end - next) : offset, origin);
        next = end = 0;
        return position;
    }

    public override void SetLength(long value) => throw new NotSupportedException();

    /// <summary>Waits for some bytes, and says how many came. None means the end.</summary>
    protected abstract int ReadBlock(byte[] into);

    protected virtual long Move(long offset, SeekOrigin origin) => throw new NotSupportedException();

    private bool TryFill()
    {
        if (next < end)
            return true;
        if (undo is null)
            (end, next) = (ReadBlock(block = block is { Length: BlockSize } ? block : new byte[BlockSize]), 0);
        else
            FillAfterMark(undo);
        return next < end;
    }

    private void FillAfterMark(Action undoReading)
    {
        var (fresh, count) = (new byte[BlockSize], 0);
        try
        {
            count = ReadBlock(fresh);
        }
        catch (Threading.WouldBlockException)
        {
            next = mark;
            undoReading();
            throw;
        }

        if (block is null || end + count > block.Length)
        {
            var kept = block.AsSpan(mark, end - mark);
            block = Sandbox.Budget.NewArray<byte>((2L * kept.Length) + BlockSize);
            kept.CopyTo(block);
            (mark, next, end) = (0, kept.Length, kept.Length);
        }

        fresh.AsSpan(0, count).CopyTo(block.AsSpan(end));
        end += count;
    }
}
