using System.IO.Compression;
using System.Text;
using Hato.Mail.Content;
using Hato.Mail.Headers;
using Hato.Mail.Stores.Mbox;

namespace Hato.Mail.Stores;

/// <summary>
/// Mail in a file that can only be read: a single message, or an mbox that must be unpacked first because it is
/// gzipped, in UTF-16, has classic Mac line ends, or comes through a pipe.
/// </summary>
internal sealed class PackedMailFile(string path) : IMessageSource
{
    public const int SniffedBytes = 16384;

    private static readonly HashSet<string> MailFields = new(StringComparer.OrdinalIgnoreCase)
    {
        "From", "To", "Cc", "Subject", "Date", "Message-Id", "Received", "Return-Path", "Delivered-To", "MIME-Version",
        "Reply-To", "In-Reply-To", "DKIM-Signature",
    };

    /// <summary>Whether a file that starts so is worth unpacking to see if it is mail.</summary>
    public static bool IsPacked(ReadOnlySpan<byte> start) => IsGzip(start) || IsUtf16(start) || HasMacLineEnds(start);

    /// <summary>
    /// Many kinds of file start with "name: value". Mail is told by its names, or by being called .eml.
    /// </summary>
    public static bool IsMessage(ReadOnlyMemory<byte> start, string path)
    {
        var headers = new HeaderBlock(start);
        var names = headers.Fields.Select(headers.NameOf).Distinct(StringComparer.OrdinalIgnoreCase).ToList();
        var known = names.Count(MailFields.Contains);
        return known >= 3 || (known > 0 && known == names.Count)
            || (known == 2 && names.Any(name => char.IsUpper(name[0])))
            || (names.Count > 0 && path.EndsWith(".eml", StringComparison.OrdinalIgnoreCase));
    }

    public static MailException NotMail(string path) =>
        new($"{path}: not mail: it starts with neither an mbox's From line nor a message's header");

    public IEnumerable<MessageBatch> Read(CancellationToken cancel = default)
    {
        using var content = Unpack(cancel);
        var window = content.OpenWindow();
        if (MboxReader.FindStart(window) is not { } start)
        {
            yield return ReadMessage(window);
            yield break;
        }

        for (var reader = new MboxReader(path, start); reader.Position < window.Length;)
        {
            cancel.ThrowIfCancellationRequested();
            yield return reader.ReadBatch(window);
        }
    }

    private static bool IsGzip(ReadOnlySpan<byte> start) => start is [0x1F, 0x8B, ..];

    private static bool IsUtf16(ReadOnlySpan<byte> start) => start is [0xFF, 0xFE, ..] or [0xFE, 0xFF, ..];

    private static bool HasMacLineEnds(ReadOnlySpan<byte> start) =>
        start.Contains((byte)'\r') && !start.Contains((byte)'\n');

    private MessageBatch ReadMessage(ByteWindow file)
    {
        if (!IsMessage(file.Peek(0, SniffedBytes), path))
            throw NotMail(path);

        // A byte-order mark belongs to the file, not the message: left in, it would spoil the first header.
        using var content = new ContentBuilder(file.Length);
        file.CopyTo(content, file.Matches(0, Encoding.UTF8.Preamble) ? Encoding.UTF8.Preamble.Length : 0, file.Length);
        var message = new Message(content.Finish()) { Origin = path };
        message.Flags = StatusHeaders.Read(message.Headers);
        message.Arrived = Files.FileSystem.Status(path) is { IsRegular: true } status ? status.Modified : null;

        var batch = new MessageBatch();
        batch.Add(message);
        return batch;
    }

    private MessageContent Unpack(CancellationToken cancel)
    {
        // Without this, a gzip file that was cut short ends quietly, and so would the mail in it.
        AppContext.SetSwitch("System.IO.Compression.UseStrictValidation", true);
        try
        {
            using var file = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite, bufferSize: 0);
            var stream = new PeekedStream(file, SniffedBytes);
            if (IsGzip(stream.Start))
                stream = new PeekedStream(new GZipStream(stream, CompressionMode.Decompress), SniffedBytes);
            if (IsUtf16(stream.Start))
            {
                var utf16 = stream.Start[0] == 0xFF ? Encoding.Unicode : Encoding.BigEndianUnicode;
                stream = new PeekedStream(Encoding.CreateTranscodingStream(stream, utf16, Encoding.UTF8), SniffedBytes);
            }

            return Collect(stream, cancel);
        }
        catch (InvalidDataException failure)
        {
            throw new MailException($"{path}: the gzip data is damaged or cut short", failure);
        }
        catch (Exception failure) when (MailException.IsExpected(failure) && !failure.Message.Contains(path))
        {
            throw new MailException($"{path}: {failure.Message}", failure);
        }
    }

    private MessageContent Collect(PeekedStream stream, CancellationToken cancel)
    {
        var hasMacLineEnds = HasMacLineEnds(stream.Start);
        var start = stream.Start.ToArray();
        if (hasMacLineEnds)
            start.AsSpan().Replace((byte)'\r', (byte)'\n');
        if (MboxReader.FindStart(new ByteWindow(start)) is null && !IsMessage(start, path))
            throw NotMail(path);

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
}
