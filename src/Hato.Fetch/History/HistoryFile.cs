using System.Buffers.Binary;
using System.Security.Cryptography;
using System.Text;
using Hato.Filtering.Databases;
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

    // The application id spells "HatH".
    private static readonly SqliteFormat Format = new("Hato's history", ApplicationId: 0x48617448, Version: 1, Schema);

    public SqliteFile Database { get; } = new(Path.Join(directory, "history.db"), Format);

    public bool Exists => Database.HasTables;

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

    /// <summary>The route between two stores as it was last seen. A new one is recorded as it is now.</summary>
    public HistoryRoute Find(string source, string destination, Generations now)
    {
        if (Exists && Select(source, destination) is [var known])
            return known;

        Database.Write(() => Database.Execute(
            "INSERT OR IGNORE INTO routes VALUES (NULL, ?1, ?2, ?3, ?4, NULL, NULL)",
            source, destination, now.Source, now.Destination));
        return Select(source, destination)[0];
    }

    public void Dispose() => Database.Dispose();

    private List<HistoryRoute> Select(string source, string destination) => Database.Query(
        """
        SELECT id, source_generation, destination_generation, finished_stamp, finished_count FROM routes
        WHERE source = ?1 AND destination = ?2
        """,
        row => new HistoryRoute(
            row.GetInt64(0),
            destination,
            new Generations(row.GetString(1), row.GetString(2)),
            row.IsDBNull(3) ? null : new Finished(row.GetString(3), row.GetInt64(4))),
        source,
        destination);
}

/// <summary>Text for each end of a route that changes when that store is replaced: IMAP's UIDVALIDITY.</summary>
internal readonly record struct Generations(string Source, string Destination);

/// <summary>A source's stamp at a time when all of its messages had been copied, and how many they were.</summary>
internal sealed record Finished(string Stamp, long Messages);

internal sealed record HistoryRoute(long Id, string Destination, Generations Generations, Finished? Finished);
