using Hato.Filtering.Databases;
using Hato.Mail;
using Hato.Mail.Content;

namespace Hato.Fetch.History;

/// <summary>
/// One route's records, matched against what its source holds now. A message is known by its id if it can be, and
/// otherwise claims a record of the same content that no message has. So a source may renumber its mail, or have no ids
/// at all, and equal messages still count one each.
/// </summary>
internal sealed class Ledger
{
    /// <summary>How long a record outlives its message, in case the source is only being restored or moved.</summary>
    private static readonly TimeSpan Mourning = TimeSpan.FromDays(30);

    private readonly SqliteFile database;
    private readonly HistoryRoute route;
    private readonly Dictionary<string, Copy> listed = [];
    private readonly Dictionary<MessageDigest, Copy> unclaimed = [];
    private readonly List<Copy> changed = [];
    private readonly List<Copy> dropped = [];
    private long lastSerial;

    /// <param name="database">The history.</param>
    /// <param name="route">The route, as it was last seen.</param>
    /// <param name="now">Its generations now.</param>
    /// <param name="source">The source.</param>
    /// <param name="isHeld">Asked of each record if the destination has been replaced.</param>
    /// <param name="cancel">Ends a wait for the source.</param>
    public Ledger(
        SqliteFile database,
        HistoryRoute route,
        Generations now,
        SourceView source,
        Func<MessageDigest, bool> isHeld,
        CancellationToken cancel)
    {
        (this.database, this.route) = (database, route);
        var copies = Load();
        lastSerial = copies.FirstOrDefault()?.Serial ?? 0;
        if (route.Generations != now)
            Renew(copies, now, isHeld);

        foreach (var leaving in copies.Where(copy => copy.State == CopyState.Leaving).ToLookup(copy => copy.Id!))
        {
            var isUndone = source.StillHolds(leaving.Key, cancel);
            foreach (var copy in leaving)
                Update(copy, isUndone ? null : leaving.Key, CopyState.Moving);
        }

        var present = copies is [] ? [] : source.Ids.ToHashSet();
        foreach (var copy in copies)
        {
            // Deleted, by a run that did not live to say so. An equal message must not be taken for it.
            if (copy is { State: CopyState.Moving, Id: not null, SharedId: null } && !present.Contains(copy.Id))
                dropped.Add(copy);
            else if (copy.Id is null || !present.Contains(copy.Id) || !listed.TryAdd(copy.Id, copy))
                (copy.NextTwin, unclaimed[copy.Digest]) = (unclaimed.GetValueOrDefault(copy.Digest), copy);
            else if (copy.MissingSince is not null)
                Update(copy, copy.Id, copy.State);
        }
    }

    private static long Now => DateTimeOffset.UtcNow.ToUnixTimeSeconds();

    public Copy? Find(string id) => listed.GetValueOrDefault(id);

    /// <summary>The record that a message has, if any. No other message can then have it.</summary>
    public Copy? Claim(Message message)
    {
        if (message.Id is not null && listed.Remove(message.Id, out var named))
        {
            if (named.Digest == message.Digest)
                return named;
            dropped.Add(named);
        }

        if (!unclaimed.Remove(message.Digest, out var twin))
            return IsCarriedFromAnotherMailbox(message) ? Add(message, CopyState.Copied) : null;
        if (twin.NextTwin is { } next)
            unclaimed[message.Digest] = next;
        Update(twin, message.Id, twin.State);
        return twin;
    }

    public Copy Add(Message message, CopyState state)
    {
        var arrived = message.Arrived ?? DateTimeOffset.UtcNow;
        var copy = new Copy(++lastSerial, message.Digest, arrived) { SharedId = message.SharedId };
        (copy.Id, copy.State) = (message.Id, state);
        changed.Add(copy);
        return copy;
    }

    public void Update(Copy copy, string? id, CopyState state)
    {
        if ((copy.Id, copy.State, copy.MissingSince) == (id, state, null))
            return;
        (copy.Id, copy.State, copy.MissingSince) = (id, state, null);
        changed.Add(copy);
    }

