using Hato.Configuration;
using Hato.Delivery.Destinations;
using Hato.Mail;
using Hato.Mail.Imap;
using Microsoft.Data.Sqlite;

namespace Hato.Fetch.History;

/// <summary>
/// The copies that a route has begun and not yet recorded. Those that a crash leaves are looked for at the destination,
/// and a message that comes again is then given only to the places that lack it.
/// </summary>
internal sealed class IntentJournal : DeliveryJournal
{
    private readonly SqliteFile database;
    private readonly long route;
    private readonly Dictionary<MessageDigest, Queue<Attempt>> earlier = [];
    private readonly Dictionary<Message, Attempt> current = [];
    private readonly Dictionary<Message, EarlierAttempt> precedents = [];
    private readonly Destination destination;
    private long lastNumber;

    public IntentJournal(SqliteFile database, HistoryRoute route, Destination destination, CancellationToken cancel)
    {
        (this.database, this.route, this.destination) = (database, route.Id, destination);
        var rows = database.Query(
            "SELECT attempt, place, digest, mark, landed FROM intents WHERE route = ?1 ORDER BY attempt",
            Row.Read,
            this.route);
        if (rows is [])
            return;

        Settle(rows, cancel);
        lastNumber = rows[^1].Attempt;
        foreach (var attempt in rows.GroupBy(row => (row.Attempt, row.Digest)).Where(HasBegun))
        {
            var places = attempt.Where(row => row.HasLanded == true).Select(row => row.Place).ToHashSet();
            earlier.TryAdd(attempt.Key.Digest, []);
            earlier[attempt.Key.Digest].Enqueue(
                new Attempt(attempt.Key.Attempt, new EarlierAttempt(places, places.Count == attempt.Count())));
        }
    }

    /// <summary>Whether a crash left some copy of a message at the destination. It is then that message's.</summary>
    public bool TryResume(Message message)
    {
        if (earlier.Count == 0)
            return false;

        MessageDigest[] digests = [destination.DigestOf(message), .. message.Digests, MessageDigest.OfHeader(message)];
        foreach (var digest in message.Location is ImapLocation ? digests : digests[..^1])
        {
            if (earlier.TryGetValue(digest, out var waiting) && waiting.TryDequeue(out var attempt))
                return current.TryAdd(message, attempt);
        }

        return false;
    }

    /// <summary>Has the destination be told more of a message in this batch than what a crash left.</summary>
    public void Advise(Message message, EarlierAttempt advice) => precedents[message] = advice;

    public override EarlierAttempt Recall(Message message)
    {
        var crashed = current.GetValueOrDefault(message)?.Earlier ?? EarlierAttempt.None;
        return precedents.TryGetValue(message, out var advice)
            ? advice with { Places = crashed.Places, IsComplete = crashed.IsComplete }
            : crashed;
    }

    public override void Intend(IEnumerable<Intent> intents) => WriteEach(intents, intent =>
    {
        if (!current.TryGetValue(intent.Message, out var attempt))
            current[intent.Message] = attempt = new Attempt(++lastNumber, EarlierAttempt.None);
        database.Execute(
            "INSERT OR REPLACE INTO intents VALUES (?1, ?2, ?3, ?4, ?5, NULL)",
            route, attempt.Number, intent.Place, destination.DigestOf(intent.Message).ToBytes(), intent.Mark);
    });

    public override void Confirm(IEnumerable<Message> messages, string place) =>
        WriteEach(messages, message => SetLanded(current[message].Number, place, true));

    /// <summary>
    /// The work that drops a finished batch's intents, for the transaction that records it; or null if there is none.
    /// Those of a message that failed stay if it may have landed somewhere.
    /// </summary>
    public Action? Finish(IEnumerable<DeliveryResult> deliveries)
    {
        var over = deliveries.Where(delivery => delivery.Failure is null || !delivery.IsPartial)
            .Select(delivery => current.GetValueOrDefault(delivery.Message)?.Number)
            .OfType<long>()
            .ToList();
        current.Clear();
        precedents.Clear();
        return over is [] ? null : () => Delete(over);
    }

