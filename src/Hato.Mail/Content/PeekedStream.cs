namespace Hato.Mail.Content;

/// <summary>A stream whose first bytes can be looked at before it is read, even if it is a pipe.</summary>
internal sealed class PeekedStream : SequentialStream
{
    private readonly Stream inner;
    private readonly byte[] start;
    private int replayed;

    public PeekedStream(Stream inner, int count)
    {
        this.inner = inner;
        start = new byte[count];
        Array.Resize(ref start, inner.ReadAtLeast(start, count, throwOnEndOfStream: false));
    }

    public ReadOnlySpan<byte> Start => start;

    public override bool CanRead => true;

    public override int Read(byte[] buffer, int offset, int count)
    {
        if (replayed == start.Length)
            return inner.Read(buffer, offset, count);

        count = Math.Min(count, start.Length - replayed);
        Array.Copy(start, replayed, buffer, offset, count);
        replayed += count;
        return count;
    }
}
