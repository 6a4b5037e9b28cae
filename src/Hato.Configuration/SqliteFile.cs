using Hato.Mail;
using Hato.Mail.Files;
using Microsoft.Data.Sqlite;

namespace Hato.Configuration;

/// <summary>One kind of SQLite file that Hato keeps. Its application id and version are stamped on each.</summary>
/// <param name="Description">What to call it.</param>
/// <param name="ApplicationId">Its mark.</param>
/// <param name="Steps">The SQL that makes version 1, and then that which makes each later one of the last.</param>
internal sealed record SqliteFormat(string Description, int ApplicationId, params string[] Steps)
{
    public int Version => Steps.Length;
}

/// <summary>
/// A SQLite file of Hato's own, for one thread. Every failure is a <see cref="MailException"/> that names it.
/// </summary>
internal sealed class SqliteFile(string path, SqliteFormat format) : IDisposable
{
    private const int BusySeconds = 30;

    private readonly Dictionary<string, SqliteCommand> commands = [];
    private SqliteConnection? connection;
    private bool hasTables;

    /// <summary>
    /// False for a missing or empty file. Upgrades an earlier version, and throws for a later one or another's file.
    /// </summary>
    public bool HasTables
    {
        get
        {
            if (hasTables || !File.Exists(path))
                return hasTables;

            var version = ReadVersion();
            if (version > 0 && version < format.Version)
                Write(() => { });
            return hasTables = version > 0;
        }
    }

    /// <summary>Makes changes in one durable transaction, creating the file if need be.</summary>
    public void Write(Action changes)
    {
        // Made here, since SQLite would make it readable by everyone.
        if (connection is null)
            SyncBarrier.Around(barrier => FileSystem.CreateFile(path, barrier));
        Execute("BEGIN IMMEDIATE");
        try
        {
            if (!hasTables && ReadVersion() is var version && version < format.Version)
            {
                Execute($"PRAGMA application_id = {format.ApplicationId}; PRAGMA user_version = {format.Version}");
                foreach (var step in format.Steps[version..])
                    Execute(step);
            }

            hasTables = true;
            changes();
            Execute("COMMIT");
        }
        catch
        {
            // Closing undoes the transaction, whether or not SQLite already has.
            Dispose();
            throw;
        }
    }

    /// <summary>Runs SQL whose parameters are ?1, ?2 and so on.</summary>
    public void Execute(string sql, params ReadOnlySpan<object?> values) =>
        Run(sql, values, each => each.ExecuteNonQuery());

    /// <summary>The first column of the first row, or null.</summary>
    public object? Scalar(string sql, params ReadOnlySpan<object?> values) =>
        Run(sql, values, each => each.ExecuteScalar());

    public List<T> Query<T>(string sql, Func<SqliteDataReader, T> read, params ReadOnlySpan<object?> values) =>
        Run(sql, values, command =>
        {
            var rows = new List<T>();
            using var reader = command.ExecuteReader();
            while (reader.Read())
                rows.Add(read(reader));
            return rows;
        });

    public void Dispose()
    {
        foreach (var command in commands.Values)
            command.Dispose();
        commands.Clear();
        connection?.Dispose();
        (connection, hasTables) = (null, false);
    }

    // One statement, so that another process cannot create the tables between the questions.
    private int ReadVersion() => Query(
        "SELECT *, (SELECT count(*) FROM sqlite_master) FROM pragma_application_id, pragma_user_version",
        row => (Id: row.GetInt32(0), Version: row.GetInt32(1), Tables: row.GetInt32(2)))[0] switch
    {
        (0, 0, 0) => 0,
        var found when found.Id == format.ApplicationId && found.Version > 0 =>
            found.Version <= format.Version ? found.Version : throw StoredFormat.TooNew(path, $"{found.Version}"),
        _ => throw new MailException($"{path}: not {format.Description}"),
    };

    private T Run<T>(string sql, ReadOnlySpan<object?> values, Func<SqliteCommand, T> run)
    {
        try
        {
            if (!commands.TryGetValue(sql, out var command))
                commands[sql] = command = Prepare(sql, values.Length);
            for (var i = 0; i < values.Length; i++)
                command.Parameters[i].Value = values[i] ?? DBNull.Value;
            return run(command);
        }
        catch (SqliteException failure)
        {
            throw new MailException($"{path}: {failure.Message}", failure);
        }
    }

    private SqliteCommand Prepare(string sql, int parameters)
    {
        var command = (connection ?? Connect()).CreateCommand();
        command.CommandText = sql;
        for (var i = 1; i <= parameters; i++)
            command.Parameters.Add(new SqliteParameter($"?{i}", null));
        return command;
    }

    private SqliteConnection Connect()
    {
        var opened = new SqliteConnection(new SqliteConnectionStringBuilder
        {
            DataSource = path,
            Mode = SqliteOpenMode.ReadWrite,
            Pooling = false,
            DefaultTimeout = BusySeconds,
        }.ToString());
        opened.Open();
        connection = opened;

        // A journal that is deleted at each commit can come back after a power cut, and undo that commit.
        Execute(
            $"PRAGMA busy_timeout = {BusySeconds * 1000}; PRAGMA journal_mode = PERSIST; PRAGMA synchronous = FULL");
        return opened;
    }
}
