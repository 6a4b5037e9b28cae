namespace Hato.Fetch.Sync.Model;

/// <summary>A message as its folder lists it.</summary>
/// <param name="Id">Its UID, or a hash of its unique name in a maildir. 0 if it is not known.</param>
/// <param name="Flags">Its flags and keywords.</param>
/// <param name="File">In a maildir, its path from there.</param>
internal readonly record struct Entry(long Id, FlagSet Flags, string? File = null)
{
    /// <summary>Sums of these tell whether a run of entries has changed. It is stored.</summary>
    public uint Checksum => (uint)Hash(File ?? Flags.ToString().ToUpperInvariant(), seed: Id);

    /// <summary>A positive number that stands for a text. It is stored.</summary>
    public static long Hash(ReadOnlySpan<char> text, long seed = 0)
    {
        // FNV-1a, with a last mixing so that every bit depends on the end of the text.
        var hash = 0xCBF29CE484222325 + ((ulong)seed * 0x9E3779B97F4A7C15);
        foreach (var character in text)
            hash = (hash ^ character) * 0x100000001B3;
        hash = (hash ^ (hash >> 32)) * 0xD6E8FEB86659FD93;
        return Math.Max((long)((hash ^ (hash >> 32)) >> 1), 1);
    }
}

/// <summary>How a folder differs from what the state has of it.</summary>
/// <param name="Generation">Text that changes when its ids come to mean other messages: its UIDVALIDITY.</param>
/// <param name="Stamp">Text that lets the next look be quicker, or null.</param>
internal sealed record FolderChanges(string? Generation, string? Stamp)
{
    /// <summary>Messages that are new or changed, and perhaps some that are not.</summary>
    public List<Entry> Entries { get; init; } = [];

    public List<long> Gone { get; init; } = [];

    /// <summary>Whether the ids in the state mean nothing any more. The entries are then all that it has.</summary>
    public bool IsRenewed { get; init; }

    /// <summary>Why it could not be listed in full. Nothing is then known of it.</summary>
    public string? Failure { get; init; }

    public static FolderChanges Failed(string reason) => new(null, null) { Failure = reason };
}
