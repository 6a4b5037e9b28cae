using Hato.Mail.Imap;
using Hato.Mail.Stores.Trees;

namespace Hato.Fetch.Sync.Model;

/// <summary>One side of a folder.</summary>
/// <param name="Path">Its name there at each level, or the one that it would get.</param>
internal sealed record FolderEnd(IReadOnlyList<string> Path)
{
    /// <summary>What its side knows it by. Null if it has not been there.</summary>
    public string? Address { get; init; }

    public string? Generation { get; init; }

    public string? Stamp { get; init; }

    /// <summary>Whether its side has just listed it.</summary>
    public bool Exists { get; init; }

    public bool IsMissing => Address is not null && !Exists;

    public string Name => string.Join('/', Path);
}

/// <summary>A folder that a side has.</summary>
internal sealed record ListedFolder(string Address, IReadOnlyList<string> Path, SpecialUse? Use = null);

/// <summary>A folder on the far side and its counterpart on the near side.</summary>
internal sealed class SyncFolder(long serial, FolderEnd far, FolderEnd near)
{
    private readonly FolderEnd[] ends = [far, near];

    public long Serial => serial;

    /// <summary>What the user knows it as.</summary>
    public string Name => this[Side.Near].Name;

    public bool IsInbox => this[Side.Far].Path is [Branch.Inbox];

    /// <summary>Whether the patterns take it.</summary>
    public bool IsSelected { get; set; }

    /// <summary>Whether a side of it could not be listed.</summary>
    public bool IsUnreadable { get; set; }

    /// <summary>Whether it is being looked into. One that is set aside is, to learn if a lost message went there.</summary>
    public bool IsWatched { get; set; }

    /// <summary>Whether both sides have it from earlier runs, and this run's patterns leave it out.</summary>
    public bool IsSetAside => !IsSelected && HasBeenSynced && this[Side.Far].Exists && this[Side.Near].Exists;

    public bool IsInSight => IsWatched && !IsUnreadable;

    public bool IsActive => IsSelected && !IsUnreadable;

    /// <summary>Whether a side of it has ever been looked into.</summary>
    public bool HasBeenSynced { get; set; }

    public bool IsUnsaved { get; set; }

    public FolderEnd this[Side side]
    {
        get => ends[(int)side];
        set
        {
            IsUnsaved |= ends[(int)side] with { Exists = value.Exists } != value;
            HasBeenSynced |= value.Generation is not null;
            ends[(int)side] = value;
        }
    }

    /// <summary>Whether a pattern fits its name on either side, or the server's own spelling of it.</summary>
    public bool Fits(string pattern) => new[] { this[Side.Far].Name, this[Side.Far].Address, Name }
        .Any(name => name is not null && MailboxPatterns.Matches(pattern, name, '/'));
}
