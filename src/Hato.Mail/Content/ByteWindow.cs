using Hato.Mail.Files;

namespace Hato.Mail.Content;

/// <summary>Fills a buffer with the bytes at an offset.</summary>
internal delegate void ByteReader(Span<byte> buffer, long offset);

/// <summary>Searches and copies within bytes of any length, holding only a part of them in memory at a time.</summary>
internal sealed class ByteWindow
{
    private const int UsualCapacity = 1 << 18;

    private readonly ByteReader? read;
    private byte[] buffer = [];
    private ReadOnlyMemory<byte> held;
    private long heldFrom;

    public ByteWindow(ReadOnlyMemory<byte> all) => (held, Length) = (all, all.Length);

    public ByteWindow(OpenFile file, long length, int capacity = UsualCapacity)
        : this(file.ReadExactly, length, capacity)
    {
    }

    public ByteWindow(ByteReader read, long length, int capacity = UsualCapacity) =>
        (this.read, Length, buffer) =
            (read, length, GC.AllocateUninitializedArray<byte>((int)Math.Min(length, capacity)));

    public long Length { get; }

    /// <summary>So many bytes, or fewer at the end. They are good until the next call.</summary>
    public ReadOnlyMemory<byte> Peek(long offset, long count)
    {
        var wanted = (int)Math.Clamp(Length - offset, 0, count);
        return wanted == 0 ? default : From(offset, wanted)[..wanted];
    }

    public bool Matches(long offset, ReadOnlySpan<byte> text) =>
        offset >= 0 && Peek(offset, text.Length).Span.SequenceEqual(text);

    /// <summary>Where the text first stands wholly inside a range, or -1.</summary>
    public long Find(ReadOnlySpan<byte> text, long start, long end)
    {
        while (end - start >= text.Length)
        {
            var part = Part(start, end, text.Length);
            if (part.IndexOf(text) is >= 0 and var index)
                return start + index;
            start += part.Length - text.Length + 1;
        }

        return -1;
    }

    /// <summary>The first place in a range that holds none of these bytes, or the range's end.</summary>
    public long SkipAny(ReadOnlySpan<byte> skipped, long start, long end)
    {
        while (start < end)
        {
            var part = Part(start, end);
            if (part.IndexOfAnyExcept(skipped) is >= 0 and var index)
                return start + index;
            start += part.Length;
        }

        return end;
    }

    public void CopyTo(Stream target, long start, long end)
    {
        while (start < end)
        {
            var part = Part(start, end);
            target.Write(part);
            start += part.Length;
        }
    }

    /// <summary>How many bytes from a place here are the same as those from a place in another.</summary>
    public long CommonLength(long start, ByteWindow other, long otherStart)
    {
        long length = 0;
        while (start + length < Length && otherStart + length < other.Length)
        {
            var common = Part(start + length, Length).CommonPrefixLength(other.Part(otherStart + length, other.Length));
            if (common == 0)
                break;
            length += common;
        }

        return length;
    }

    /// <summary>As much of the start of a range as is at hand.</summary>
    public ReadOnlySpan<byte> Part(long start, long end, int atLeast = 1)
    {
        var available = From(start, atLeast).Span;
        return available[..(int)Math.Min(available.Length, end - start)];
    }

    private ReadOnlyMemory<byte> From(long offset, int atLeast)
    {
        if (offset < heldFrom || offset + atLeast > heldFrom + held.Length)
        {
            if (buffer.Length < atLeast)
                buffer = new byte[atLeast];
            var part = buffer.AsMemory(0, (int)Math.Min(buffer.Length, Length - offset));
            held = default;
            read!(part.Span, offset);
            (held, heldFrom) = (part, offset);
        }

        return held[(int)(offset - heldFrom)..];
    }
}