    /// <summary>For a message that its destination does not have after all.</summary>
    public void Drop(Copy copy) => dropped.Add(copy);

    /// <summary>
    /// For a message that was deleted. Its like is new mail, unless another mailbox shows the very same.
    /// </summary>
    public void Retire(Copy copy)
    {
        if (copy.SharedId is null)
            dropped.Add(copy);
    }

    /// <summary>For when every message of the source has been seen: what is still unclaimed has left it.</summary>
    public void MournUnclaimed()
    {
        foreach (var first in unclaimed.Values)
        {
            for (var copy = first; copy is not null; copy = copy.NextTwin)
            {
                if (copy.MissingSince is null)
                    changed.Add(copy);
                if (Now - (copy.MissingSince ??= Now) > Mourning.TotalSeconds)
                    dropped.Add(copy);
            }
        }
    }

    /// <summary>Makes the changes durable, in one transaction with some others.</summary>
    public void Commit(Action? others = null)
    {
        if (changed is [] && dropped is [] && others is null)
            return;

        database.Write(() =>
        {
            foreach (var copy in changed)
            {
                database.Execute(
                    "INSERT OR REPLACE INTO copies VALUES (?1, ?2, ?3, ?4, ?5, ?6, ?7, ?8)",
                    route.Id, copy.Serial, copy.Id, copy.Digest.ToBytes(), copy.Arrived.ToUnixTimeSeconds(),
                    (long)copy.State, copy.MissingSince, copy.SharedId);
            }

            foreach (var copy in dropped)
                database.Execute("DELETE FROM copies WHERE route = ?1 AND serial = ?2", route.Id, copy.Serial);
            if (dropped is not [])
                SetFinished(null);
            others?.Invoke();
        });
        changed.Clear();
        dropped.Clear();
    }

    /// <summary>For use inside a commit.</summary>
    public void SetFinished(Finished? finished) => database.Execute(
        "UPDATE routes SET finished_stamp = ?2, finished_count = ?3 WHERE id = ?1",
        route.Id, finished?.Stamp, finished?.Messages);

    /// <summary>Newest first, so that the oldest of equal records ends up first in line.</summary>
    private List<Copy> Load() => database.Query(
        """
        SELECT serial, digest, arrived, id, state, missing_since, shared_id FROM copies
        WHERE route = ?1 ORDER BY serial DESC
        """,
        row => new Copy(
            row.GetInt64(0),
            MessageDigest.FromBytes(row.GetFieldValue<byte[]>(1)),
            DateTimeOffset.FromUnixTimeSeconds(row.GetInt64(2)))
        {
            Id = row.IsDBNull(3) ? null : row.GetString(3),
            State = (CopyState)row.GetInt32(4),
            MissingSince = row.IsDBNull(5) ? null : row.GetInt64(5),
            SharedId = row.IsDBNull(6) ? null : row.GetString(6),
        },
        route.Id);

    private void Renew(List<Copy> copies, Generations now, Func<MessageDigest, bool> isHeld)
    {
        if (now.Destination != route.Generations.Destination)
            dropped.AddRange(copies.Where(copy => !isHeld(copy.Digest)));
        copies.RemoveAll(dropped.ToHashSet().Contains);
        if (now.Source != route.Generations.Source)
            copies.ForEach(copy => Update(copy, id: null, copy.State));
        Commit(() => database.Execute(
            """
            UPDATE routes SET source_generation = ?2, destination_generation = ?3, finished_stamp = NULL
            WHERE id = ?1
            """,
            route.Id, now.Source, now.Destination));
    }

    private bool IsCarriedFromAnotherMailbox(Message message) => message.SharedId is not null && database.Scalar(
        """
        SELECT 1 FROM copies JOIN routes ON routes.id = route
        WHERE shared_id = ?1 AND destination = ?2 AND route != ?3
        """,
        message.SharedId, route.Destination, route.Id) is not null;
}
