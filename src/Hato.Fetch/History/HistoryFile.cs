using System.Buffers.Binary;
using System.Security.Cryptography;
using System.Text;
using Hato.Configuration;
using Hato.Delivery.Destinations;
using Hato.Mail.Files;

namespace Hato.Fetch.History;

/// <summary>What has been copied from where to where, and the locks that keep two runs from copying it twice.</summary>
internal sealed class HistoryFile(string directory) : IDisposable
{
    private const string Schema = """
        CREATE TABLE routes (
            id INTEGER PRIMARY KEY AUTOINCREMENT, source TEXT NOT NULL, destination TEXT NOT NULL,
            source_generation TEXT NOT NULL, destination_generation TEXT NOT NULL,
            finished_stamp TEXT, finished_count INTEGER, UNIQUE (destination, source));
        CREATE TABLE copies (
            route INTEGER NOT NULL, serial INTEGER NOT NULL, id TEXT, digest BLOB NOT NULL, arrived INTEGER NOT NULL,
            state INTEGER NOT NULL, missing_since INTEGER, shared_id TEXT, PRIMARY KEY (route, serial)) WITHOUT ROWID;
        CREATE INDEX copies_by_shared_id ON copies (shared_id) WHERE shared_id IS NOT NULL;
        CREATE TABLE intents (
            route INTEGER NOT NULL, attempt INTEGER NOT NULL, place TEXT NOT NULL, digest BLOB NOT NULL,
            mark TEXT NOT NULL, landed INTEGER, PRIMARY KEY (route, attempt, place)) WITHOUT ROWID;
        """;

    // Version 1 could call a route finished although a server had left a message out.
    private const string Version2 = """
        ALTER TABLE routes ADD COLUMN matched TEXT;
        ALTER TABLE copies ADD COLUMN places TEXT;
        ALTER TABLE copies ADD COLUMN filter INTEGER;
        UPDATE routes SET matched = '', finished_stamp = NULL;
        """;

    // The application id spells "HatH".
    private static readonly SqliteFormat Format = new("Hato's history", ApplicationId: 0x48617448, Schema, Version2);

    public SqliteFile Database { get; } = new(Path.Join(directory, "history.db"), Format);

    public bool Exists => Database.HasTables;

    /// <summary>The routes that this run has taken so far.</summary>
    public HashSet<long> Taken { get; } = [];

    /// <summary>The same file, for another thread.</summary>
    public HistoryFile OpenAgain() => new(directory);

    /// <summary>
    /// Waits until no other run is using something. The lock dies with the process, so it is never stale.
    /// </summary>
    /// <param name="key">What to lock. It stands for one byte of one file.</param>
    /// <param name="name">What to call it if the wait is too long.</param>
    /// <param name="cancel">Ends the wait.</param>
    public IDisposable Lock(string key, string name, CancellationToken cancel)
    {
        SyncBarrier.Around(barrier => FileSystem.CreateDirectory(directory, barrier));
        var position = BinaryPrimitives.ReadInt64BigEndian(SHA256.HashData(Encoding.UTF8.GetBytes(key))) >>> 2;
        var path = Path.Join(directory, "locks");
        return LockWait.Default(cancel)
            .For(name, () => OpenFile.TryOpenLocked(path, OpenFlags.ReadWrite | OpenFlags.Create, position));
    }

    /// <summary>Forgets all that was ever copied to a destination.</summary>
    public void Forget(string destination)
    {
        const string routes = "SELECT id FROM routes WHERE destination = ?1";
        if (!Exists || Database.Scalar(routes, destination) is null)
            return;

        Database.Write(() =>
        {
            Database.Execute($"DELETE FROM copies WHERE route IN ({routes})", destination);
            Database.Execute($"DELETE FROM intents WHERE route IN ({routes})", destination);
            Database.Execute("DELETE FROM routes WHERE destination = ?1", destination);
        });
    }

    /// <summary>The route between two stores as it was last seen, under its filter's former name too; or null.</summary>
    public HistoryRoute? Find(string source, string destination)
    {
        if (!Exists)
            return null;

        var routes = Select("WHERE source = ?1", source);
        if (routes.Find(route => route.Destination == destination) is { } known)
            return known;
        if (FilterKey.Parse(destination) is not var (_, mailDirectory) || routes.FindLast(HasLostItsFilter) is not { } old)
            return null;

        Database.Write(() => Database.Execute("UPDATE routes SET destination = ?2 WHERE id = ?1", old.Id, destination));
        return old with { Destination = destination };

        bool HasLostItsFilter(HistoryRoute route) =>
            FilterKey.Parse(route.Destination) is var (filter, its) && its == mailDirectory
                && !FileSystem.Exists(filter);
    }

    /// <param name="source">Its source's key.</param>
    /// <param name="destination">Its destination's.</param>
    /// <param name="now">Their generations.</param>
    /// <param name="isEmpty">Whether the destination has no mail that the source's would have to be matched with.</param>
    public HistoryRoute Add(string source, string destination, Generations now, bool isEmpty)
    {
        Database.Write(() => Database.Execute(
            "INSERT OR IGNORE INTO routes VALUES (NULL, ?1, ?2, ?3, ?4, NULL, NULL, ?5)",
            source, destination, now.Source, now.Destination, isEmpty ? "" : null));
        return Find(source, destination)!;
    }

    public List<HistoryRoute> AllRoutes() => Select("");

    public void Dispose() => Database.Dispose();

    private List<HistoryRoute> Select(string condition, params ReadOnlySpan<object?> values) => Database.Query(
        $"""
        SELECT id, source, destination, source_generation, destination_generation, finished_stamp, finished_count,
            matched FROM routes {condition}
        """,
        row => new HistoryRoute(
            row.GetInt64(0), row.GetString(1), row.GetString(2), new Generations(row.GetString(3), row.GetString(4)))
        {
            Finished = row.IsDBNull(5) ? null : new Finished(row.GetString(5), row.GetInt64(6)),
            Matched = row.IsDBNull(7) ? null : row.GetString(7),
        },
        values);
}

/// <summary>Text for each end of a route that changes when that store is replaced: IMAP's UIDVALIDITY.</summary>
internal readonly record struct Generations(string Source, string Destination);

/// <summary>A source's stamp at a time when all of its messages had been copied, and how many they were.</summary>
internal sealed record Finished(string Stamp, long Messages);

internal sealed record HistoryRoute(long Id, string Source, string Destination, Generations Generations)
{
    public Finished? Finished { get; init; }

    /// <summary>
    /// The signature of the selection whose messages have all been matched with what the destination held when the
    /// route was new. It is empty for all messages, and null if that has yet to be done.
    /// </summary>
    public string? Matched { get; init; }
}
