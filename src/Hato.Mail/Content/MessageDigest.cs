using System.Buffers.Binary;
using System.Security.Cryptography;
using Hato.Mail.Headers;

namespace Hato.Mail.Content;

/// <summary>
/// What makes two messages the same message: half a SHA-256 of their bytes, less what stores and protocols change.
/// That is carriage returns, line ends at the very end, and the fields in which an mbox keeps its own records.
/// </summary>
/// <remarks>The history stores these, so the rule is part of its format.</remarks>
internal readonly record struct MessageDigest(UInt128 Value)
{
    private const int Size = 16;

    private static readonly string[] Bookkeeping =
    [
        "Status", "X-Status", "X-Keywords", "X-UID", "X-IMAPbase", "Content-Length", "Lines", "X-Mozilla-Status",
        "X-Mozilla-Status2", "X-Mozilla-Keys",
    ];

    [ThreadStatic]
    private static Hasher? hasher;

    public static MessageDigest Of(Message message) => Of(message, [], 0, long.MaxValue);

    /// <summary>A looser digest, which leaves out some more fields and all that lies outside a range.</summary>
    public static MessageDigest Of(Message message, string[] leftOut, long start, long end)
    {
        // Taken from the thread while in use, so that a failed read leaves nothing in it for the next message.
        (var sink, hasher) = (hasher ?? new Hasher(), null);
        var content = message.Content.OpenWindow();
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

        public override void Write(ReadOnlySpan<byte> buffer)
        {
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
