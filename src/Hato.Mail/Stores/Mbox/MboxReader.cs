using System.Globalization;
using System.Text;
using Hato.Mail.Content;
using Hato.Mail.Headers;

namespace Hato.Mail.Stores.Mbox;

internal sealed record MboxLocation(string? Path, long Start) : MessageLocation
{
    public override string? File => Path;
}

/// <summary>
/// Splits any dialect of mbox into messages. Each message's own From line and header say which it is.
/// </summary>
internal sealed class MboxReader(string name, long position)
{
    private int count;

    /// <summary>Where the next From line is, or the end.</summary>
    public long Position { get; private set; } = position;

    /// <summary>The mbox's file, if it is read as it lies on disk.</summary>
    public string? Path { get; init; }

    public static Omission HoldsOthers(string origin) =>
        new(origin, "it seems to hold other messages, after a line that is no clear separator; it was kept whole");

    /// <summary>For a file of one message: whether it has separators, as an mbox that lost its first would.</summary>
    public static bool SeemsToHoldOthers(Message saved) =>
        saved.Content.OpenWindow() is var file && FindFirstMessage(file) is { } start
        && FromLine.Read(file, start) is { Arrival: not null } or { Date: null };

    /// <summary>The first message of a file whose start is damaged, or null if it has none.</summary>
    public static long? FindFirstMessage(ByteWindow file)
    {
        var end = Math.Min(file.Length, MailLimits.DamagedStartBytes);
        for (var at = 0L; (at = file.Find("From "u8, at, end)) >= 0; at++)
        {
            if ((file.Matches(at - 1, "\n"u8) || file.Matches(at - 1, "\0"u8)) && StartsMessage(file, at))
                return at;
        }

        return null;
    }

    /// <summary>
    /// Where the first From line is, or the end if there is only blank space. Null if this is no mbox.
    /// </summary>
    public static long? FindStart(ByteWindow file)
    {
        var afterMark = file.Matches(0, Encoding.UTF8.Preamble) ? Encoding.UTF8.Preamble.Length : 0;
        var start = file.SkipAny("\r\n \t"u8, afterMark, file.Length);
        if (start == file.Length)
            return start;

        var firstLine = file.Find("\n"u8, start, Math.Min(file.Length, start + FromLine.LongestLine));
        var isBeforeHeader = firstLine >= 0
            && HeaderBlock.StartsWithField(file.Peek(firstLine + 1, FromLine.LongestLine).Span);
        return FromLine.Read(file, start) is { } line && (line.Date is not null || isBeforeHeader) ? start : null;
    }

    /// <summary>Whether this is the entry in which Dovecot, Pine or UW IMAP keeps a folder's numbering.</summary>
    public static bool IsFolderData(HeaderBlock headers) =>
        headers.Contains("X-IMAP") && headers.Get("Subject") == "DON'T DELETE THIS MESSAGE -- FOLDER INTERNAL DATA";

    /// <summary>Reads bytes that no other program is changing.</summary>
    public static IEnumerable<MessageBatch> ReadAll(string name, ByteWindow mbox, long start)
    {
        for (var reader = new MboxReader(name, start); reader.Position < mbox.Length;)
            yield return reader.ReadBatch(mbox);
    }

    /// <summary>What stands before the first message of a damaged mbox, which may be the rest of one.</summary>
    public static Omission TornStart(string name, long length) => new(
        $"{name}, the first {length} bytes",
        "the mbox is damaged: they have no From line; put one before them to keep them, or remove them");

    /// <summary>Where the entry at a place ends, or null if no entry there holds this message.</summary>
    public static long? EndOf(ByteWindow mbox, long start, MessageDigest digest)
    {
        if (FromLine.Read(mbox, start) is null)
            return null;
        var reader = new MboxReader("", start);
        using var batch = new MessageBatch();
        reader.ReadInto(batch, mbox);
        return batch.Messages is [var message] && message.Digest == digest ? reader.Position : null;
    }

    public MessageBatch ReadBatch(ByteWindow mbox)
    {
        var batch = new MessageBatch();
        while (Position < mbox.Length && !batch.IsFull)
            ReadInto(batch, mbox);
        batch.Progress = mbox.Length == 0 ? 1 : (double)Position / mbox.Length;
        return batch;
    }

    private static bool StartsMessage(ByteWindow mbox, long offset) =>
        FromLine.Read(mbox, offset) is { } line && (line.Date is not null || line.Sender == "-")
        && FromLine.IsBeforeMail(mbox, offset + line.Length);

