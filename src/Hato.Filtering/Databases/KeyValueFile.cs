using Hato.Mail;
using Hato.Mail.Files;
using Microsoft.Data.Sqlite;

namespace Hato.Filtering.Databases;

/// <summary>A filter's database: one SQLite table of text keys and values. Reading never creates it.</summary>
internal sealed class KeyValueFile(string path) : IDisposable
{
    private const int ApplicationId = 0x4861746F; // "Hato"
    private const int Version = 1;
    private const int BusySeconds = 30;
    private const string CreateTable = "CREATE TABLE entries (key TEXT PRIMARY KEY, value TEXT NOT NULL) WITHOUT ROWID";

    private SqliteConnection? connection;
    private SqliteCommand? select;

    public string? Get(string key) => Guarded(() =>
    {
        if (select is null)
        {
            if (!File.Exists(path) || !HasTable())
                return null;
            select = Command("SELECT value FROM entries WHERE key = $key", "$key");
        }

        select.Parameters[0].Value = key;
        return (string?)select.ExecuteScalar();
    });

    /// <summary>Sets keys, or deletes those whose value is null, in one durable transaction.</summary>
    public void Apply(IEnumerable<(string Key, string? Value)> changes) => Guarded(() =>
    {
        // Made here, since SQLite would make it readable by everyone.
        FileSystem.CreateDirectory(FileSystem.ParentOf(path));
        FileSystem.CreateFile(path);

        // A prepared command is tied to the transaction that it was made in.
        select?.Dispose();
        select = null;

        using var transaction = Connect().BeginTransaction();
        if (!HasTable())
            Scalar($"PRAGMA application_id = {ApplicationId}; PRAGMA user_version = {Version}; {CreateTable}");
        using var set = Command("INSERT OR REPLACE INTO entries VALUES ($key, $value)", "$key", "$value");
        using var delete = Command("DELETE FROM entries WHERE key = $key", "$key");
        foreach (var (key, value) in changes)
        {
            (set.Parameters[0].Value, set.Parameters[1].Value, delete.Parameters[0].Value) = (key, value, key);
            (value is null ? delete : set).ExecuteNonQuery();
        }

        transaction.Commit();
        return null;
    });

    public void Dispose()
    {
        select?.Dispose();
        connection?.Dispose();
    }

    /// <summary>False for an empty file. Throws for one that is not ours, or is from a later version.</summary>
    private bool HasTable() => (Scalar("PRAGMA application_id"), Scalar("PRAGMA user_version")) switch
    {
        (ApplicationId, Version) => true,
        (ApplicationId, > Version and var later) =>
            throw new MailException($"{path}: it has format {later}, which needs a newer Hato"),
        (0, 0) when Scalar("SELECT count(*) FROM sqlite_master") == 0 => false,
        _ => throw new MailException($"{path}: not one of Hato's filter databases"),
    };

    private SqliteConnection Connect()
    {
        connection ??= new SqliteConnection(new SqliteConnectionStringBuilder
        {
            DataSource = path,
            Mode = SqliteOpenMode.ReadWrite,
            Pooling = false,
            DefaultTimeout = BusySeconds,
        }.ToString());
        connection.Open();
        return connection;
    }

    private SqliteCommand Command(string sql, params string[] parameters)
    {
        var command = Connect().CreateCommand();
        command.CommandText = sql;
        foreach (var name in parameters)
            command.Parameters.Add(name, SqliteType.Text);
        return command;
    }

    private long Scalar(string sql)
    {
        using var command = Command(sql);
        return command.ExecuteScalar() as long? ?? 0;
    }

    private string? Guarded(Func<string?> work)
    {
        try
        {
            return work();
        }
        catch (SqliteException failure)
        {
            throw new MailException($"{path}: {failure.Message}", failure);
        }
    }
}
