using Hato.Mail.Content;

namespace Hato.Fetch.History;

/// <summary>The numbers are stored.</summary>
internal enum CopyState
{
    Copied = 0,

    /// <summary>Copied by a run that meant to delete it from its source next.</summary>
    Moving = 1,

    /// <summary>The filter wants it in its source, so it is never deleted there.</summary>
    Stays = 2,

    /// <summary>Being deleted from a source that has no ids. In place of one, it has the source's mark.</summary>
    Leaving = 3,
}

/// <summary>The record of one message that a route has carried.</summary>
internal sealed class Copy(long serial, MessageDigest digest, DateTimeOffset arrived)
{
    public long Serial { get; } = serial;

    public MessageDigest Digest { get; } = digest;

    /// <summary>When it reached its source, or else when it was copied.</summary>
    public DateTimeOffset Arrived { get; } = arrived;

    /// <summary>Its id in the source, when it was last seen there.</summary>
    public string? Id { get; set; }

    public string? SharedId { get; set; }

    public CopyState State { get; set; }

    /// <summary>When a run first found that its source no longer had it, in Unix seconds.</summary>
    public long? MissingSince { get; set; }

    /// <summary>The next unclaimed record with the same digest.</summary>
    public Copy? NextTwin { get; set; }
}
