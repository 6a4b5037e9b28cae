using Hato.Configuration;
using Hato.Mail;

namespace Hato.Fetch.History;

/// <summary>
/// One route's records, matched against what its source holds now. A message is known by its id if it can be, and
/// otherwise claims a record of the same content that no message has. So a source may renumber its mail, or have no ids
/// at all, and equal messages still count one each.
/// </summary>
internal sealed class Ledger
{
    /// <summary>How long a record outlives its message, in case the source is only being restored or moved.</summary>
    private static readonly TimeSpan KeptWhenMissing = TimeSpan.FromDays(30);

    private readonly SqliteFile database;
    private readonly HistoryRoute route;
    private readonly Dictionary<string, Copy> listed = [];
    private readonly Dictionary<MessageDigest, Copy> unclaimed = [];
    private readonly List<Copy> changed = [];
    private readonly List<Copy> dropped = [];
    private readonly List<Copy>? known;
    private readonly long firstSerial;
    private long lastSerial;

    /// <param name="database">The history.</param>
    /// <param name="route">The route, as it was last seen.</param>
    /// <param name="now">Its generations now.</param>
    /// <param name="source">The source.</param>
    /// <param name="cancel">Ends a wait for the source.</param>
    public Ledger(SqliteFile database, HistoryRoute route, Generations now, SourceView source, CancellationToken cancel)
    {
        (this.database, this.route) = (database, route);

        // Newest first, so that the oldest of equal records ends up first in line. Those of the messages that the source
        // leaves out are not needed: it still has them all, so no other message can claim one.
        var copies = Copy.Select(
            database,
            "WHERE route = ?1 AND (?2 IS NULL OR id IS NULL OR missing_since NOT NULL OR CAST(id AS INTEGER) >= ?2) "
            + "ORDER BY serial DESC",
            route.Id, source.Omitted?.FirstId);
        firstSerial = 1 + (lastSerial = database.Scalar(
            "SELECT max(serial) FROM copies WHERE route = ?1", route.Id) as long? ?? 0);
        if (route.Generations != now)
            Renew(copies, now);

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

        known = source.Omitted is null ? copies : null;
    }

    private static long Now => DateTimeOffset.UtcNow.ToUnixTimeSeconds();

    public Copy? Find(string id) => listed.GetValueOrDefault(id);

    /// <summary>How many copies of each message the destination had been given when this was opened.</summary>
    public DigestCounts CountCopies()
    {
        var counts = new DigestCounts();
        var earlier = known ?? Copy.Select(database, "WHERE route = ?1 AND serial < ?2", route.Id, firstSerial);
        foreach (var copy in earlier.Where(copy => copy is { WasDiscarded: false, MissingSince: null }))
            counts.Add(copy.Digest);
        return counts;
    }

    /// <summary>The record that a message has, if any. No other message can then have it.</summary>
    public Copy? Claim(Message message)
    {
        if (message.Id is not null && listed.Remove(message.Id, out var named))
        {
            if (message.Digests.Contains(named.Digest))
                return Modernize(named, message);

            // Sorting on a server reads a message's body in one run and not in another.
            if (message.IsHeaderOnly || named.Digest == MessageDigest.OfHeader(message))
                return named;
            dropped.Add(named);
        }

        foreach (var digest in unclaimed.Count == 0 ? [] : message.Digests)
        {
            if (!unclaimed.Remove(digest, out var twin))
                continue;
            if (twin.NextTwin is { } next)
                unclaimed[digest] = next;
            Update(twin, message.Id, twin.State);
            return Modernize(twin, message);
        }

        return message.SharedId is { } shared ? AdoptShared(message.Id, shared, message.Arrived) : null;
    }

    /// <summary>Records a message that the destination has from another of the account's mailboxes, if it has.</summary>
    public Copy? AdoptShared(string? id, string sharedId, DateTimeOffset? arrived) =>
        Copy.FindShared(database, sharedId, route) is { } other ? Adopt(other, id, arrived) : null;

    /// <summary>Takes another route's word for a message.</summary>
    public Copy Adopt(Copy other, string? id, DateTimeOffset? arrived) =>
        Add(new Copy(++lastSerial, other.Digest, arrived ?? other.Arrived)
        {
            Id = id,
            SharedId = other.SharedId,
            State = other is { State: CopyState.Moving, SharedId: not null } ? CopyState.Moving : CopyState.Copied,
            PlaceLines = other.PlaceLines,
            FilterVersion = other.FilterVersion,
        });

    public Copy Add(Message message, CopyState state, IEnumerable<string>? places, long? filterVersion) =>
        Add(new Copy(++lastSerial, message.Digest, message.Arrived ?? DateTimeOffset.UtcNow)
        {
            Id = message.Id,
            SharedId = message.SharedId,
            State = state,
            PlaceLines = places is null ? null : string.Join('\n', places),
            FilterVersion = filterVersion,
        });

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
    public void MarkMissing()
    {
        foreach (var first in unclaimed.Values)
        {
            for (var copy = first; copy is not null; copy = copy.NextTwin)
            {
                if (copy.MissingSince is null)
                    changed.Add(copy);
                if (Now - (copy.MissingSince ??= Now) > KeptWhenMissing.TotalSeconds)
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
                    "INSERT OR REPLACE INTO copies VALUES (?1, ?2, ?3, ?4, ?5, ?6, ?7, ?8, ?9, ?10)",
                    route.Id, copy.Serial, copy.Id, copy.Digest.ToBytes(), copy.Arrived.ToUnixTimeSeconds(),
                    (long)copy.State, copy.MissingSince, copy.SharedId, copy.PlaceLines, copy.FilterVersion);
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

    /// <summary>For use inside a commit.</summary>
    public void SetMatched(string? selection) =>
        database.Execute("UPDATE routes SET matched = ?2 WHERE id = ?1", route.Id, selection);

    private Copy Add(Copy copy)
    {
        changed.Add(copy);
        return copy;
    }

    private Copy Modernize(Copy copy, Message message)
    {
        if (copy.Digest != message.Digest)
            changed.Add(copy);
        copy.Digest = message.Digest;
        return copy;
    }

    // A destination that has been replaced is matched as a new one would be.
    private void Renew(List<Copy> copies, Generations now)
    {
        var isReplaced = now.Destination != route.Generations.Destination;
        if (isReplaced)
        {
            dropped.AddRange(copies);
            copies.Clear();
        }

        if (now.Source != route.Generations.Source)
            copies.ForEach(copy => Update(copy, id: null, copy.State));
        Commit(() => database.Execute(
            """
            UPDATE routes SET source_generation = ?2, destination_generation = ?3, finished_stamp = NULL, matched = ?4
            WHERE id = ?1
            """,
            route.Id, now.Source, now.Destination, isReplaced ? null : route.Matched));
    }
}
