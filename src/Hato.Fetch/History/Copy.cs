using Hato.Configuration;
using Hato.Delivery.Destinations;
using Hato.Mail;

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

    /// <summary>Old enough to be deleted, but its copy is gone.</summary>
    Orphaned = 4,
}

/// <summary>The record of one message that a route has carried.</summary>
internal sealed class Copy(long serial, MessageDigest digest, DateTimeOffset arrived)
{
    public long Serial { get; } = serial;

    public MessageDigest Digest { get; set; } = digest;

    /// <summary>When it reached its source, or else when it was copied.</summary>
    public DateTimeOffset Arrived { get; } = arrived;

    /// <summary>Its id in the source, when it was last seen there.</summary>
    public string? Id { get; set; }

    public string? SharedId { get; set; }

    public CopyState State { get; set; }

    /// <summary>Each <see cref="Place"/> that it was put in, a line each. Null if that is not known.</summary>
    public string? PlaceLines { get; init; }

    public string[]? Places => PlaceLines?.Split('\n', StringSplitOptions.RemoveEmptyEntries);

    public bool WasDiscarded => PlaceLines == "" && State != CopyState.Stays;

    /// <summary>The version of the filter that decided.</summary>
    public long? FilterVersion { get; init; }

    /// <summary>When a run first found that its source no longer had it, in Unix seconds.</summary>
    public long? MissingSince { get; set; }

    /// <summary>The next unclaimed record with the same digest.</summary>
    public Copy? NextTwin { get; set; }

    /// <summary>The copies that fit a condition in SQL.</summary>
    public static List<Copy> Select(SqliteFile database, string condition, params ReadOnlySpan<object?> values) =>
        database.Query(
            $"SELECT serial, digest, arrived, id, state, missing_since, shared_id, places, filter FROM copies {condition}",
            row => new Copy(
                row.GetInt64(0),
                MessageDigest.FromBytes(row.GetFieldValue<byte[]>(1)),
                DateTimeOffset.FromUnixTimeSeconds(row.GetInt64(2)))
            {
                Id = row.IsDBNull(3) ? null : row.GetString(3),
                State = (CopyState)row.GetInt32(4),
                MissingSince = row.IsDBNull(5) ? null : row.GetInt64(5),
                SharedId = row.IsDBNull(6) ? null : row.GetString(6),
                PlaceLines = row.IsDBNull(7) ? null : row.GetString(7),
                FilterVersion = row.IsDBNull(8) ? null : row.GetInt64(8),
            },
            values);

    /// <summary>The record that a destination has of a message by way of another of its account's mailboxes.</summary>
    public static Copy? FindShared(SqliteFile database, string sharedId, HistoryRoute route) => Select(
        database,
        "WHERE shared_id = ?1 AND route != ?3 AND (SELECT destination FROM routes WHERE id = route) = ?2",
        sharedId, route.Destination, route.Id).FirstOrDefault();
}
