using System.Text;
using Hato.Mail.Content;
using Hato.Mail.Files;

namespace Hato.Mail.Stores.Mbox;

/// <summary>
/// A copy of what is about to be appended to an mbox, durable before the append starts and removed after it. One
/// that is found later tells exactly which bytes a crash left. It is only touched under the mbox's lock.
/// </summary>
/// <remarks>The file is one line, <c>hato-mbox-journal VERSION OFFSET</c>, and then the bytes.</remarks>
internal sealed class AppendJournal(string mbox)
{
    private const string Magic = "hato-mbox-journal";
    private const int Version = 1;

    private string Beside => $"{FileSystem.ParentOf(mbox)}/.{Path.GetFileName(mbox)}.hato-journal";

    /// <summary>For an mbox in a directory that its owner cannot write, such as /var/mail.</summary>
    private string InHome => $"{UserFiles.HatoDirectory}/journals/{Uri.EscapeDataString(Path.GetFullPath(mbox))}";

    /// <summary>The journal that a crash left, if any.</summary>
    public string? Leftover => new[] { Beside, InHome }.FirstOrDefault(File.Exists);

    /// <summary>
    /// Appends what a function writes. If this throws, the mbox is as it was, or the journal stays to mend it.
    /// </summary>
    public void Append(OpenFile file, Action<Stream> write)
    {
        var offset = file.Status.Length;
        var barrier = new SyncBarrier();
        var path = FileSystem.IsWritable(FileSystem.ParentOf(mbox)) ? Beside : InHome;
        FileSystem.CreateDirectory(FileSystem.ParentOf(path), barrier);

        using var journal = OpenFile.CreateNew(path);
        try
        {
            var header = Encoding.ASCII.GetBytes($"{Magic} {Version} {offset}\n");
            var buffered = new BufferedStream(journal, 1 << 16);
            buffered.Write(header);
            write(buffered);
            buffered.Flush();
            journal.Sync();
            barrier.AddDirectory(FileSystem.ParentOf(path));
            barrier.Sync();

            var staged = new ByteWindow(journal, journal.Status.Length);
            staged.CopyTo(file, header.Length, staged.Length);
            file.Sync();
        }
        catch
        {
            if (file.Status.Length != offset)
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
    public void Repair(LockedMbox locked)
    {
        if (Leftover is not { } path)
            return;

        using (var journal = new OpenFile(path, OpenFlags.Read))
        {
            var staged = new ByteWindow(journal, journal.Status.Length);
            if (ReadHeader(staged, path) is var (offset, headerLength))
                TornAppend.Find(locked.OpenWindow(), offset, staged, headerLength)?.Remove(locked.File);
        }

        File.Delete(path);
    }

    /// <summary>Null if the crash came before the first line was out, and so before the mbox was touched.</summary>
    private static (long Offset, int Length)? ReadHeader(ByteWindow journal, string path)
    {
        var start = journal.Peek(0, 100).Span;
        var length = start.IndexOf((byte)'\n') + 1;
        if (Encoding.ASCII.GetString(start[..length]).TrimEnd().Split(' ') is not [Magic, var version, .. var rest])
            return null;
        if (version != $"{Version}")
            throw new MailException($"{path}: this journal has format {version}, and needs a newer Hato to finish it");
        return rest is [var number] && long.TryParse(number, out var offset) && offset >= 0 ? (offset, length) : null;
    }
}
