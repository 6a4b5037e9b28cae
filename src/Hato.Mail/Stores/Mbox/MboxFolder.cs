using Hato.Mail.Content;
using Hato.Mail.Files;

namespace Hato.Mail.Stores.Mbox;

/// <summary>
/// An mbox that other programs may be using. It is locked a batch at a time, so they never wait long.
/// </summary>
internal sealed class MboxFolder(string path) : LocalFolder(path)
{
    private const int FingerprintBytes = 512;

    private readonly AppendJournal journal = new(path);

    public override FolderFormat Format => FolderFormat.Mbox;

    public override IEnumerable<MessageBatch> Read(CancellationToken cancel = default)
    {
        var wait = LockWait.Default(cancel);
        if (journal.Leftover is not null && FileSystem.IsWritable(Path))
            OpenRepaired(wait).Dispose();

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
                reader ??= new MboxReader(Path, RequireMbox(mbox));
                if (locked.File.Status.Length < length || !mbox.Matches(reader.Position, fingerprint))
                    throw new MailException($"{Path}: another program rewrote it while it was being read");

                batch = reader.ReadBatch(mbox);
                fingerprint = mbox.Peek(reader.Position, FingerprintBytes).ToArray();
            }

            yield return batch;
        }
        while (reader.Position < length);
    }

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
        var padding = PaddingAfter(mbox);
        journal.Append(locked.File, target =>
        {
            target.Write("\n\n"u8[..padding]);
            foreach (var copy in copies)
                MboxWriter.Write(copy.Message, target);
        });

        foreach (var copy in copies)
            copy.IsPublished = true;
    }

    /// <summary>How many line ends it takes for an mbox to end in a blank line.</summary>
    private static int PaddingAfter(ByteWindow mbox)
    {
        if (mbox.Length == 0 || FromLine.IsAfterBlankLine(mbox, mbox.Length))
            return 0;
        return mbox.Matches(mbox.Length - 1, "\n"u8) ? 1 : 2;
    }

    private long RequireMbox(ByteWindow file) =>
        MboxReader.FindStart(file)
            ?? throw new MailException($"{Path}: not an mbox: it does not start with a From line");

    /// <summary>A repair may replace the file, so the lock is taken again after one.</summary>
    private LockedMbox OpenRepaired(LockWait wait)
    {
        while (true)
        {
            var locked = LockedMbox.Open(Path, wait, toWrite: true);
            if (journal.Leftover is null)
                return locked;
            using (locked)
                journal.Repair(locked);
        }
    }

    /// <summary>Whether a crash left work here, in which case the file may start with half a From line.</summary>
    public static bool AwaitsRepair(string path) => new AppendJournal(path).Leftover is not null;
}
