using Hato.Configuration;
using Hato.Fetch.Sync.Model;
using Hato.Mail;
using Microsoft.Data.Sqlite;

namespace Hato.Fetch.Sync.State;

/// <summary>How pairs are stored: a row each.</summary>
internal static class PairTable
{
    /// <summary>The condition for the pairs that have work to be done.</summary>
    public const string Open = "standing != 0 AND standing = 1";

    public const string Parked = "standing != 0 AND standing = 2";

    private const int FirstOfFar = 11;
    private const int OfEachSide = 7;

    private static readonly string Insert = "INSERT OR REPLACE INTO pairs VALUES ("
        + string.Join(", ", Enumerable.Range(1, FirstOfFar + (2 * OfEachSide)).Select(number => $"?{number}")) + ")";

    public static string Schema => $"""
        CREATE TABLE pairs (
            serial INTEGER PRIMARY KEY, folder INTEGER NOT NULL, standing INTEGER NOT NULL, mark INTEGER NOT NULL,
            key INTEGER, outline INTEGER, size INTEGER, has_id INTEGER, arrived INTEGER, digest BLOB, gmail_id INTEGER,
            {ColumnsOf("far")}, {ColumnsOf("near")});
        CREATE INDEX pairs_by_far ON pairs (far_presence, far_folder, far_id, far_checksum);
        CREATE INDEX pairs_by_near ON pairs (near_presence, near_folder, near_id, near_checksum);
        CREATE INDEX pairs_by_key ON pairs (key);
        CREATE INDEX pairs_by_standing ON pairs (standing) WHERE standing != 0;
        """;

    /// <summary>What a side's columns start with.</summary>
    public static string PrefixOf(Side side) => side == Side.Far ? "far" : "near";

    /// <summary>The condition for the messages that a side has in the folder ?1.</summary>
    public static string HereIn(Side side) => $"{PrefixOf(side)}_presence = 0 AND {PrefixOf(side)}_folder = ?1";

    public static void Write(SqliteFile database, Pair pair)
    {
        var print = pair.Print;
        database.Execute(
            Insert,
            [
                pair.Serial, pair.Folder.Serial, pair.IsSettled ? 0 : pair.IsParked ? 2 : 1, (int)pair.Mark,
                print?.Key, print?.Outline, print?.Size, print?.HasId, print?.Arrived?.ToUnixTimeSeconds(),
                print?.Digest?.ToBytes(), print?.GmailId, .. ValuesOf(pair[Side.Far]), .. ValuesOf(pair[Side.Near]),
            ]);
    }

    public static Pair Read(SqliteDataReader row, Func<long, SyncFolder> folderWith) =>
        new(row.GetInt64(0), folderWith(row.GetInt64(1)))
        {
            Mark = (PairMark)row.GetInt32(3),
            Print = row.IsDBNull(4) ? null : new MessagePrint(
                row.GetInt64(4), row.GetInt64(5), row.GetInt64(6), row.GetBoolean(7),
                row.IsDBNull(8) ? null : DateTimeOffset.FromUnixTimeSeconds(row.GetInt64(8)))
            {
                Digest = row.IsDBNull(9) ? null : MessageDigest.FromBytes(row.GetFieldValue<byte[]>(9)),
                GmailId = row.IsDBNull(10) ? null : row.GetInt64(10),
            },
            [Side.Far] = ReadInstance(row, FirstOfFar, folderWith),
            [Side.Near] = ReadInstance(row, FirstOfFar + OfEachSide, folderWith),
            IsParked = row.GetInt32(2) == 2,
            IsUnsaved = false,
        };

    /// <summary>A file's name need not be text.</summary>
    public static byte[]? ToBlob(string? name) => name is null ? null : FileName.ToBytes(name);

    public static string? ReadName(SqliteDataReader row, int column) =>
        row.IsDBNull(column) ? null : FileName.FromBytes(row.GetFieldValue<byte[]>(column));

    private static string ColumnsOf(string side) =>
        $"{side}_presence INTEGER, {side}_folder INTEGER, {side}_id INTEGER, {side}_checksum INTEGER, "
        + $"{side}_flags TEXT, {side}_file BLOB, {side}_agreed TEXT";

    private static object?[] ValuesOf(Instance? instance) =>
        instance is (var folder, var entry, var agreed, var presence)
        ? [(int)presence, folder.Serial, entry.Id, entry.Checksum, $"{entry.Flags}", ToBlob(entry.File), $"{agreed}"]
        : new object?[OfEachSide];

    private static Instance? ReadInstance(SqliteDataReader row, int at, Func<long, SyncFolder> folderWith) =>
        row.IsDBNull(at) ? null : new Instance(
            folderWith(row.GetInt64(at + 1)),
            new Entry(row.GetInt64(at + 2), FlagSet.Parse(row.GetString(at + 4)), ReadName(row, at + 5)),
            FlagSet.Parse(row.GetString(at + 6)),
            (Presence)row.GetInt32(at));
}
