using Hato.Configuration;

namespace Hato.Delivery.Junk;

/// <summary>A watched folder as it was last seen.</summary>
internal sealed record WatchedFolder(string Key, bool IsJunk, string? Stamp);

/// <summary>What has become of a folder since.</summary>
/// <param name="Folder">The folder, as it is now.</param>
/// <param name="Arrived">The key of each message that is new in it, by its id.</param>
/// <param name="Left">The ids that it no longer has.</param>
internal sealed record FolderNews(WatchedFolder Folder, Dictionary<string, long> Arrived, List<string> Left);

/// <summary>A copy of a message that the user has moved into junk or out of it.</summary>
internal sealed record Move(long Message, bool IsJunk, string Folder, string Id);

/// <summary>
/// Where each message is, and on which side it last was: in junk or not. It has been moved when all its copies are on
/// the other side, unless a filter or the renaming of a folder put them there.
/// </summary>
internal sealed class Whereabouts(SqliteFile records, string tree)
{
    public List<WatchedFolder> Folders => !records.HasTables ? [] : records.Query(
        "SELECT key, junk, stamp FROM folders WHERE tree = ?1",
        row => new WatchedFolder(row.GetString(0), row.GetBoolean(1), row.IsDBNull(2) ? null : row.GetString(2)),
        tree);

    /// <summary>The moves in this tree that have yet to be taught.</summary>
    public List<Move> Due => !records.HasTables ? [] : records.Query(
        """
        SELECT message, messages.junk, folder, id FROM messages INDEXED BY messages_due
        CROSS JOIN copies USING (message) CROSS JOIN folders ON key = folder
        WHERE due AND tree = ?1 AND folders.junk = messages.junk
        """,
        row => new Move(row.GetInt64(0), row.GetBoolean(1), row.GetString(2), row.GetString(3)),
        tree);

    public HashSet<string> IdsIn(string folder) => !records.HasTables
        ? []
        : [.. records.Query("SELECT id FROM copies WHERE folder = ?1", row => row.GetString(0), folder)];

    public void Remove(List<WatchedFolder> gone) => records.Write(() =>
    {
        foreach (var folder in gone)
        {
            records.Execute(
                """
                UPDATE messages SET junk = NULL, due = 0
                WHERE message IN (SELECT message FROM copies WHERE folder = ?1)
                """,
                folder.Key);
            var held = records.Query(
                "DELETE FROM copies WHERE folder = ?1 RETURNING message", row => row.GetInt64(0), folder.Key);
            records.Execute("DELETE FROM folders WHERE key = ?1", folder.Key);
            held.ForEach(Settle);
        }
    });

    public void Record(List<FolderNews> all) => records.Write(() =>
    {
        var touched = new HashSet<long>();
        foreach (var ((key, isJunk, stamp), _, _) in all)
            records.Execute("REPLACE INTO folders VALUES (?1, ?2, ?3, ?4)", key, tree, isJunk, stamp);
        foreach (var (folder, arrived, left) in all)
        {
            foreach (var id in left)
            {
                touched.UnionWith(records.Query(
                    "DELETE FROM copies WHERE folder = ?1 AND id = ?2 RETURNING message",
                    row => row.GetInt64(0), folder.Key, id));
            }

            foreach (var (id, message) in arrived)
                Add(folder.Key, id, message);
            touched.UnionWith(arrived.Values);
        }

        foreach (var message in touched)
            Settle(message);
        records.Execute("DELETE FROM messages WHERE lapses < unixepoch()");
    });

    public void MarkTaught(IEnumerable<long> messages) => records.Write(() =>
    {
        foreach (var message in messages)
        {
            records.Execute("UPDATE messages SET due = 0 WHERE message = ?1", message);
            records.Execute("DELETE FROM filings WHERE message = ?1", message);
        }
    });

    private void Add(string folder, string id, long message)
    {
        records.Execute("REPLACE INTO copies VALUES (?1, ?2, ?3)", folder, id, message);

        // A filter that sorts on a server files in a folder that is not watched, and a sync then brings that here.
        var wasFiled = records.Query(
            """
            DELETE FROM filings WHERE message = ?1 AND (folder = ?2 OR folder NOT IN (SELECT key FROM folders))
            RETURNING 1
            """,
            row => true, message, folder) is not [];
        if (wasFiled)
            records.Execute("UPDATE messages SET junk = NULL, due = 0 WHERE message = ?1", message);
    }

    private void Settle(long message)
    {
        var sides = records.Query(
            "SELECT DISTINCT junk FROM copies JOIN folders ON key = folder WHERE message = ?1",
            row => row.GetBoolean(0), message);
        records.Execute(
            """
            INSERT INTO messages(message, junk, lapses) VALUES (?1, ?2, ?3) ON CONFLICT DO UPDATE
            SET due = due OR coalesce(junk != ?2, 0), junk = coalesce(?2, junk), lapses = ?3
            """,
            message, sides is [var only] ? only : null, sides is [] ? JunkRecords.Lapse : null);
    }
}
