using Hato.Mail;
using Hato.Mail.Network;

namespace Hato.Fetch.Sync.Model;

/// <summary>
/// What a message is known by when its UID or file name will not do. All but the digest is in its header.
/// </summary>
/// <param name="Key">A hash of its <see cref="MessageKey"/>.</param>
/// <param name="Outline">A hash of that, its subject and its date.</param>
/// <param name="Size">With CRLF line ends, and without the fields that other sync programs add.</param>
/// <param name="HasId">Whether it has a Message-Id.</param>
/// <param name="Arrived">When it reached the store.</param>
internal sealed record MessagePrint(long Key, long Outline, long Size, bool HasId, DateTimeOffset? Arrived)
{
    /// <summary>The fields that a server is asked for. Content-Type says how to read an 8-bit subject.</summary>
    public static readonly string[] Fields = [.. MessageKey.Fields, "Content-Type", .. MessageDigest.AddedByStores];

    /// <summary>Null until all of it has been read.</summary>
    public MessageDigest? Digest { get; init; }

    /// <summary>The same under each of its labels.</summary>
    public long? GmailId { get; init; }

    public static MessagePrint Of(Message message)
    {
        using var counter = new Counter();
        message.Content.CopyTo(new WireText(counter, stuffsDots: false));
        return OfHeader(message, counter.Bytes) with { Digest = DigestOf(message) };
    }

    /// <param name="header">It needs no more than the <see cref="Fields"/>.</param>
    /// <param name="size">That of the whole message, as IMAP counts.</param>
    public static MessagePrint OfHeader(Message header, long size)
    {
        var fields = header.Headers;
        using var added = new Counter();
        foreach (var field in fields.Fields.Where(field => fields.HasAnyName(field, MessageDigest.AddedByStores)))
            header.Held.OpenWindow().CopyTo(new WireText(added, stuffsDots: false), field.Start, field.End);
        var key = MessageKey.Of(fields);
        return new MessagePrint(
            Entry.Hash(key), (long)MessageDigest.OfOutline(header).Value, size - added.Bytes, !key.Contains('\n'),
            header.Arrived);
    }

    public static MessageDigest DigestOf(Message message) => MessageDigest.OverImap(message);

    /// <summary>Whether it is proved to be the same message.</summary>
    public bool IsSameAs(MessagePrint other) => (GmailId, other.GmailId) is ({ } id, { } its)
        ? id == its
        : Digest is not null && Digest == other.Digest;

    private sealed class Counter : ByteSink
    {
        public long Bytes { get; private set; }

        public override void Write(ReadOnlySpan<byte> buffer) => Bytes += buffer.Length;
    }
}
