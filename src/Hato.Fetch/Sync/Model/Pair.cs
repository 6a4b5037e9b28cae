namespace Hato.Fetch.Sync.Model;

/// <summary>The numbers are stored.</summary>
internal enum Presence
{
    Here = 0,

    /// <summary>It was there, and has been deleted or moved.</summary>
    Gone = 1,

    /// <summary>It may be there under an id that is not known: a copy was begun, or the UIDs were renewed.</summary>
    Expected = 2,
}

/// <summary>The numbers are stored.</summary>
internal enum PairMark
{
    None = 0,

    /// <summary>It is new in the inbox, and the filter has yet to see it.</summary>
    ToSort = 1,

    /// <summary>It is what a move left behind, where that was a copy and a deletion.</summary>
    Leftover = 2,
}

/// <summary>A message on one side.</summary>
/// <param name="Folder">Where it was last seen.</param>
/// <param name="Entry">How it was listed there.</param>
/// <param name="Agreed">Its flags when the sides last agreed. A side may be unable to hold all of the other's.</param>
/// <param name="Presence">Whether it is still there.</param>
internal sealed record Instance(SyncFolder Folder, Entry Entry, FlagSet Agreed, Presence Presence = Presence.Here)
{
    public FlagSet Flags => Entry.Flags;

    public FlagChange Change => FlagChange.Between(Agreed, Flags);

    public static Instance Expected(SyncFolder folder, FlagSet flags) =>
        new(folder, new(0, flags), flags, Presence.Expected);
}

/// <summary>One message: what each side has of it now, and what both had when they last agreed.</summary>
internal sealed class Pair(long serial, SyncFolder folder)
{
    private Instance? far;
    private Instance? near;

    public long Serial => serial;

    /// <summary>Where it was when the sides last agreed.</summary>
    public SyncFolder Folder { get; set => Change(ref field, value); } = folder;

    /// <summary>Null until a side has been asked.</summary>
    public MessagePrint? Print { get; set => Change(ref field, value); }

    public PairMark Mark { get; set => Change(ref field, value); }

    /// <summary>Whether the options put off all that is to be done with it. It is then not read at each run.</summary>
    public bool IsParked
    {
        get;
        set => (IsUnsaved, field) = (IsUnsaved || field != value, value);
    }

    public bool IsUnsaved { get; set; } = true;

    /// <summary>Whether no options could call for anything to be done with it.</summary>
    public bool IsSettled => Mark == PairMark.None && IsSettledOn(far) && IsSettledOn(near);

    /// <summary>Null if the side has never had it.</summary>
    public Instance? this[Side side]
    {
        get => side == Side.Far ? far : near;
        set => Change(ref side == Side.Far ? ref far : ref near, value);
    }

    public Instance? HereOn(Side side) => this[side] is { Presence: Presence.Here } instance ? instance : null;

    /// <summary>Whether that side has lost it, and the other still has it.</summary>
    public bool IsDeletedOn(Side side) => this[side]?.Presence == Presence.Gone && HereOn(side.Other) is not null;

    /// <summary>Whether only that side has had it.</summary>
    public bool IsNewOn(Side side) => HereOn(side) is not null && this[side.Other] is null;

    /// <summary>
    /// The side that has moved it, if the sides have it in different folders. If both have, the far one wins.
    /// </summary>
    public Side? FindMover() =>
        (HereOn(Side.Far), HereOn(Side.Near)) is ({ } there, { } here) && there.Folder != here.Folder
        ? there.Folder != Folder ? Side.Far : Side.Near
        : null;

    /// <summary>Takes for agreed whatever the sides now have alike.</summary>
    public void NoteAgreement()
    {
        if ((HereOn(Side.Far), HereOn(Side.Near)) is not ({ } there, { } here))
            return;
        if (there.Folder == here.Folder)
            Folder = here.Folder;
        var (both, either) = (there.Flags & here.Flags, there.Flags | here.Flags);
        this[Side.Far] = there with { Agreed = (there.Agreed & either) | both };
        this[Side.Near] = here with { Agreed = (here.Agreed & either) | both };
    }

    /// <summary>Records that a side has been given a change of flags, and how it then listed the message.</summary>
    public void NoteChange(Side side, FlagChange change, Entry entry)
    {
        var changed = this[side]!;
        this[side] =
            changed with { Entry = entry, Agreed = change.ApplyTo(changed.Agreed) - (change.Added - entry.Flags) };
        if (HereOn(side.Other) is { } other)
            this[side.Other] = other with { Agreed = change.ApplyTo(other.Agreed) };
    }

    private bool IsSettledOn(Instance? instance) => instance is { Presence: Presence.Here, Flags.IsDeleted: false }
        && instance.Folder == Folder && instance.Flags == instance.Agreed;

    private void Change<T>(ref T place, T value)
    {
        if (!EqualityComparer<T>.Default.Equals(place, value))
            (place, IsUnsaved, IsParked) = (value, true, false);
    }
}
