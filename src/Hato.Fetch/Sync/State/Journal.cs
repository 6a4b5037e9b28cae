using Hato.Configuration;
using Hato.Delivery;
using Hato.Fetch.Sync.Model;
using Microsoft.Data.Sqlite;

namespace Hato.Fetch.Sync.State;

/// <summary>A step as the journal has it.</summary>
/// <param name="Number">Its place in the journal.</param>
/// <param name="Run">The run that took it.</param>
/// <param name="Step">The step, whose pair is null if that has been forgotten since.</param>
/// <param name="PairSerial">That pair's number.</param>
internal sealed record JournalEntry(long Number, long Run, Step Step, long? PairSerial);

/// <summary>
/// The steps that move, flag or delete, written down before they are taken. After a crash they tell Hato's own changes
/// from the user's, and they are what --undo takes back.
/// </summary>
internal sealed class Journal
{
    public const string Schema = """
        CREATE TABLE journal (
            number INTEGER PRIMARY KEY, run INTEGER NOT NULL, kind INTEGER NOT NULL, side INTEGER NOT NULL,
            folder INTEGER NOT NULL, pair INTEGER, from_folder INTEGER, added TEXT NOT NULL, removed TEXT NOT NULL,
            trash_name TEXT, time INTEGER NOT NULL, done INTEGER NOT NULL);
        CREATE INDEX journal_by_done ON journal (done, run);
        CREATE INDEX journal_by_time ON journal (time);
        """;

    private readonly SyncState state;
    private readonly Dictionary<Step, JournalEntry> pending = new(ReferenceEqualityComparer.Instance);
    private readonly Dictionary<Pair, string> trashNames = [];
    private readonly List<JournalEntry> added = [];
    private readonly List<long> done = [];
    private readonly List<long> removed = [];
    private long lastNumber;

    public Journal(SyncState state)
    {
        this.state = state;
        lastNumber = state.Query(
            "SELECT coalesce(max(number), 0) FROM journal", row => row.GetInt64(0)).FirstOrDefault();
        foreach (var entry in Select("done = 0"))
        {
            pending[entry.Step] = entry;
            NoteTrash(entry.Step);
        }
    }

    /// <summary>The steps that were begun, and are not known to have been taken.</summary>
    public IReadOnlyList<Step> Pending => [.. pending.Keys];

    public bool IsUnsaved => added.Count + done.Count + removed.Count > 0;

    /// <summary>
    /// The trash's name for each message that this run, or one that was cut short, has set out to delete.
    /// </summary>
    public Dictionary<Pair, string> TrashNames() => new(trashNames);

    public void Begin(Step step)
    {
        added.Add(pending[step] = new(++lastNumber, state.Run, step, step.Pair?.Serial));
        NoteTrash(step);
    }

    public void End(Step step, bool wasTaken)
    {
        if (pending.Remove(step, out var entry))
            (wasTaken ? done : removed).Add(entry.Number);
    }

    /// <summary>The steps of the last run that has any, newest first.</summary>
    public List<JournalEntry> LastRun() =>
        Select("done = 1 AND run = (SELECT max(run) FROM journal WHERE done = 1) ORDER BY number DESC");

    public void Forget(IEnumerable<JournalEntry> entries) => removed.AddRange(entries.Select(entry => entry.Number));

    /// <summary>For use inside a commit. Steps are kept as long as the trash keeps their mail.</summary>
    public void Write(SqliteFile database)
    {
        var now = DateTimeOffset.UtcNow;
        foreach (var (number, run, step, pair) in added)
        {
            database.Execute(
                "INSERT OR REPLACE INTO journal VALUES (?1, ?2, ?3, ?4, ?5, ?6, ?7, ?8, ?9, ?10, ?11, 0)",
                number, run, (int)step.Kind, (int)step.Side, step.Folder.Serial, pair, step.From?.Serial,
                $"{step.Change.Added}", $"{step.Change.Removed}", step.TrashName, now.ToUnixTimeSeconds());
        }

        done.ForEach(number => database.Execute("UPDATE journal SET done = 1 WHERE number = ?1", number));
        removed.ForEach(number => database.Execute("DELETE FROM journal WHERE number = ?1", number));
        if (added is not [])
            database.Execute("DELETE FROM journal WHERE time < ?1", now.AddDays(-Trash.Days).ToUnixTimeSeconds());
    }

    public void NoteSaved()
    {
        added.Clear();
        done.Clear();
        removed.Clear();
    }

    private void NoteTrash(Step step)
    {
        if (step is { Pair: { } pair, TrashName: { } name })
            trashNames[pair] = name;
    }

    private List<JournalEntry> Select(string condition) => state
        .Query($"SELECT * FROM journal WHERE {condition}", Read)
        .ConvertAll(entry => entry.PairSerial is { } serial
            ? entry with { Step = entry.Step with { Pair = state.Find(serial) } }
            : entry);

    private JournalEntry Read(SqliteDataReader row) => new(
        row.GetInt64(0),
        row.GetInt64(1),
        new Step((StepKind)row.GetInt32(2), (Side)row.GetInt32(3), state.FolderWith(row.GetInt64(4)))
        {
            From = row.IsDBNull(6) ? null : state.FolderWith(row.GetInt64(6)),
            Change = new FlagChange(FlagSet.Parse(row.GetString(7)), FlagSet.Parse(row.GetString(8))),
            TrashName = row.IsDBNull(9) ? null : row.GetString(9),
        },
        row.IsDBNull(5) ? null : row.GetInt64(5));
}
