using System.IO.Compression;
using System.Text;
using Hato.Mail.Content;
using Hato.Mail.Headers;
using Hato.Mail.Stores.Mbox;

namespace Hato.Mail.Stores;

/// <summary>One message or an mbox, perhaps gzipped, in UTF-16 or with classic Mac line ends.</summary>
internal static class PackedMail
{
    public const int SniffedBytes = 16384;

    private static readonly HashSet<string> MailFields = new(StringComparer.OrdinalIgnoreCase)
    {
        "From", "To", "Cc", "Subject", "Date", "Message-Id", "Received", "Return-Path", "Delivered-To", "MIME-Version",
        "Reply-To", "In-Reply-To", "DKIM-Signature",
    };

    /// <summary>Whether a file that starts so is worth unpacking to see if it is mail.</summary>
    public static bool IsPacked(ReadOnlySpan<byte> start) => IsGzip(start) || IsUtf16(start) || HasMacLineEnds(start);

    public static bool IsMail(ReadOnlyMemory<byte> start, string name) =>
        MboxReader.FindStart(new ByteWindow(start)) is not null || IsMessage(start, name);

    /// <summary>
    /// Many kinds of file start with "name: value". Mail is told by its names, or by being called .eml.
    /// </summary>
    public static bool IsMessage(ReadOnlyMemory<byte> start, string name)
    {
        var headers = new HeaderBlock(start);
        var names = headers.Fields.Select(headers.NameOf).Distinct(StringComparer.OrdinalIgnoreCase).ToList();
        var known = names.Count(MailFields.Contains);
        return known >= 3 || (known > 0 && known == names.Count)
            || (known == 2 && names.Any(field => char.IsUpper(field[0])))
            || (names.Count > 0 && name.EndsWith(".eml", StringComparison.OrdinalIgnoreCase));
    }

    public static MailException NotMail(string path) =>
        new($"{path}: not mail: it starts with neither an mbox's From line nor a message's header");

    /// <summary>Undoes the packing. Null if what is inside does not start as mail does.</summary>
    public static MessageContent? Unpack(Stream packed, string name, CancellationToken cancel) =>
        TryOpen(packed, name) is { } stream
            ? Guard(name, () => Collect(stream, HasMacLineEnds(stream.Start), cancel))
            : null;

    /// <summary>The same as a stream, with its line ends as they were.</summary>
    public static PeekedStream? TryOpen(Stream packed, string name) => Guard(name, () =>
    {
        // Without this, a gzip file that was cut short ends quietly, and so would the mail in it.
        AppContext.SetSwitch("System.IO.Compression.UseStrictValidation", true);
        var stream = new PeekedStream(packed, SniffedBytes);
        if (IsGzip(stream.Start))
            stream = new PeekedStream(new GZipStream(stream, CompressionMode.Decompress), SniffedBytes);
        if (IsUtf16(stream.Start))
        {
            var utf16 = stream.Start[0] == 0xFF ? Encoding.Unicode : Encoding.BigEndianUnicode;
            stream = new PeekedStream(Encoding.CreateTranscodingStream(stream, utf16, Encoding.UTF8), SniffedBytes);
        }

        var start = stream.Start.ToArray();
        if (HasMacLineEnds(start))
            start.AsSpan().Replace((byte)'\r', (byte)'\n');
        return IsMail(start, name) ? stream : null;
    });

    public static MessageContent Collect(Stream stream, bool hasMacLineEnds, CancellationToken cancel)
    {
        using var content = new ContentBuilder(SniffedBytes, limit: MailLimits.UnpackedBytes);
        var buffer = new byte[1 << 16];
        while (stream.Read(buffer) is > 0 and var count)
        {
            cancel.ThrowIfCancellationRequested();
            if (hasMacLineEnds)
                buffer.AsSpan(0, count).Replace((byte)'\r', (byte)'\n');
            content.Write(buffer, 0, count);
        }

        return content.Finish();
    }

    /// <summary>
    /// The messages in what has been unpacked. The date is for a single message, which has no From line.
    /// </summary>
    public static IEnumerable<MessageBatch> Read(MessageContent unpacked, string name, DateTimeOffset? arrived)
    {
        var file = unpacked.OpenWindow();
        if (MboxReader.FindStart(file) is { } start)
            return MboxReader.ReadAll(name, file, start);

        // A byte-order mark belongs to the file, not the message: left in, it would spoil the first header.
        using var content = new ContentBuilder(file.Length);
        file.CopyTo(content, file.Matches(0, Encoding.UTF8.Preamble) ? Encoding.UTF8.Preamble.Length : 0, file.Length);
        var message = new Message(content.Finish()) { Origin = name, Arrived = arrived };
        message.Flags = StatusHeaders.Read(message.Headers);
        return [MessageBatch.Of(message)];
    }

    private static T Guard<T>(string name, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (InvalidDataException failure)
        {
            throw new MailException($"{name}: the gzip data is damaged or cut short", failure);
        }
    }

    private static bool IsGzip(ReadOnlySpan<byte> start) => start is [0x1F, 0x8B, ..];

    private static bool IsUtf16(ReadOnlySpan<byte> start) => start is [0xFF, 0xFE, ..] or [0xFE, 0xFF, ..];

    private static bool HasMacLineEnds(ReadOnlySpan<byte> start) =>
        start.Contains((byte)'\r') && !start.Contains((byte)'\n');
}
