using System.Buffers.Binary;
using System.Security.Cryptography;
using System.Text;
using Hato.Mail.Headers;

namespace Hato.Mail;

/// <summary>
/// What makes two messages the same message: half a SHA-256 of their bytes, less what stores and protocols change.
/// That is carriage returns, line ends at the very end, and the fields in which stores keep their own records.
/// </summary>
/// <remarks>The history and the spam model store these, so the rules are part of their formats.</remarks>
internal readonly record struct MessageDigest(UInt128 Value)
{
    private const int Size = 16;

    private static readonly string[] Bookkeeping =
    [
        "Status", "X-Status", "X-Keywords", "X-UID", "X-IMAPbase", "Content-Length", "Lines", "X-Mozilla-Status",
        "X-Mozilla-Status2", "X-Mozilla-Keys",
    ];

    // From mbsync, OfflineIMAP, getmail, Proton Bridge, Thunderbird, Evolution and Google Takeout.
    public static readonly string[] AddedByStores =
    [
        "X-TUID", "X-OfflineIMAP", "X-getmail-retrieved-from-mailbox", "X-Pm-Gluon-Id", "X-Account-Key", "X-UIDL",
        "X-Evolution", "X-Evolution-Source", "X-GM-THRID", "X-Gmail-Labels",
    ];

    [ThreadStatic]
    private static Hasher? hasher;

    public static MessageDigest Of(Message message) => Of(message, AddedByStores, 0, long.MaxValue);

    /// <summary>The digest that version 1 of the history has for a message, which is nearly always the same.</summary>
    public static MessageDigest FormerOf(Message message) =>
        message.Headers.Fields.Any(field => message.Headers.HasAnyName(field, AddedByStores))
            ? Of(message, [], 0, long.MaxValue)
            : message.Digest;

    /// <summary>The digest that a message has while its body is left on its server.</summary>
    public static MessageDigest OfHeader(Message message) => Of(message, AddedByStores, 0, message.Headers.Length);

    /// <summary>IMAP cannot carry a NUL (RFC 9051 4.3.1), and Dovecot sends 0x80 in its place.</summary>
    public static MessageDigest OverImap(Message message)
    {
        var hasNul = message.Held.OpenWindow().Find("\0"u8, 0, message.Held.Length) >= 0;
        return hasNul ? Of(message, AddedByStores, 0, long.MaxValue, replacesNul: true) : message.Digest;
    }

    /// <summary>What is left to know a message by, on a server that rewrites all that it is given.</summary>
    public static MessageDigest OfOutline(Message message)
    {
        var headers = message.Headers;
        var subject = string.Concat((headers.Get("Subject") ?? "").Where(each => !char.IsWhiteSpace(each)));
        var outline = $"{MessageKey.Of(headers)}\n{subject}\n{headers.GetDate("Date")?.ToUnixTimeSeconds()}";
        return FromBytes(SHA256.HashData(Encoding.UTF8.GetBytes(outline)));
    }

    /// <summary>Leaves out an mbox's own fields, some more, and all that lies outside a range.</summary>
    public static MessageDigest Of(Message message, string[] leftOut, long start, long end, bool replacesNul = false)
    {
        // Taken from the thread while in use, so that a failed read leaves nothing in it for the next message.
        (var sink, hasher) = (hasher ?? new Hasher(), null);
        sink.ReplacesNul = replacesNul;
        var content = message.Held.OpenWindow();
        var position = start;
        foreach (var field in message.Headers.Fields)
        {
            if (!IsBookkeeping(message.Headers, field) && !message.Headers.HasAnyName(field, leftOut))
                continue;
            content.CopyTo(sink, position, field.Start);
            position = field.End;
        }

        content.CopyTo(sink, position, Math.Min(content.Length, end));
        var digest = sink.Finish();
        hasher = sink;
        return digest;
    }

    public static MessageDigest FromBytes(ReadOnlySpan<byte> bytes) =>
        new(BinaryPrimitives.ReadUInt128BigEndian(bytes));

    public byte[] ToBytes()
    {
        var bytes = new byte[Size];
        BinaryPrimitives.WriteUInt128BigEndian(bytes, Value);
        return bytes;
    }

    public static bool IsBookkeeping(HeaderBlock headers, HeaderField field) => headers.HasAnyName(field, Bookkeeping);

    private sealed class Hasher : ByteSink
    {
        private readonly IncrementalHash hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        private long heldLineEnds;

        public bool ReplacesNul { get; set; }

        public override void Write(ReadOnlySpan<byte> buffer)
        {
            if (ReplacesNul)
                buffer = Array.ConvertAll(buffer.ToArray(), each => each == 0 ? (byte)0x80 : each);
            foreach (var range in buffer.Split((byte)'\r'))
            {
                var part = buffer[range];
                var text = part.TrimEnd((byte)'\n');
                if (!text.IsEmpty)
                {
                    for (; heldLineEnds > 0; heldLineEnds--)
                        hash.AppendData("\n"u8);
                    hash.AppendData(text);
                }

                heldLineEnds += part.Length - text.Length;
            }
        }

        public MessageDigest Finish()
        {
            Span<byte> whole = stackalloc byte[SHA256.HashSizeInBytes];
            hash.GetHashAndReset(whole);
            heldLineEnds = 0;
            return FromBytes(whole);
        }
    }
}
