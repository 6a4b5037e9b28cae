namespace Hato.Mail;

/// <summary>A stream that can only be written to, in order.</summary>
internal abstract class ByteSink : SequentialStream
{
    public override bool CanWrite => true;

    public abstract override void Write(ReadOnlySpan<byte> buffer);

    public override void Write(byte[] buffer, int offset, int count) => Write(buffer.AsSpan(offset, count));
}
