using System.Globalization;
using System.Text;
using Hato.Mail.Files;
using Hato.Mail.Stores.MessageFiles;

namespace Hato.Mail.Stores.Mh;

/// <summary>An MH folder: files named by number, with their flags in .mh_sequences.</summary>
internal sealed class MhFolder(string path) : DirectoryFolder(path)
{
    private const string SequencesName = ".mh_sequences";
    private const int MostSequenceBytes = 64 << 20;

    public override FolderFormat Format => FolderFormat.Mh;

    internal override bool Exists => HasSequences(Path) || (FileSystem.IsDirectory(Path) && HasMessages(Path));

    protected override string StagingDirectory => Path;

    private string SequencesPath => $"{Path}/{SequencesName}";

    public static bool HasSequences(string path) => FileSystem.IsFile($"{path}/{SequencesName}");

    public static bool HasMessages(string path) => FileSystem.Files(path).Any(file => NumberOf(file.Name) > 0);

    internal override void Create(SyncBarrier barrier)
    {
        // Even an empty file of sequences is what tells other programs that this is an MH folder.
        FileSystem.CreateDirectory(Path, barrier);
        FileSystem.CreateFile(SequencesPath, barrier);
    }

    internal override void Publish(IReadOnlyList<FolderCopy> copies, SyncBarrier barrier, LockWait wait)
    {
        using var file = LockSequences(wait, toWrite: true);
        var sequences = ReadSequences(file);
        var number = HighestNumber();
        barrier.AddDirectory(Path);

        // The flags go first, so that no crash leaves a message without them. Those of a message that never came are
        // harmless. Only a program that takes no lock can get a number first, and then the rest are written again.
        var flaggedFrom = -1L;
        foreach (var (index, copy) in copies.Index())
        {
            while (!copy.IsPublished)
            {
                if (++number - index != flaggedFrom)
                {
                    flaggedFrom = number - index;
                    for (var later = index; later < copies.Count; later++)
                        sequences.Set(flaggedFrom + later, copies[later].Message);
                    WriteSequences(file, sequences);
                    file.Sync();
                }

                copy.TryPublish($"{Path}/{number}", isUnique: false);
            }
        }
    }

    // The last message's stamp shows whether the numbers still mean what they did.
    internal override string Mark() => FileSystem.IsDirectory(Path) ? MarkAt(HighestNumber()) : "";

    public override List<FolderEntry> List(LockWait wait)
    {
        using var file = HasSequences(Path) ? LockSequences(wait, toWrite: false) : null;
        var sequences = file is null ? new MhSequences("") : ReadSequences(file);
        return
        [
            .. FileSystem.Files(Path)
                .Select(message => (message.Path, Number: NumberOf(message.Name)))
                .Where(message => message.Number > 0)
                .OrderBy(message => message.Number)
                .Select(message => new FolderEntry(
                    message.Path,
                    System.IO.Path.GetFileName(message.Path),
                    sequences.FlagsOf(message.Number),
                    sequences.KeywordsOf(message.Number))),
        ];
    }

    public override void Forget(IReadOnlyList<FolderEntry> removed, LockWait wait)
    {
        if (removed.Count == 0 || !HasSequences(Path))
            return;

        using var file = LockSequences(wait, toWrite: true);
        var sequences = ReadSequences(file);
        foreach (var entry in removed.Where(entry => !FileSystem.IsFile(entry.Path)))
            sequences.Remove(NumberOf(entry.Path));
        WriteSequences(file, sequences);
    }

    protected override Predicate<FolderEntry> CameSince(string mark)
    {
        var last = long.TryParse(mark.Split(' ')[0], out var number) && MarkAt(number) == mark ? number : 0;
        return entry => NumberOf(entry.Path) > last;
    }

    /// <summary>The number that a file is named by, or 0.</summary>
    public static long NumberOf(string path) =>
        int.TryParse(System.IO.Path.GetFileName(path.AsSpan()), NumberStyles.None, null, out var number) ? number : 0;

    private static MhSequences ReadSequences(OpenFile file) => file.Status.Length is <= MostSequenceBytes and var length
        ? new MhSequences(Encoding.Latin1.GetString(file.ReadStart(length)))
        : throw new MailException($"{file.Path}: larger than the limit of {MostSequenceBytes >> 20} MB");

    // In place, since the lock is on the file itself. Blank lines cover the old end until it is cut off.
    private static void WriteSequences(OpenFile file, MhSequences sequences)
    {
        var text = sequences.ToString();
        file.MoveTo(0);
        file.Write(Encoding.Latin1.GetBytes(text.PadRight((int)file.Status.Length, '\n')));
        file.Truncate(text.Length);
        file.CheckClose();
    }

    private long HighestNumber() => FileSystem.List(Path).Select(entry => NumberOf(entry.Name)).DefaultIfEmpty().Max();

    private string MarkAt(long number) =>
        FileSystem.Status($"{Path}/{number}") is { IsRegular: true } last ? $"{number} {last.Stamp}" : $"{number}";

    private OpenFile LockSequences(LockWait wait, bool toWrite) => wait.For(
        SequencesPath, () => OpenFile.TryOpenLocked(SequencesPath, toWrite ? OpenFlags.ReadWrite : OpenFlags.Read));
}
