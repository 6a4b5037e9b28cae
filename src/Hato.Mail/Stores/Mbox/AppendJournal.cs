using Hato.Mail.Content;
using Hato.Mail.Files;

namespace Hato.Mail.Stores.Mbox;

/// <summary>
/// A copy of what is about to be appended to an mbox, durable before the append starts and removed after it. One
/// that is found later tells exactly which bytes a crash left.
/// </summary>
internal sealed class AppendJournal(string mbox)
{
    private readonly JournalFile journal = new(mbox, "journal");

    public bool IsLeftOver => journal.Leftover is not null;

    /// <summary>
    /// Appends what a function writes. If this throws, the mbox is as it was, or the journal stays to mend it.
    /// </summary>
    public void Append(OpenFile file, Action<Stream> write)
    {
        var offset = file.Status.Length;
        using var barrier = new SyncBarrier();
        var path = journal.Prepare(barrier);

        using var copy = OpenFile.CreateNew(path);
        var isBegun = false;
        try
        {
            var header = journal.Header(offset);
            var buffered = new BufferedStream(copy, 1 << 16);
            buffered.Write(header);
            write(buffered);
            buffered.Flush();
            copy.Sync();
            barrier.AddDirectory(FileSystem.ParentOf(path));
            barrier.Sync();

            var staged = new ByteWindow(copy, copy.Status.Length);
            isBegun = true;
            staged.CopyTo(file, header.Length, staged.Length);
            file.Sync();
        }
        catch
        {
            if (isBegun && file.Status.Length != offset)
            {
                file.Truncate(offset);
                file.Sync();
            }

            FileSystem.DeleteIfPossible(path);
            throw;
        }

        // Not synced: should it come back after a power cut, it will match the mbox in full, and cut nothing.
        FileSystem.DeleteIfPossible(path);
    }

    /// <summary>
    /// Takes out the half message that a crash left. Whole ones stay, ours and other programs' alike.
    /// </summary>
    public void Repair(LockedMbox locked, CutJournal cuts)
    {
        if (journal.Leftover is not { } path)
            return;

        using (var copy = new OpenFile(path, OpenFlags.Read))
        {
            var (file, staged) = (locked.OpenWindow(), new ByteWindow(copy, copy.Status.Length));
            if (journal.ReadHeader(staged, path) is ([var offset], var headerLength)
                && TornAppend.Find(file, offset, staged, headerLength) is { } torn)
            {
                cuts.Cut(locked, file, [torn]);
            }
        }

        FileSystem.Delete(path);
    }
}
