using System.Security.Cryptography;
using Hato.Mail.Content;
using Hato.Mail.Files;
using Hato.Mail.Selection;

namespace Hato.Mail.Stores.Mbox;

/// <summary>
/// An mbox that other programs may be using. It is locked a batch at a time, so they never wait long.
/// </summary>
internal sealed class MboxFolder(string path) : LocalFolder(path)
{
    private const int FingerprintBytes = 512;

    private readonly AppendJournal appends = new(path);
    private readonly CutJournal cuts = new(path);

    public override FolderFormat Format => FolderFormat.Mbox;

    /// <summary>Whether a crash left work here, in which case the file may start with half a From line.</summary>
    public bool AwaitsRepair => appends.IsLeftOver || cuts.IsLeftOver;

    internal override bool Exists => FileSystem.IsFile(Path);

    internal override SourceView Open(CancellationToken cancel) => new View(this);

    internal override void Create(SyncBarrier barrier) => FileSystem.CreateFile(Path, barrier);

    // The journal is this format's staging, and it can only be written under the lock.
    internal override void Stage(IReadOnlyList<FolderCopy> copies, SyncBarrier barrier)
    {
    }

    internal override void Publish(IReadOnlyList<FolderCopy> copies, SyncBarrier barrier, LockWait wait)
    {
        using var locked = OpenRepaired(wait);
        var mbox = locked.OpenWindow();
        RequireMbox(mbox);
        appends.Append(locked.File, target =>
        {
            target.Write(MboxWriter.PaddingAfter(mbox));
            foreach (var copy in copies)
                MboxWriter.Write(copy.Message, target);
        });

        foreach (var copy in copies)
            copy.PublishedPath = Path;
    }

    internal override string Mark()
    {
        if (!Exists)
            return "";
        using var file = new OpenFile(Path, OpenFlags.Read);
        var mbox = new ByteWindow(file, file.Status.Length, FingerprintBytes);
        return MarkAt(mbox, mbox.Length);
    }

    internal override IEnumerable<MessageBatch> ReadSince(string mark, CancellationToken cancel) => ReadFrom(mbox =>
    {
        if (FindMark(mbox, mark) is not (> 0 and var end))
            return FindFirst(mbox);

        var start = mbox.SkipAny("\r\n"u8, end, mbox.Length);
        return start == mbox.Length || FromLine.Read(mbox, start) is not null ? start : FindFirst(mbox);
    }, cancel);

    private static string MarkAt(ByteWindow mbox, long end)
    {
        var last = mbox.Peek(Math.Max(0, end - FingerprintBytes), Math.Min(end, FingerprintBytes));
        return $"{end} {Convert.ToHexString(SHA256.HashData(last.Span))[..16]}";
    }

    /// <summary>Where the file ended when it was marked, or null if it has been rewritten since.</summary>
    private static long? FindMark(ByteWindow mbox, string mark) =>
        long.TryParse(mark.Split(' ')[0], out var end) && end <= mbox.Length && MarkAt(mbox, end) == mark ? end : null;

    private void RepairIfNeeded(LockWait wait)
    {
        if (cuts.IsLeftOver || (appends.IsLeftOver && FileSystem.IsWritable(Path)))
            OpenRepaired(wait).Dispose();
    }

    private IEnumerable<MessageBatch> ReadFrom(Func<ByteWindow, long> findStart, CancellationToken cancel)
    {
        var wait = LockWait.Default(cancel);
        RepairIfNeeded(wait);

        // What is appended from here on is left for the next run, or a filter could feed on its own deliveries.
        MboxReader? reader = null;
        var length = 0L;
        byte[] fingerprint = [];
        do
        {
            cancel.ThrowIfCancellationRequested();
            MessageBatch batch;
            using (var locked = LockedMbox.Open(Path, wait, toWrite: false))
            {
                var mbox = reader is null ? locked.OpenWindow() : new ByteWindow(locked.File, length);
                length = mbox.Length;
                var isFirst = reader is null;
                reader ??= new MboxReader(Path, findStart(mbox)) { Path = Path };
                var torn = isFirst && MboxReader.FindStart(mbox) is null ? reader.Position : 0;
                if (locked.File.Status.Length < length || !mbox.Matches(reader.Position, fingerprint))
                    throw new MailException($"{Path}: another program rewrote it while it was being read");

                batch = reader.ReadBatch(mbox);
                if (torn > 0)
                    batch.Failures.Add(MboxReader.TornStart(Path, torn));
                fingerprint = mbox.Peek(reader.Position, FingerprintBytes).ToArray();
            }

            yield return batch;
        }
        while (reader.Position < length);
    }

    /// <summary>Each message is read again under the lock, so that only what was copied is cut.</summary>
    private void Remove(IReadOnlyList<Removal> removals, List<(long Start, long End)> cutSoFar, LockWait wait)
    {
        using var locked = OpenRepaired(wait);
        var mbox = locked.OpenWindow();
        var first = FindFirst(mbox);
        var ranges = new List<(long Start, long End)>();
        foreach (var removal in removals.OrderBy(removal => ((MboxLocation)removal.Location).Start))
        {
            var start = ((MboxLocation)removal.Location).Start;
            start -= cutSoFar.Where(cut => cut.Start < start).Sum(cut => cut.End - cut.Start);
            var isEntry = start == first || (start >= ranges.LastOrDefault().End && mbox.Matches(start - 1, "\n"u8));
            if (isEntry && MboxReader.EndOf(mbox, start, removal.Digest) is { } end)
                ranges.Add((start, end));
            else
                removal.Failure = "another program rewrote the mbox after it was read";
        }

        if (ranges is not [])
            cuts.Cut(locked, mbox, ranges);
        cutSoFar.AddRange(ranges);
        foreach (var removal in removals)
            removal.IsDone = removal.Failure is null;
    }

    private long FindFirst(ByteWindow file) =>
        MboxReader.FindStart(file) ?? MboxReader.FindFirstMessage(file) ?? RequireMbox(file);

    private long RequireMbox(ByteWindow file) =>
        MboxReader.FindStart(file)
            ?? throw new MailException($"{Path}: not an mbox: it does not start with a From line");

    private LockedMbox OpenRepaired(LockWait wait)
    {
        var locked = LockedMbox.Open(Path, wait, toWrite: true);
        try
        {
            cuts.Repair(locked);
            appends.Repair(locked, cuts);
            return locked;
        }
        catch
        {
            locked.Dispose();
            throw;
        }
    }

    private sealed class View(MboxFolder folder) : SourceView
    {
        // A first removal moves what a second is to find.
        private readonly List<(long Start, long End)> cutSoFar = [];

        public override string? Stamp { get; } = FileSystem.Status(folder.Path)?.Stamp;

        public override bool RemovesLast => true;

        public override IEnumerable<MessageBatch> Read(
            Func<string, bool> isWanted, Criterion hint, CancellationToken cancel) =>
            folder.ReadFrom(folder.FindFirst, cancel);

        public override string Mark() => folder.Mark();

        public override bool StillHolds(string mark, CancellationToken cancel)
        {
            folder.RepairIfNeeded(LockWait.Default(cancel));
            using var locked = LockedMbox.Open(folder.Path, LockWait.Default(cancel), toWrite: false);
            return FindMark(locked.OpenWindow(), mark) is not null;
        }

        public override void Remove(IReadOnlyList<Removal> removals, CancellationToken cancel) =>
            folder.Remove(removals, cutSoFar, LockWait.Default(cancel));
    }
}
