using System.Security.Cryptography;
using Hato.Mail.Content;
using Hato.Mail.Files;

namespace Hato.Mail.Stores.Mbox;

/// <summary>
/// Takes bytes out of an mbox in place. Putting a new file in its stead would lose the mail of any program that had
/// opened the old one and was waiting for its lock.
/// </summary>
/// <remarks>
/// What must move down is first synced to a journal. Then a random token is written where the file is going to end,
/// the journal is copied in, and the file is truncated, which takes the token with it. So after a crash the token shows
/// that the copy is to be made again, whatever other programs have appended since.
/// </remarks>
internal sealed class CutJournal(string mbox)
{
    private const int MostRounds = 1000;

    private readonly JournalFile journal = new(mbox, "cut");

    public bool IsLeftOver => journal.Leftover is not null;

    /// <summary>Removes ranges, in order and apart, from what a window saw under the lock.</summary>
    public void Cut(LockedMbox locked, ByteWindow seen, IReadOnlyList<(long Start, long End)> ranges)
    {
        var offset = ranges[0].Start;
        (long Start, long End)[] kept =
            [.. ranges.Select((range, i) => (range.End, i + 1 < ranges.Count ? ranges[i + 1].Start : seen.Length))];

        // Needs no room, so a spool on a full disk can still be emptied.
        if (kept.All(range => range.Start == range.End) && locked.File.Status.Length == seen.Length)
        {
            locked.File.Truncate(offset);
            locked.File.Sync();
            return;
        }

        using var barrier = new SyncBarrier();
        var path = journal.Prepare(barrier);
        barrier.Sync();
        var token = BitConverter.ToInt64(RandomNumberGenerator.GetBytes(sizeof(long))) & long.MaxValue;
        FileSystem.Replace(path, target =>
        {
            target.Write(journal.Header(offset, seen.Length, token, offset));
            foreach (var (start, end) in kept)
                seen.CopyTo(target, start, end);
        });
        Finish(locked, path, isBegun: false);
    }

    public void Repair(LockedMbox locked)
    {
        if (journal.Leftover is { } path)
            Finish(locked, path, isBegun: true);
    }

    private static void Move(LockedMbox locked, Plan plan)
    {
        using var file = new OpenFile(locked.File.Path, OpenFlags.Write);
        file.MoveTo(plan.NewLength);
        file.Write(plan.TokenBytes);
        file.Sync();
        file.MoveTo(plan.Offset);
        plan.Journal.CopyTo(file, plan.Start, plan.Journal.Length);
        file.Sync();
    }

    /// <summary>
    /// With no token, the cut was finished or never begun; or else another program has since rewritten the half-moved
    /// file. Then the journal may have the only whole copy of a message, which is put back.
    /// </summary>
    private void PutBackWhatIsMissing(LockedMbox locked, Plan plan)
    {
        var file = locked.OpenWindow();
        if (file.CommonLength(plan.Offset, plan.Journal, plan.Start) == plan.Journal.Length - plan.Start)
            return;

        var present = DigestCounts.Of(MboxReader.ReadAll(mbox, file, MboxReader.FindStart(file) ?? file.Length));
        var first = plan.Journal.SkipAny("\r\n"u8, plan.Start, plan.Journal.Length);
        foreach (var batch in MboxReader.ReadAll(mbox, plan.Journal, first))
        {
            using var held = batch;
            foreach (var message in batch.Messages.Where(message => !present.TryTake(message.Digest)))
            {
                locked.File.Write(MboxWriter.PaddingAfter(locked.OpenWindow()));
                MboxWriter.Write(message, locked.File);
            }
        }

        locked.File.Sync();
    }

    private void Finish(LockedMbox locked, string path, bool isBegun)
    {
        for (var round = 0; !TryFinish(locked, path, mayBeOver: isBegun && round == 0); round++)
        {
            if (round == MostRounds)
                throw new MailException($"{mbox}: another program keeps writing to it without a lock");
        }

        FileSystem.Delete(path);
        FileSystem.SyncDirectory(FileSystem.ParentOf(path));
    }

    /// <summary>False if mail has been appended, which is then added to the journal for another round.</summary>
    private bool TryFinish(LockedMbox locked, string path, bool mayBeOver)
    {
        using var file = new OpenFile(path, OpenFlags.Read);
        var window = new ByteWindow(file, file.Status.Length);
        if (journal.ReadHeader(window, path) is not ([var offset, var oldLength, var token, var earlierEnd], var start))
            throw new MailException($"{path}: this journal is damaged; it may hold messages that belong in {mbox}");

        var plan = new Plan(window, start, offset, oldLength, token, earlierEnd);
        if (mayBeOver && !plan.IsUnderWay(locked.OpenWindow()))
        {
            PutBackWhatIsMissing(locked, plan);
            return true;
        }

        Move(locked, plan);
        var now = locked.OpenWindow();
        if (now.Length == oldLength)
        {
            locked.File.Truncate(plan.NewLength);
            locked.File.Sync();
            return true;
        }

        FileSystem.Replace(path, target =>
        {
            target.Write(journal.Header(offset, now.Length, token, plan.NewLength));
            window.CopyTo(target, start, window.Length);
            now.CopyTo(target, oldLength, now.Length);
        });
        return false;
    }

    /// <summary>
    /// The journal's bytes from Start belong at Offset. EarlierEnd is where the last round, if any, put its token.
    /// </summary>
    private sealed record Plan(ByteWindow Journal, int Start, long Offset, long OldLength, long Token, long EarlierEnd)
    {
        public long NewLength => Offset + Journal.Length - Start;

        /// <summary>It starts with a NUL, as nothing that is appended does, and fits in what is being cut.</summary>
        public byte[] TokenBytes =>
            [0, .. BitConverter.GetBytes(Token).Take((int)Math.Min(OldLength - NewLength - 1, 8))];

        public bool IsUnderWay(ByteWindow file) =>
            file.Length >= OldLength && (file.Matches(NewLength, TokenBytes) || file.Matches(EarlierEnd, TokenBytes));
    }
}
