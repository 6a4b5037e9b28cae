using System.Text;
using Hato.Mail.Content;
using Hato.Mail.Files;

namespace Hato.Mail.Stores.Mbox;

/// <summary>
/// Where a change to an mbox is written down before it is made: one line, <c>MAGIC VERSION FIELD...</c>, and then
/// bytes. It is only touched under the mbox's lock.
/// </summary>
internal sealed class JournalFile(string mbox, string kind)
{
    private const int Version = 1;
    private const int LongestHeader = 200;

    /// <summary>The journal that a crash left, if any.</summary>
    public string? Leftover => new[] { Beside, InHome }.FirstOrDefault(FileSystem.IsFile);

    private string Magic => $"hato-mbox-{kind}";

    private string Beside => $"{FileSystem.ParentOf(mbox)}/.{Path.GetFileName(mbox)}.hato-{kind}";

    /// <summary>For an mbox in a directory that its owner cannot write, such as /var/mail.</summary>
    private string InHome =>
        $"{UserFiles.HatoDirectory}/{kind}s/{Uri.EscapeDataString(FileName.Spell(Path.GetFullPath(mbox)))}";

    /// <summary>Chooses a path for a new journal, and makes its directory.</summary>
    public string Prepare(SyncBarrier barrier)
    {
        var path = FileSystem.IsWritable(FileSystem.ParentOf(mbox)) ? Beside : InHome;
        FileSystem.CreateDirectory(FileSystem.ParentOf(path), barrier);
        return path;
    }

    public byte[] Header(params long[] fields) =>
        Encoding.ASCII.GetBytes($"{Magic} {Version} {string.Join(' ', fields)}\n");

    /// <summary>Null if a crash came before the first line was out, and so before the mbox was touched.</summary>
    public (long[] Fields, int Length)? ReadHeader(ByteWindow journal, string path)
    {
        var start = journal.Peek(0, LongestHeader).Span;
        var length = start.IndexOf((byte)'\n') + 1;
        if (Encoding.ASCII.GetString(start[..length]).TrimEnd().Split(' ') is not [var magic, var version, .. var rest]
            || magic != Magic)
        {
            return null;
        }

        if (version != $"{Version}")
            throw StoredFormat.TooNew(path, version);
        var fields = Array.ConvertAll(rest, field => long.TryParse(field, out var number) ? number : -1);
        return fields.Any(field => field < 0) ? null : (fields, length);
    }
}
