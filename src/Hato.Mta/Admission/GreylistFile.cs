using Hato.Configuration;

namespace Hato.Mta.Admission;

/// <summary>The greylist of one host, in SQLite. The file is made when there is first something to keep.</summary>
internal sealed class GreylistFile(string path, TimeProvider clock) : IGreylist
{
    private const int MostEntries = 1_000_000;

    private static readonly TimeSpan PruningInterval = TimeSpan.FromHours(1);
    private static readonly SqliteFormat Format = new(
        "Hato's greylist",
        ApplicationId: 0x48617447, // "HatG"
        """
        CREATE TABLE seen (key TEXT PRIMARY KEY, first INTEGER NOT NULL, expires INTEGER NOT NULL) WITHOUT ROWID;
        CREATE INDEX seen_by_expiry ON seen (expires);
        """);

    private readonly SqliteFile file = new(path, Format);
    private readonly SemaphoreSlim turn = new(1);
    private DateTimeOffset nextPruning;

    private long Now => clock.GetUtcNow().ToUnixTimeMilliseconds();

    public ValueTask<GreylistEntry?> FindAsync(string key) => InTurn(() => !file.HasTables ? null : file.Query(
        "SELECT first, expires FROM seen WHERE key = ?1 AND expires > ?2",
        row => new GreylistEntry(
            DateTimeOffset.FromUnixTimeMilliseconds(row.GetInt64(0)),
            DateTimeOffset.FromUnixTimeMilliseconds(row.GetInt64(1))),
        key, Now).FirstOrDefault());

    public async ValueTask KeepAsync(string key, GreylistEntry entry) => await InTurn(() =>
    {
        file.Write(() =>
        {
            Prune();
            file.Execute(
                "INSERT OR REPLACE INTO seen VALUES (?1, ?2, ?3)",
                key, entry.FirstSeen.ToUnixTimeMilliseconds(), entry.Expires.ToUnixTimeMilliseconds());
        });
        return true;
    });

    public void Dispose() => InTurn(() =>
    {
        file.Dispose();
        return true;
    }).AsTask().GetAwaiter().GetResult();

    // Senders that never came back expire soonest, and so are the first to go when it is full.
    private void Prune()
    {
        if (clock.GetUtcNow() < nextPruning)
            return;
        nextPruning = clock.GetUtcNow() + PruningInterval;
        file.Execute(
            "DELETE FROM seen WHERE expires <= ?1"
            + " OR expires < (SELECT expires FROM seen ORDER BY expires DESC LIMIT 1 OFFSET ?2)",
            Now, MostEntries);
    }

    private async ValueTask<T> InTurn<T>(Func<T> work)
    {
        await turn.WaitAsync();
        try
        {
            return await Blocking.Run(work);
        }
        finally
        {
            turn.Release();
        }
    }
}