    /// <summary>The same for what no message has claimed, once every message of the source has been seen.</summary>
    public Action? FinishUnclaimed() =>
        earlier.Values.SelectMany(waiting => waiting).Select(attempt => attempt.Number).ToList() is [_, ..] over
            ? () => Delete(over)
            : null;

    private static bool HasBegun(IEnumerable<Row> attempt) => attempt.Any(row => row.HasLanded == true);

    // A folder is looked into at every run, since what an earlier one found there may be gone.
    private void Settle(List<Row> rows, CancellationToken cancel)
    {
        var open = rows.FindAll(row => row.HasLanded is null || !Place.IsHandover(row.Place));
        var places = rows.Select(row => row.Place).ToHashSet();
        var strays = new Dictionary<string, DigestCounts>();
        var surplus = new List<(string Place, DigestCounts Arrivals)>();
        foreach (var group in open.GroupBy(row => (row.Place, row.Mark)))
        {
            var (place, mark) = group.Key;
            var arrivals = destination.FindArrivals(place, mark, group.Count(), cancel);
            foreach (var row in group)
                row.HasLanded = TryTake(arrivals, row);
            surplus.Add((place, arrivals));
        }

        // The user may have moved a copy. A place with two marks has counted some of its arrivals twice.
        var others = surplus.GroupBy(each => each.Place).Where(same => same.Count() == 1)
            .SelectMany(same => same)
            .ToList();
        var missing = open.Where(row => row is { HasLanded: false, Place: not Place.Unreachable });
        foreach (var row in missing.Where(row => !Place.IsHandover(row.Place)))
        {
            row.HasLanded = others.Exists(other => TryTake(other.Arrivals, row))
                || TryTake(StraysSince(row.Place, row.Mark), row);
        }

        DigestCounts StraysSince(string place, string mark) => strays.TryGetValue(place + mark, out var known)
            ? known
            : strays[place + mark] = destination.FindStrays(place, mark, places, cancel);

        var fruitless = rows.GroupBy(row => row.Attempt).Where(attempt => !HasBegun(attempt));
        database.Write(() =>
        {
            open.ForEach(row => SetLanded(row.Attempt, row.Place, row.HasLanded == true));
            Delete([.. fruitless.Select(attempt => attempt.Key)]);
        });
    }

    private bool TryTake(DigestCounts arrivals, Row row) =>
        arrivals.TryTake(row.Digest) || destination.EditsOf(row.Digest).Any(edit => arrivals.TryTake(edit.Digest));

    private void SetLanded(long attempt, string place, bool hasLanded) => database.Execute(
        "UPDATE intents SET landed = ?4 WHERE route = ?1 AND attempt = ?2 AND place = ?3",
        route, attempt, place, hasLanded);

    /// <summary>A run of consecutive numbers at a time, since a batch's are nearly always one.</summary>
    private void Delete(List<long> attempts)
    {
        foreach (var run in attempts.Order().Index().GroupBy(each => each.Item - each.Index, each => each.Item))
        {
            database.Execute(
                "DELETE FROM intents WHERE route = ?1 AND attempt BETWEEN ?2 AND ?3", route, run.First(), run.Last());
        }
    }

    private void WriteEach<T>(IEnumerable<T> items, Action<T> write)
    {
        if (items.ToList() is [_, ..] all)
            database.Write(() => all.ForEach(write));
    }

    private sealed record Attempt(long Number, EarlierAttempt Earlier);

    private sealed record Row(long Attempt, string Place, MessageDigest Digest, string Mark)
    {
        /// <summary>Null until the destination has been asked.</summary>
        public bool? HasLanded { get; set; }

        public static Row Read(SqliteDataReader row) => new(
            row.GetInt64(0), row.GetString(1), MessageDigest.FromBytes(row.GetFieldValue<byte[]>(2)), row.GetString(3))
        {
            HasLanded = row.IsDBNull(4) ? null : row.GetBoolean(4),
        };
    }
}
