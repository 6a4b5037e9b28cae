using System.Security.Cryptography;
using System.Text;
using Hato.Configuration;
using Hato.Fetch.Sync.Model;
using Hato.Mail;
using Microsoft.Data.Sqlite;

namespace Hato.Fetch.Sync.State;

/// <summary>What tells one sync from another: the keys of its sides.</summary>
internal sealed record SyncKeys(string Far, string Near);

/// <summary>
/// What one sync has seen of both sides, and what they last agreed on. Only the pairs that have work to be done, or that
/// a change touches, are in memory. Any thread may use it.
/// </summary>
internal sealed class SyncState : IDisposable
{
    private const char LevelSeparator = '\x1F';

    private readonly SqliteFile database;
    private readonly SyncKeys keys;
    private readonly Lock gate = new();
    private readonly Dictionary<long, SyncFolder> folders = [];
    private readonly Dictionary<long, Pair> pairs = [];
    private readonly HashSet<long> dropped = [];
    private long lastFolder;
    private Header saved;
    private Header header;

    /// <param name="directory">Where all syncs have their files.</param>
    /// <param name="keys">Its sides.</param>
    public SyncState(string directory, SyncKeys keys)
    {
        this.keys = keys;
        var name = Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes($"{keys.Far}\n{keys.Near}")))[..16];
        database = new SqliteFile(Path.Join(directory, $"{name}.db"), Format);
        saved = header = Query(
            "SELECT options, last_serial, run, unfinished FROM sync",
            row => new Header(row.GetString(0), row.GetInt64(1), row.GetInt64(2), row.GetBoolean(3))) is [var stored]
            ? stored
            : new Header("", 0, 0, false);
        folders = Query("SELECT * FROM folders", ReadFolder).ToDictionary(folder => folder.Serial);
        lastFolder = folders.Keys.DefaultIfEmpty().Max();
        Journal = new Journal(this);
        Load(PairTable.Open);
    }

    public IEnumerable<SyncFolder> Folders => folders.Values;

    /// <summary>Those in memory.</summary>
    public IEnumerable<Pair> Pairs => pairs.Values;

    public Journal Journal { get; }

    /// <summary>The number of the last run that took steps.</summary>
    public long Run => header.Run;

    /// <summary>Whether that run has not come to its end.</summary>
    public bool IsUnfinished => header.IsUnfinished;

    /// <summary>Whether nothing is to be saved.</summary>
    public bool IsTrial { get; init; }

    // The application id spells "HatS".
    private static SqliteFormat Format => new("the state of a sync", ApplicationId: 0x48617453, Schema);

    private static string Schema => $"""
        CREATE TABLE sync (
            far TEXT NOT NULL, near TEXT NOT NULL, options TEXT NOT NULL, last_serial INTEGER NOT NULL,
            run INTEGER NOT NULL, unfinished INTEGER NOT NULL);
        CREATE TABLE folders (
            serial INTEGER PRIMARY KEY, far_path TEXT NOT NULL, far_address BLOB, far_generation TEXT, far_stamp TEXT,
            near_path TEXT NOT NULL, near_address BLOB, near_generation TEXT, near_stamp TEXT);
        {PairTable.Schema}
        {Journal.Schema}
        """;

    /// <summary>The sides of the sync whose state a file is; or null if it cannot be read, which its own run will say.</summary>
    public static SyncKeys? ReadKeys(string path)
    {
        try
        {
            using var file = new SqliteFile(path, Format);
            return file.HasTables
                ? file.Query("SELECT far, near FROM sync", row => new SyncKeys(row.GetString(0), row.GetString(1)))[0]
                : null;
        }
        catch (MailException)
        {
            return null;
        }
    }

    public SyncFolder FolderWith(long serial) => folders[serial];

    public SyncFolder AddFolder(FolderEnd far, FolderEnd near)
    {
        var serial = ++lastFolder;
        return folders[serial] = new SyncFolder(serial, far, near) { IsUnsaved = true };
    }

    /// <summary>Until a folder has been synced, other options may yet give it another counterpart.</summary>
    public void ForgetUnsyncedFolders()
    {
        foreach (var folder in Folders.Where(folder => !folder.HasBeenSynced).ToList())
            folders.Remove(folder.Serial);
    }

    /// <param name="folder">Where it is.</param>
    /// <param name="serial">For a message that is put back, the number that it had.</param>
    public Pair Add(SyncFolder folder, long? serial = null)
    {
        var number = serial ?? (header = header with { LastSerial = header.LastSerial + 1 }).LastSerial;
        dropped.Remove(number);
        return pairs[number] = new Pair(number, folder);
    }

    public void Drop(Pair pair)
    {
        pairs.Remove(pair.Serial);
        dropped.Add(pair.Serial);
    }

    public Pair? Find(long serial)
    {
        if (!pairs.ContainsKey(serial))
            Load("serial = ?1", serial);
        return pairs.GetValueOrDefault(serial);
    }

    /// <summary>Takes up the work that was put off, if the options are not what they were.</summary>
    public void UseOptions(string signature, bool looksAgain)
    {
        if (signature == header.Options && !looksAgain)
            return;
        header = header with { Options = signature };
        Load(PairTable.Parked);
        foreach (var pair in Pairs)
            pair.IsParked = false;
    }

    public void Load(SyncFolder folder, Side side, IEnumerable<long> ids)
    {
        var condition = $"{PairTable.HereIn(side)} AND {PairTable.PrefixOf(side)}_id = ?2";
        foreach (var id in ids)
            Load(condition, folder.Serial, id);
    }

    public void LoadAll(SyncFolder folder) => Load(
        "(far_presence IN (0, 1, 2) AND far_folder = ?1) OR (near_presence IN (0, 1, 2) AND near_folder = ?1)",
        folder.Serial);

    /// <summary>Loads so many of the messages that both sides had, and one had in a folder.</summary>
    public void LoadSome(SyncFolder folder, Side side, int count) =>
        Load($"{PairTable.HereIn(side)} AND {PairTable.PrefixOf(side.Other)}_presence = 0 LIMIT ?2", folder.Serial,
            count);

    /// <summary>Loads so many of the messages with the highest UIDs in a folder on the far side.</summary>
    public void LoadNewest(SyncFolder folder, int count) =>
        Load($"{PairTable.HereIn(Side.Far)} ORDER BY far_id DESC LIMIT ?2", folder.Serial, count);

    /// <summary>Loads the messages that have the Message-Ids of some others.</summary>
    public void LoadNamesakes(IEnumerable<Pair> others)
    {
        var named = others.Where(pair => pair.Print is { HasId: true } or { GmailId: not null });
        foreach (var key in named.Select(pair => pair.Print!.Key).ToHashSet())
            Load("key = ?1 LIMIT 100", key);
    }

    /// <summary>A folder that neither side has any more starts afresh if one makes it again.</summary>
    public void ForgetRemovedFolders()
    {
        foreach (var folder in Folders.Where(each => each.IsSelected && !Sides.Both.Any(side => each[side].Exists)))
        {
            foreach (var side in Sides.Both.Where(side => folder[side].IsMissing))
                folder[side] = new FolderEnd(folder[side].Path);
        }
    }

    /// <summary>Notes that steps are about to be taken. A run that was cut short goes on under its number.</summary>
    public void BeginRun() => header = header with { Run = Run + (IsUnfinished ? 0 : 1), IsUnfinished = true };

    public void EndRun() => header = header with { IsUnfinished = false };

    /// <summary>Makes changes in memory while no other thread does. The next commit saves them.</summary>
    public void Update(Action changes)
    {
        lock (gate)
            changes();
    }

    /// <summary>Makes all changes durable, with some last ones.</summary>
    public void Commit(Action? changes = null)
    {
        lock (gate)
        {
            changes?.Invoke();
            var changedFolders = Folders.Where(folder => folder is { IsUnsaved: true, HasBeenSynced: true }).ToList();
            var changedPairs = Pairs.Where(pair => pair.IsUnsaved).ToList();
            if (IsTrial || (changedFolders is [] && changedPairs is [] && dropped.Count == 0 && header == saved
                && !Journal.IsUnsaved))
            {
                return;
            }

            database.Write(() => Write(changedFolders, changedPairs));
            changedFolders.ForEach(folder => folder.IsUnsaved = false);
            changedPairs.ForEach(pair => pair.IsUnsaved = false);
            dropped.Clear();
            Journal.NoteSaved();
            saved = header;
        }
    }

    /// <summary>Reads what was last committed.</summary>
    public List<T> Query<T>(string sql, Func<SqliteDataReader, T> read, params ReadOnlySpan<object?> values)
    {
        lock (gate)
            return database.HasTables ? database.Query(sql, read, values) : [];
    }

    public void Dispose() => database.Dispose();

    private static SyncFolder ReadFolder(SqliteDataReader row)
    {
        return new SyncFolder(row.GetInt64(0), EndAt(1), EndAt(5)) { HasBeenSynced = true };

        FolderEnd EndAt(int at) => new(row.GetString(at).Split(LevelSeparator))
        {
            Address = PairTable.ReadName(row, at + 1),
            Generation = row.IsDBNull(at + 2) ? null : row.GetString(at + 2),
            Stamp = row.IsDBNull(at + 3) ? null : row.GetString(at + 3),
        };
    }

    private static object?[] ValuesOf(FolderEnd end) =>
        [string.Join(LevelSeparator, end.Path), PairTable.ToBlob(end.Address), end.Generation, end.Stamp];

    private void Load(string condition, params ReadOnlySpan<object?> values)
    {
        var found = Query($"SELECT * FROM pairs WHERE {condition}", row => PairTable.Read(row, FolderWith), values);
        foreach (var pair in found.Where(pair => !dropped.Contains(pair.Serial)))
            pairs.TryAdd(pair.Serial, pair);
    }

    private void Write(List<SyncFolder> changedFolders, List<Pair> changedPairs)
    {
        database.Execute("DELETE FROM sync");
        database.Execute(
            "INSERT INTO sync VALUES (?1, ?2, ?3, ?4, ?5, ?6)",
            keys.Far, keys.Near, header.Options, header.LastSerial, header.Run, header.IsUnfinished);
        foreach (var folder in changedFolders)
        {
            database.Execute(
                "INSERT OR REPLACE INTO folders VALUES (?1, ?2, ?3, ?4, ?5, ?6, ?7, ?8, ?9)",
                [folder.Serial, .. ValuesOf(folder[Side.Far]), .. ValuesOf(folder[Side.Near])]);
        }

        foreach (var serial in dropped)
            database.Execute("DELETE FROM pairs WHERE serial = ?1", serial);
        changedPairs.ForEach(pair => PairTable.Write(database, pair));
        Journal.Write(database);
    }

    private sealed record Header(string Options, long LastSerial, long Run, bool IsUnfinished);
}
