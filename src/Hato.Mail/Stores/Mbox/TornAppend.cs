using Hato.Mail.Content;
using Hato.Mail.Files;

namespace Hato.Mail.Stores.Mbox;

/// <summary>The bytes of an mbox that are the start of a message whose append never finished.</summary>
internal sealed record TornAppend(ByteWindow Mbox, long Start, long End)
{
    /// <summary>Compares an mbox, from the offset of an append, with the bytes that were meant to go there.</summary>
    public static TornAppend? Find(ByteWindow mbox, long offset, ByteWindow journal, long journalStart)
    {
        var written = CommonLength(mbox, offset, journal, journalStart);
        var (stop, journalStop) = (offset + written, journalStart + written);
        var entry = journal.SkipAny("\n"u8, journalStart, journal.Length);
        if (offset > mbox.Length || journalStop == journal.Length || journalStop < entry)
            return null;

        // The journal is mboxrd, so every "From " at the start of a line begins an entry.
        var searchEnd = Math.Min(journalStop + "From ".Length, journal.Length);
        while (journal.Find("\nFrom "u8, entry, searchEnd) is >= 0 and var newline)
            entry = newline + 1;
        var start = offset + (entry - journalStart);

        // After a power cut, some file systems leave zeros where the data should have been.
        var end = mbox.SkipAny("\0"u8, stop, mbox.Length) == mbox.Length
            ? mbox.Length
            : FindLaterDelivery(mbox, start, stop);
        return end > start ? new TornAppend(mbox, start, end.Value) : null;
    }

    public void Remove(OpenFile file)
    {
        if (End == Mbox.Length)
        {
            file.Truncate(Start);
            file.Sync();
            return;
        }

        // Later mail has to move down. Doing that in place would risk it in a second crash, so it is done in a copy.
        var path = File.ResolveLinkTarget(Path.GetFullPath(file.Path), returnFinalTarget: true)?.FullName ?? file.Path;
        var directory = FileSystem.ParentOf(path);
        var copyPath = $"{directory}/.{Path.GetFileName(path)}.hato-repair";
        try
        {
            File.Delete(copyPath);
            using var copy = OpenFile.CreateNew(copyPath);
            copy.CopyPermissions(file.Status);
            Mbox.CopyTo(copy, 0, Start);
            Mbox.CopyTo(copy, End, Mbox.Length);
            copy.Sync();
            File.Move(copyPath, path, overwrite: true);
        }
        catch (Exception failure) when (MailException.IsExpected(failure))
        {
            FileSystem.DeleteIfPossible(copyPath);
            if (failure is not (UnauthorizedAccessException or FileException { IsRefusal: true }))
                throw;
            BlankOut(path);
            return;
        }

        using var parent = new OpenFile(directory, OpenFlags.Read);
        parent.Sync();
    }

    /// <summary>Where no copy can be made, the half message becomes blank lines, which move nothing.</summary>
    private void BlankOut(string path)
    {
        using var file = new FileStream(path, FileMode.Open, FileAccess.Write, FileShare.ReadWrite);
        file.Position = Start;
        for (var position = Start; position < End; position++)
            file.WriteByte((byte)'\n');
        file.Flush(flushToDisk: true);
    }

    /// <summary>
    /// Where another program's message starts, right after our bytes stop. Its first bytes may happen to equal ours,
    /// and it may have added line ends first. Null if there is none: then the mbox was rewritten, and is left alone.
    /// </summary>
    private static long? FindLaterDelivery(ByteWindow mbox, long start, long stop)
    {
        var latest = mbox.SkipAny("\r\n"u8, stop, Math.Min(stop + 4, mbox.Length));
        for (var position = latest; position >= Math.Max(start, stop - FromLine.LongestLine); position--)
        {
            if (FromLine.Read(mbox, position) is { Date: not null } line && position + line.Length >= stop)
                return position;
        }

        return null;
    }

    private static long CommonLength(ByteWindow a, long startOfA, ByteWindow b, long startOfB)
    {
        long length = 0;
        while (startOfA + length < a.Length && startOfB + length < b.Length)
        {
            var common = a.Part(startOfA + length, a.Length).CommonPrefixLength(b.Part(startOfB + length, b.Length));
            if (common == 0)
                break;
            length += common;
        }

        return length;
    }
}
