using System.Globalization;
using System.Text;
using Hato.Mail.Files;

namespace Hato.Mail.Stores.Mh;

/// <summary>An MH folder: files named by number, with their flags in .mh_sequences.</summary>
internal sealed class MhFolder(string path) : DirectoryFolder(path)
{
    private const string SequencesName = ".mh_sequences";
    private const int MostSequenceBytes = 64 << 20;

    public override FolderFormat Format => FolderFormat.Mh;

    protected override string StagingDirectory => Path;

    private string SequencesPath => $"{Path}/{SequencesName}";

    public static bool HasSequences(string path) => File.Exists($"{path}/{SequencesName}");

    public static bool HasMessages(string path) => Directory.EnumerateFiles(path).Any(file => NumberOf(file) > 0);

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
        var number = Directory.EnumerateFileSystemEntries(Path).Select(NumberOf).DefaultIfEmpty().Max();
        barrier.AddDirectory(Path);
        FolderCopy.Attempt(copies, () =>
        {
            foreach (var copy in copies)
            {
                while (!copy.IsPublished)
                    copy.IsPublished = FileSystem.TryMove(copy.StagedPath!, $"{Path}/{++number}");
                sequences.SetFlags(number, copy.Message.Flags);
            }
        });

        // In place, since the lock is on the file itself, and before it is shortened, so that it is never empty.
        FolderCopy.Attempt(copies, undoesPublished: true, step: () =>
        {
            var text = Encoding.Latin1.GetBytes(sequences.ToString());
            file.Write(text);
            file.Truncate(text.Length);
            barrier.AddFile(SequencesPath, Path);
        });
    }

    protected override List<FolderEntry> List(LockWait wait)
    {
        using var file = HasSequences(Path) ? LockSequences(wait, toWrite: false) : null;
        var sequences = file is null ? new MhSequences("") : ReadSequences(file);
        return
        [
            .. Directory.EnumerateFiles(Path)
                .Select(message => (Path: message, Number: NumberOf(message)))
                .Where(message => message.Number > 0)
                .OrderBy(message => message.Number)
                .Select(message => new FolderEntry(message.Path, message.Path, sequences.FlagsOf(message.Number))),
        ];
    }

    /// <summary>The number that a file is named by, or 0.</summary>
    private static long NumberOf(string path) =>
        int.TryParse(System.IO.Path.GetFileName(path.AsSpan()), NumberStyles.None, null, out var number) ? number : 0;

    private static MhSequences ReadSequences(OpenFile file) => file.Status.Length is <= MostSequenceBytes and var length
        ? new MhSequences(Encoding.Latin1.GetString(file.ReadStart(length)))
        : throw new MailException($"{file.Path}: larger than the limit of {MostSequenceBytes >> 20} MB");

    private OpenFile LockSequences(LockWait wait, bool toWrite) => wait.For(SequencesPath, () =>
    {
        var file = new OpenFile(SequencesPath, toWrite ? OpenFlags.ReadWrite : OpenFlags.Read);
        if (file.TryLock(exclusive: toWrite))
            return file;
        file.Dispose();
        return null;
    });
}
