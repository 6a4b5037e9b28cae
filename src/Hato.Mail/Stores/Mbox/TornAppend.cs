using Hato.Mail.Content;

namespace Hato.Mail.Stores.Mbox;

/// <summary>The bytes of an mbox that are the start of a message whose append never finished.</summary>
internal static class TornAppend
{
    /// <summary>Compares an mbox, from the offset of an append, with the bytes that were meant to go there.</summary>
    public static (long Start, long End)? Find(ByteWindow mbox, long offset, ByteWindow journal, long journalStart)
    {
        var written = mbox.CommonLength(offset, journal, journalStart);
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
        return end > start ? (start, end.Value) : null;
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
}
