using System.Text;
using Hato.Mail.Content;
using Hato.Mail.Headers;

namespace Hato.Mail.Stores.Mbox;

/// <summary>Writes messages as mboxrd, in such a way that <see cref="MboxReader"/> gives the same bytes back.</summary>
internal static class MboxWriter
{
    private const int LongestSender = 254;

    public static void Write(Message message, Stream target)
    {
        var content = message.Content.OpenWindow();
        var isTerminated = content.Matches(content.Length - 1, "\n"u8);
        var sender = isTerminated ? ChooseSender(message, content) : FromLine.UnterminatedSender;
        target.Write(new FromLine(sender, message.Arrived).ToBytes());

        var copied = WriteCorrectedHeader(message, content, target);
        FromQuoting.Quote(content, copied, content.Length, target);
        target.Write(isTerminated ? "\n"u8 : "\n\n"u8);
    }

    /// <summary>The line ends that it takes for an mbox to end in a blank line.</summary>
    public static ReadOnlySpan<byte> PaddingAfter(ByteWindow mbox)
    {
        if (mbox.Length == 0 || FromLine.IsAfterBlankLine(mbox, mbox.Length))
            return [];
        return mbox.Matches(mbox.Length - 1, "\n"u8) ? "\n"u8 : "\n\n"u8;
    }

    private static string ChooseSender(Message message, ByteWindow content)
    {
        var headers = message.Headers;
        if (!HeaderBlock.StartsWithField(content.Peek(0, FromLine.LongestLine).Span)
            || headers.Contains("Content-Length")
            || (StatusHeaders.ReadProprietary(headers) ?? message.Flags) != message.Flags
            || MboxReader.IsFolderData(headers))
        {
            return FromLine.StrictSender;
        }

        var sender = message.EnvelopeSender ?? headers.Get("Return-Path")?.Trim('<', '>');
        return sender is { Length: > 0 and <= LongestSender } and not FromLine.UnterminatedSender
            && !sender.AsSpan().ContainsAnyExceptInRange('!', '~')
                ? sender
                : FromLine.NoSender;
    }

    /// <summary>Writes as much of the message as it takes to set its flags, and says how much that was.</summary>
    private static long WriteCorrectedHeader(Message message, ByteWindow content, Stream target)
    {
        var headers = message.Headers;
        var (removed, added) = StatusHeaders.Corrections(headers, message.Flags);
        var lineEnd = content.Matches(headers.Length - 2, "\r\n"u8) ? "\r\n" : "\n";
        var lines = Encoding.ASCII.GetBytes(string.Concat(added.Select(line => line + lineEnd)));

        // New lines go last, unless the header is cut off in mid-line or they would lie beyond where a reader looks.
        var goesLast = content.Matches(headers.Length - 1, "\n"u8) && headers.Length < MailLimits.HeaderBytes / 2;
        if (!goesLast)
            target.Write(lines);

        long copied = 0;
        foreach (var field in removed)
        {
            FromQuoting.Quote(content, copied, field.Start, target);
            copied = field.End;
        }

        if (!goesLast)
            return copied;
        FromQuoting.Quote(content, copied, headers.Length, target);
        target.Write(lines);
        return headers.Length;
    }
}
