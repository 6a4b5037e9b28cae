using System.Buffers;

namespace Hato.Mail.Network;

/// <summary>
/// Writes a message as protocols carry it: with CRLF line ends and, if asked, its leading dots doubled.
/// </summary>
internal sealed class WireText(Stream target, bool stuffsDots) : ByteSink
{
    private static readonly SearchValues<byte> LineEnds = SearchValues.Create("\r\n"u8);

    private byte last = (byte)'\n';

    public override void Write(ReadOnlySpan<byte> buffer)
    {
        while (!buffer.IsEmpty)
        {
            // Some servers take a bare CR for a line end, and so a dot after one for the end of the data.
            if (stuffsDots && buffer[0] == '.' && last is (byte)'\n' or (byte)'\r')
                target.Write(last == '\r' ? "\n."u8 : "."u8);

            var length = buffer.IndexOfAny(LineEnds) is >= 0 and var end ? end + 1 : buffer.Length;
            var lacksReturn = buffer[length - 1] == '\n' && (length > 1 || last != '\r');
            target.Write(buffer[..(lacksReturn ? length - 1 : length)]);
            if (lacksReturn)
                target.Write("\r\n"u8);
            last = buffer[length - 1];
            buffer = buffer[length..];
        }
    }

    /// <summary>Ends the last line, if the message did not, and then the data (RFC 5321 4.1.1.4).</summary>
    public void EndData() => target.Write(last == '\n' ? ".\r\n"u8 : "\r\n.\r\n"u8);
}
