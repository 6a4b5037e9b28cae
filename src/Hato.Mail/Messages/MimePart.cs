using System.Buffers;
using System.Text;
using Hato.Mail.Headers;
using MimeKit.Encodings;

namespace Hato.Mail;

/// <summary>A part of a message that has no parts of its own (RFC 2046).</summary>
/// <remarks>
/// Finding these takes a few searches and copies nothing. A full parser takes longer to start than classifying a
/// message does, and a hundred times a hostile message's size in memory.
/// </remarks>
internal sealed class MimePart
{
    private readonly HeaderBlock headers;
    private readonly ReadOnlyMemory<byte> body;
    private readonly string contentType;
    private readonly bool isFrame;

    private MimePart(HeaderBlock headers, ReadOnlyMemory<byte> whole, string defaultType, MimePart? parent = null)
    {
        (this.headers, Parent) = (headers, parent);
        var rest = whole[Math.Min(headers.Length, whole.Length)..];
        body = rest[(rest.Span.StartsWith("\r\n"u8) ? 2 : rest.Span.StartsWith("\n"u8) ? 1 : 0)..];
        contentType = headers.GetAscii("Content-Type") ?? "";
        var end = contentType.AsSpan().IndexOfAny("; \t") is >= 0 and var index ? index : contentType.Length;
        MediaType = contentType.AsSpan(0, end).Contains('/') ? contentType[..end].ToLowerInvariant() : defaultType;
    }

    private MimePart(MimePart whole, ReadOnlyMemory<byte> frame) =>
        (headers, body, contentType, MediaType, isFrame) = (whole.headers, frame, "", whole.MediaType, true);

    public HeaderBlock Headers => headers;

    /// <summary>The multipart or attached message that it lies in.</summary>
    public MimePart? Parent { get; }

    /// <summary>In lower case, such as <c>text/html</c>.</summary>
    public string MediaType { get; private set; }

    public bool IsText => MediaType.StartsWith("text/", StringComparison.Ordinal);

    public string? Charset => Parameter(contentType, "charset");

    public string? FileName =>
        Parameter(headers.GetAscii("Content-Disposition") ?? "", "filename") ?? Parameter(contentType, "name");

    /// <summary>The parts that lie within a message's first bytes, in order. Any bytes at all have some.</summary>
    public static IEnumerable<MimePart> Of(Message message, int mostBytes) =>
        WithFrames(message, mostBytes).Where(part => !part.isFrame);

    /// <summary>
    /// The same, and what holds them together: under a multipart's type the text before and after its parts, and under
    /// an attached message's type its header.
    /// </summary>
    public static IEnumerable<MimePart> WithFrames(Message message, int mostBytes)
    {
        var count = 0;
        return new MimePart(message.Headers, message.Content.Start(mostBytes), "text/plain").Leaves(0)
            .TakeWhile(part => part.isFrame || count++ < MailLimits.ParsedParts);
    }

    public string ReadText()
    {
        var bytes = Unpack(int.MaxValue, new());
        return CharsetDetection.Choose(bytes, Charset).GetString(bytes);
    }

    /// <summary>
    /// The start of the content, out of its transfer encoding. It may lie in the room that is lent for it.
    /// </summary>
    public unsafe ReadOnlySpan<byte> Unpack(int mostBytes, ArrayBufferWriter<byte> room)
    {
        var bytes = body.Span[..Math.Min(body.Length, mostBytes)];
        IMimeDecoder? decoder = headers.GetAscii("Content-Transfer-Encoding")?.ToLowerInvariant() switch
        {
            "base64" => new Base64Decoder(),
            "quoted-printable" => new QuotedPrintableDecoder(),
            "x-uuencode" or "uuencode" => new UUDecoder(),
            _ => null,
        };
        if (decoder is null || bytes.IsEmpty)
            return bytes;

        var decoded = room.GetSpan(decoder.EstimateOutputLength(bytes.Length));
        fixed (byte* input = bytes, output = decoded)
            return decoded[..decoder.Decode(input, bytes.Length, output)];
    }

    private static string? Parameter(string field, string name)
    {
        var rest = field.AsSpan();
        while (rest.IndexOf(name, StringComparison.OrdinalIgnoreCase) is >= 0 and var start)
        {
            rest = rest[(start + name.Length)..];
            if (rest.TrimStart() is not ['=', .. var spaced])
                continue;
            var isQuoted = spaced.TrimStart().StartsWith('"');
            var value = spaced.TrimStart()[(isQuoted ? 1 : 0)..];
            return (value.IndexOfAny(isQuoted ? "\"" : "; \t") is >= 0 and var end ? value[..end] : value).ToString();
        }

        return null;
    }

    /// <summary>Where the next delimiter line starts and ends, and whether it is the last.</summary>
    private static (int Start, int End, bool IsLast)? FindDelimiter(ReadOnlySpan<byte> text, int from, byte[] delimiter)
    {
        // Only lines that start as a delimiter does are compared, so that no boundary makes the search slow.
        for (var start = from; start < text.Length;)
        {
            var line = text[start..];
            var length = line.IndexOf((byte)'\n') is >= 0 and var newline ? newline + 1 : line.Length;
            if (line[..length].StartsWith(delimiter)
                && line[delimiter.Length..length].TrimEnd(" \t\r\n"u8) is ([] or [(byte)'-', (byte)'-']) and var ending)
            {
                return (start, start + length, !ending.IsEmpty);
            }

            start = line.IndexOf("\n--"u8) is >= 0 and var next ? start + next + 1 : text.Length;
        }

        return null;
    }

    private IEnumerable<MimePart> Leaves(int depth)
    {
        if (depth >= MailLimits.ParsedDepth)
            return [this];
        if (MediaType is "message/rfc822" or "message/global")
        {
            var inner = Inner(body, "text/plain");
            return inner.Leaves(depth + 1).Prepend(new MimePart(this, body[..inner.headers.Length]));
        }

        if (!MediaType.StartsWith("multipart/", StringComparison.Ordinal))
            return [this];

        var delimiter = Encoding.Latin1.GetBytes($"--{Parameter(contentType, "boundary")}");
        if (delimiter.Length > 2 && FindDelimiter(body.Span, 0, delimiter) is { IsLast: false } first)
        {
            return Children(first.End, delimiter)
                .SelectMany(child => child.isFrame ? [child] : child.Leaves(depth + 1))
                .Prepend(new MimePart(this, UpToDelimiter(0, first.Start)));
        }

        // Real mail declares a boundary and then never uses it.
        MediaType = "text/plain";
        return [this];
    }

    private IEnumerable<MimePart> Children(int start, byte[] delimiter)
    {
        var defaultType = MediaType is "multipart/digest" ? "message/rfc822" : "text/plain";
        for (var isLast = false; !isLast;)
        {
            (var end, var next, isLast) = FindDelimiter(body.Span, start, delimiter)
                ?? (body.Length, body.Length, true);
            yield return Inner(UpToDelimiter(start, end), defaultType);
            start = next;
        }

        yield return new MimePart(this, body[start..]);
    }

    // The line end before a delimiter belongs to the delimiter.
    private ReadOnlyMemory<byte> UpToDelimiter(int start, int end) => end == body.Length || end == start
        ? body[start..end]
        : body[start..(end - (body.Span[start..end].EndsWith("\r\n"u8) ? 2 : 1))];

    private MimePart Inner(ReadOnlyMemory<byte> whole, string defaultType) =>
        new(new HeaderBlock(whole[..Math.Min(whole.Length, MailLimits.ParsedFieldBytes)]), whole, defaultType, this);
}
