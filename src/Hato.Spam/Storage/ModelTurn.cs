using Hato.Mail.Files;
using Hato.Spam.Learning;

namespace Hato.Spam.Storage;

/// <summary>A trainer's turn at a model: a lock on one byte of the file beside it.</summary>
internal sealed class ModelTurn : IDisposable
{
    private const int ToChange = 0;
    private const int ToRelearn = 1;

    private readonly OpenFile held;

    // Through any link, which replacing would otherwise cut.
    private readonly string real;

    private ModelTurn(OpenFile held, string real, int purpose) =>
        (this.held, this.real, Draft) = (held, real, $"{real}.hato-{(purpose == ToChange ? "new" : "next")}");

    /// <summary>Where the holder of this turn writes a model that is to replace the old one.</summary>
    public string Draft { get; }

    /// <summary>Waits for the turn to change a model.</summary>
    public static ModelTurn Take(string path)
    {
        SyncBarrier.Around(barrier => FileSystem.CreateDirectory(FileSystem.ParentOf(path), barrier));
        return LockWait.Default(CancellationToken.None).For(path, () => TryTake(path));
    }

    public static ModelTurn? TryTake(string path) => TryTake(path, ToChange);

    /// <summary>Waits for the turn to write a draft while others go on teaching.</summary>
    public static ModelTurn TakeRelearning(string path) =>
        LockWait.Default(CancellationToken.None).For(path, () => TryTakeRelearning(path));

    public static ModelTurn? TryTakeRelearning(string path) => TryTake(path, ToRelearn);

    /// <summary>Learns from some examples, and puts the result in the model's place.</summary>
    public void Replace(Examples examples)
    {
        WriteDraft(examples);
        Publish();
    }

    public void WriteDraft(Examples examples)
    {
        FileSystem.DeleteIfPossible(Draft);
        using var file = OpenFile.CreateNew(Draft);
        ModelFile.Write(file, [.. examples.All]);
        if (FileSystem.Status(real) is { } old)
            file.CopyPermissions(old);
        file.Sync();
    }

    /// <summary>Puts the draft in the model's place. The caller must have the turn to change it.</summary>
    public void Publish()
    {
        FileSystem.Move(Draft, real);
        FileSystem.SyncDirectory(FileSystem.ParentOf(real));
    }

    public void Dispose()
    {
        FileSystem.DeleteIfPossible(Draft);
        held.Dispose();
    }

    private static ModelTurn? TryTake(string path, int purpose)
    {
        var real = FileSystem.RealPath(path);
        var held = OpenFile.TryOpenLocked($"{real}.lock", OpenFlags.ReadWrite | OpenFlags.Create, purpose);
        return held is null ? null : new(held, real, purpose);
    }
}
