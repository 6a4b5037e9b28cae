using System.Text;
using Hato.Mail.Content;
using Hato.Mail.Headers;
using Hato.Mail.Stores.Mbox;

namespace Hato.Mail.Stores.MessageFiles;

/// <summary>One message or an mbox, perhaps compressed, in UTF-16 or with classic Mac line ends.</summary>
internal static class PackedMail
{
    public const int SniffedBytes = 16384;

    /// <summary>Whether a file that starts so is worth unpacking to see if it is mail.</summary>
    public static bool IsPacked(ReadOnlySpan<byte> start) =>
        Compression.Detect(start) is not null || IsUtf16(start) || HasMacLineEnds(start);

    public static bool IsMail(ReadOnlyMemory<byte> start, string name) =>
        MboxReader.FindStart(new ByteWindow(start)) is not null || IsMessage(start, name);

    /// <summary>
    /// Many kinds of file start with "name: value". Mail is told by its names, or by being called .eml.
    /// </summary>
    public static bool IsMessage(ReadOnlyMemory<byte> start, string name) =>
        new HeaderBlock(start) is var headers
        && (headers.LooksLikeMail || (headers.Fields.Count > 0 && IsNamedAsMessage(name)));

    public static bool IsNamedAsMessage(string name) => name.EndsWith(".eml", StringComparison.OrdinalIgnoreCase);

    public static MailException NotMail(string path) =>
        new($"{path}: not mail: it starts with neither an mbox's From line nor a message's header");

    /// <summary>Undoes the packing. Null if what is inside does not start as mail does.</summary>
    public static MessageContent? Unpack(
        Stream packed, string name, CancellationToken cancel, long limit = MailLimits.UnpackedBytes)
    {
        using var plain = Compression.Undo(new PeekedStream(packed, SniffedBytes), name);
        var stream = Decode(plain);
        return IsMail(StartOf(stream), name) ? Collect(stream, HasMacLineEnds(stream.Start), cancel, limit) : null;
    }

    /// <summary>The first bytes as they are once unpacked.</summary>
    public static byte[] Peek(Stream packed, string name)
    {
        using var plain = Compression.Undo(new PeekedStream(packed, SniffedBytes), name);
        return StartOf(Decode(plain));
    }

    public static MessageContent Collect(
        Stream stream, bool hasMacLineEnds, CancellationToken cancel, long limit = MailLimits.UnpackedBytes)
    {
        using var content = new ContentBuilder(SniffedBytes, limit: limit);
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

        var message = new Message(WithoutMark(unpacked)) { Origin = name, Arrived = arrived };
        StatusHeaders.Apply(message);
        var batch = MessageBatch.Of(message);
        if (MboxReader.SeemsToHoldOthers(message))
            batch.Doubts.Add(MboxReader.HoldsOthers(name));
        return [batch];
    }

    /// <summary>
    /// A byte-order mark belongs to the file, not the message: left in, it would spoil the first header.
    /// </summary>
    public static MessageContent WithoutMark(MessageContent saved) => saved.Slice(
        saved.OpenWindow().Matches(0, Encoding.UTF8.Preamble) ? Encoding.UTF8.Preamble.Length : 0, saved.Length);

    private static PeekedStream Decode(Stream plain)
    {
        var stream = new PeekedStream(plain, SniffedBytes);
        if (!IsUtf16(stream.Start))
            return stream;

        var utf16 = stream.Start[0] == 0xFF ? Encoding.Unicode : Encoding.BigEndianUnicode;
        return new PeekedStream(Encoding.CreateTranscodingStream(stream, utf16, Encoding.UTF8), SniffedBytes);
    }

    private static byte[] StartOf(PeekedStream stream)
    {
        var start = stream.Start.ToArray();
        if (HasMacLineEnds(start))
            start.AsSpan().Replace((byte)'\r', (byte)'\n');
        return start;
    }

    private static bool IsUtf16(ReadOnlySpan<byte> start) => start is [0xFF, 0xFE, ..] or [0xFE, 0xFF, ..];

    private static bool HasMacLineEnds(ReadOnlySpan<byte> start) =>
        start.Contains((byte)'\r') && !start.Contains((byte)'\n');
}
