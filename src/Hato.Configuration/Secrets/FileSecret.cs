using System.Text;
using Hato.Mail;
using Hato.Mail.Files;

namespace Hato.Configuration.Secrets;

/// <summary>
/// A secret in a file that only its owner can read: a line with the format's version, and the secret.
/// </summary>
internal sealed class FileSecret(string path) : StoredSecret(Path.GetFileName(path), FileSystem.ParentOf(path))
{
    private const string Magic = "hato-secret";
    private const int Version = 1;

    public override string Kind => "file";

    public override string? Read(CancellationToken cancel)
    {
        if (FileSystem.Status(path) is not { } status)
            return null;
        if (status.IsReadableByOthers)
            throw new MailException($"{path}: others can read it; run: chmod 600 {Printable.ShellWord(path)}");

        var text = status is { IsRegular: true, Length: <= 2 * MostBytes } ? SavedText.Read(path) : "";
        return StoredFormat.IsMarked(text, Magic, Version, path) && text.Split('\n') is [_, [_, ..] value, ..]
            ? value
            : throw new MailException($"{path}: not a secret that Hato stored");
    }

    public override void Write(string value, CancellationToken cancel)
    {
        var target = FileSystem.RealPath(path);
        SyncBarrier.Around(barrier => FileSystem.CreateDirectory(FileSystem.ParentOf(target), barrier));
        FileSystem.Replace(target, stream => stream.Write(Encoding.UTF8.GetBytes($"{Magic} {Version}\n{value}\n")));
    }

    public override void Erase(CancellationToken cancel)
    {
        if (FileSystem.Exists(path))
            FileSystem.Delete(path);
    }

    public override string ToString() => path;
}
