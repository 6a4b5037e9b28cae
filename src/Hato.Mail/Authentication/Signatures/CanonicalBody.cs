using System.Buffers;

namespace Hato.Mail.Authentication.Signatures;

/// <summary>What is done to text before it is signed (RFC 6376 3.4, RFC 4870 3.4.2).</summary>
internal enum Canonicalization
{
    Simple,
    Relaxed,

    /// <summary>DomainKeys' "nofws": no white space at all but line ends.</summary>
    NoBlanks,
}

/// <summary>
/// Puts a body in canonical form, as it streams by. Its lines may end in LF or CRLF, and empty ones at its end do
/// not count.
/// </summary>
internal sealed class CanonicalBody(
    Action<ReadOnlySpan<byte>> output, Canonicalization form, long limit = long.MaxValue) : ByteSink
{
    private const int HeldBytes = 8192;

    private static readonly SearchValues<byte> LineEnds = SearchValues.Create("\r\n"u8);
    private static readonly SearchValues<byte> BlanksAndLineEnds = SearchValues.Create(" \t\r\n"u8);

    // A call into the hash for each word would cost more than hashing does.
    private readonly ArrayBufferWriter<byte> held = new(2 * HeldBytes);
    private long heldLineEnds;
    private bool holdsBlank;
    private bool holdsReturn;

    /// <summary>How long the canonical body is, the part past the limit included.</summary>
    public long Total { get; private set; }

    public override void Write(ReadOnlySpan<byte> buffer)
    {
        while (!buffer.IsEmpty)
        {
            if (holdsReturn && buffer[0] != '\n')
                WriteText("\r"u8);
            holdsReturn = false;

            var end = buffer.IndexOfAny(form == Canonicalization.Simple ? LineEnds : BlanksAndLineEnds);
            if (end != 0)
                WriteText(end < 0 ? buffer : buffer[..end]);
            if (end < 0)
                return;

            if (buffer[end] == '\n')
                (heldLineEnds, holdsBlank) = (heldLineEnds + 1, false);
            else if (buffer[end] == '\r')
                holdsReturn = form != Canonicalization.NoBlanks;
            else
                holdsBlank = form == Canonicalization.Relaxed;
            buffer = buffer[(end + 1)..];
        }
    }

    /// <param name="endsEmptyBody">Whether no body at all counts as one empty line.</param>
    public void Finish(bool endsEmptyBody)
    {
        if (holdsReturn)
            WriteText("\r"u8);
        if (Total > 0 || endsEmptyBody)
            Add("\r\n"u8);
        output(held.WrittenSpan);
    }

    private void WriteText(ReadOnlySpan<byte> text)
    {
        for (; heldLineEnds > 0; heldLineEnds--)
            Add("\r\n"u8);
        if (holdsBlank)
            Add(" "u8);
        holdsBlank = false;
        Add(text);
    }

    private void Add(ReadOnlySpan<byte> bytes)
    {
        held.Write(bytes[..(int)Math.Clamp(limit - Total, 0, bytes.Length)]);
        Total += bytes.Length;
        if (held.WrittenCount < HeldBytes)
            return;
        output(held.WrittenSpan);
        held.ResetWrittenCount();
    }
}
