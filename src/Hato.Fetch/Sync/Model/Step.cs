namespace Hato.Fetch.Sync.Model;

/// <summary>In the order in which they are taken. The numbers are stored.</summary>
internal enum StepKind
{
    RenameFolder = 0,
    CreateFolder = 1,

    /// <summary>Copies a message out of the trash.</summary>
    Restore = 2,

    /// <summary>Copies a message from the other side.</summary>
    Copy = 3,

    /// <summary>Copies a message from an equal one on the same side, which spares the transfer.</summary>
    Clone = 4,
    Move = 5,
    Flag = 6,
    Delete = 7,
    RemoveFolder = 8,
}

/// <summary>One change to one side.</summary>
/// <param name="Kind">What is done.</param>
/// <param name="Side">The side that is changed.</param>
/// <param name="Folder">The folder that it ends in, or is deleted from.</param>
/// <param name="Pair">The message, unless it is about a folder.</param>
internal sealed record Step(StepKind Kind, Side Side, SyncFolder Folder, Pair? Pair = null)
{
    /// <summary>The folder that is renamed, or moved out of.</summary>
    public SyncFolder? From { get; init; }

    /// <summary>For a message that is deleted or restored, what is added is all the flags that it had.</summary>
    public FlagChange Change { get; init; }

    /// <summary>The message that is cloned.</summary>
    public Pair? Twin { get; init; }

    /// <summary>The unique name that the message has in the trash.</summary>
    public string? TrashName { get; init; }
}
