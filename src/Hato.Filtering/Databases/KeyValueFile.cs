using Hato.Configuration;

namespace Hato.Filtering.Databases;

/// <summary>A filter's database: one SQLite table of text keys and values. Reading never creates it.</summary>
internal sealed class KeyValueFile(string path) : IDisposable
{
    // Digests fall anywhere, so a look at the few that follow each new one sweeps the whole file without a scan.
    private const string SweepAfterKey = """
        DELETE FROM entries WHERE key IN (SELECT key FROM entries WHERE key > ?1 ORDER BY key LIMIT 8)
          AND length(key) = 64 AND CAST(value AS INTEGER) BETWEEN 1 AND ?2 - 1
        """;

    private static readonly SqliteFormat Format = new(
        "one of Hato's filter databases",
        ApplicationId: 0x4861746F, // "Hato"
        "CREATE TABLE entries (key TEXT PRIMARY KEY, value TEXT NOT NULL) WITHOUT ROWID");

    private readonly SqliteFile file = new(path, Format);

    /// <summary>Whether anything has ever been stored in it. Throws for a file of another kind.</summary>
    public bool Exists => file.HasTables;

    /// <summary>For a file of digests and Unix times: entries whose time is before this may be dropped.</summary>
    public long? LapsedBefore { get; set; }

    public string? Get(string key) =>
        file.HasTables ? (string?)file.Scalar("SELECT value FROM entries WHERE key = ?1", key) : null;

    /// <summary>Sets keys, or deletes those whose value is null, in one durable transaction.</summary>
    public void Apply(IEnumerable<(string Key, string? Value)> changes) => file.Write(() =>
    {
        foreach (var (key, value) in changes)
        {
            if (value is null)
                file.Execute("DELETE FROM entries WHERE key = ?1", key);
            else
                file.Execute("INSERT OR REPLACE INTO entries VALUES (?1, ?2)", key, value);
            if (LapsedBefore is { } now)
                file.Execute(SweepAfterKey, key, now);
        }
    });

    public void Dispose() => file.Dispose();
}
