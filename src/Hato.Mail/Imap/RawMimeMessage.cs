using Hato.Mail.Content;
using Hato.Mail.Network;
using MimeKit;

namespace Hato.Mail.Imap;

/// <summary>
/// MailKit appends only a <see cref="MimeMessage"/>, which writes its header, a line end and its body. Here the header
/// is a message's first line, unparsed, and the body streams the rest, so that every byte goes out as it is.
/// </summary>
internal static class RawMimeMessage
{
    /// <param name="content">The message.</param>
    /// <param name="written">
    /// Called each time all of it has been written: once to measure it, and once to send it.
    /// </param>
    public static MimeMessage From(MessageContent content, Action written)
    {
        var window = content.OpenWindow();
        var newline = window.Find("\n"u8, 0, Math.Min(window.Length, MailLimits.HeaderBytes));
        if (window.Length == 0 || (newline < 0 && window.Length > MailLimits.HeaderBytes))
            throw new MailException("IMAP cannot take a message that is empty, or whose first line is over 1 MB");

        var end = newline < 0 ? window.Length : newline - (window.Matches(newline - 1, "\r"u8) ? 1 : 0);
        var body = new Rest(window, newline < 0 ? window.Length : newline + 1, written);
        body.Headers.Clear();
        return new MimeMessage([new FirstLine(window.Peek(0, end).ToArray())]) { Body = body };
    }

    private sealed class FirstLine(byte[] line) : Header(ParserOptions.Default, line, [], invalid: true);

    private sealed class Rest(ByteWindow window, long start, Action written) : MimeEntity("text", "plain")
    {
        public override void Prepare(EncodingConstraint constraint, int maxLineLength = 78)
        {
        }

        public override void WriteTo(
            FormatOptions options, Stream stream, bool contentOnly, CancellationToken cancel = default)
        {
            window.CopyTo(new WireText(stream, stuffsDots: false), start, window.Length);
            written();
        }
    }
}