    /// <summary>
    /// Whether text has what may be a separator: one of no known form, or in mid-line after a torn write.
    /// </summary>
    private static bool SeemsToHoldOthers(ByteWindow mbox, long start, long end)
    {
        for (var at = start; (at = mbox.Find("From "u8, at, end)) >= 0; at++)
        {
            if (mbox.Matches(at - 1, ">"u8) || mbox.Find("\n"u8, at, Math.Min(end, at + 200)) is not (>= 0 and var last))
                continue;
            if (FromLine.IsBeforeMail(mbox, last + 1) && mbox.Matches(at - 1, "\n"u8) | StartsMessage(mbox, at))
                return true;
        }

        return false;
    }

    private static long FindSeparator(ByteWindow mbox, long lineStart)
    {
        for (var search = lineStart - 1;
            mbox.Find("\nFrom "u8, search, mbox.Length) is >= 0 and var newline;
            search = newline + 1)
        {
            if (FromLine.ReadSeparator(mbox, newline + 1) is not null)
                return newline + 1;
        }

        return mbox.Length;
    }

    /// <summary>
    /// Where the next entry starts by Content-Length, if there is one and it leads exactly to a separator or the end.
    /// Then the writer relied on it and quoted nothing (mutt, Dovecot). Any other is a stale header, and means nothing.
    /// </summary>
    private static long? FollowContentLength(ByteWindow mbox, long start, long limit, HeaderBlock? headers)
    {
        if (!long.TryParse(headers?.Get("Content-Length"), NumberStyles.None, null, out var length)
            || length > mbox.Length)
        {
            return null;
        }

        // The header is measured as it stands in the file, where its line ends may be longer.
        var body = start;
        while (SkipLineEnd(mbox, body) == body && mbox.Find("\n"u8, body, limit) is >= 0 and var newline)
            body = newline + 1;

        var end = SkipLineEnd(mbox, body) + length;
        foreach (var next in (ReadOnlySpan<long>)[SkipLineEnd(mbox, end), end])
        {
            if (next == mbox.Length
                || (mbox.Matches(next - 1, "\n"u8) && FromLine.ReadSeparator(mbox, next) is not null))
            {
                return next;
            }
        }

        return null;
    }

    private static long SkipLineEnd(ByteWindow mbox, long offset) =>
        offset + (mbox.Matches(offset, "\n"u8) ? 1 : mbox.Matches(offset, "\r\n"u8) ? 2 : 0);

    /// <summary>Where a message ends, given where its entry does: the blank line between is the format's.</summary>
    private static long WithoutPadding(ByteWindow mbox, FromLine line, long start, long end)
    {
        if (mbox.Matches(end - 2, "\n\n"u8))
            end--;
        else if (line.EndsInCrLf && mbox.Matches(end - 3, "\n\r\n"u8))
            end -= 2;
        if (line.Sender == FromLine.UnterminatedSender && mbox.Matches(end - 1, "\n"u8))
            end--;
        return Math.Max(start, end);
    }

    private void ReadInto(MessageBatch batch, ByteWindow mbox)
    {
        var origin = $"{name}, message {++count}";
        var line = FromLine.Read(mbox, Position) ?? throw new MailException($"{origin}: its From line is gone");
        var (location, start) = (new MboxLocation(Path, Position), Position + line.Length);
        Position = FindSeparator(mbox, start);
        var message = Extract(mbox, line, start, origin, isQuoted: true);
        if (!line.IsStrict && FollowContentLength(mbox, start, Position, message?.Headers) is { } counted)
        {
            message?.Dispose();
            Position = counted;
            message = Extract(mbox, line, start, origin, isQuoted: false);
        }
        else if (!line.IsStrict && message is not null && SeemsToHoldOthers(mbox, start + message.Headers.Length, Position))
        {
            batch.Doubts.Add(HoldsOthers(origin));
        }

        if (message is null)
        {
            batch.Failures.Add(new Omission(origin, MailLimits.TooLarge(MailLimits.MessageBytes)));
            return;
        }

        var headers = message.Headers;
        message.Flags = line.IsStrict ? StatusHeaders.ReadStandard(headers) : StatusHeaders.Read(headers);
        message.Keywords = StatusHeaders.ReadKeywords(headers);
        message.Location = location;
        message.Arrived = line.Arrival ?? headers.GetDate("Date");
        if (count == 1 && !line.IsStrict && IsFolderData(headers))
            batch.Skips.Add(new Omission(origin, "a mail server's folder data, not mail"));
        else
            batch.Add(message);
    }

    /// <summary>The message from a place up to the present position, or null if it is too large.</summary>
    private Message? Extract(ByteWindow mbox, FromLine line, long start, string origin, bool isQuoted)
    {
        var end = WithoutPadding(mbox, line, start, Position);
        if (end - start > MailLimits.MessageBytes)
            return null;

        using var content = new ContentBuilder(end - start, convertsCrLf: line.EndsInCrLf);
        if (isQuoted)
            FromQuoting.Unquote(mbox, start, end, content);
        else
            mbox.CopyTo(content, start, end);
        return new Message(content.Finish()) { Origin = origin, EnvelopeSender = line.EnvelopeSender };
    }
}
