using System.Security.Cryptography;
using Hato.Filtering.Verdicts;
using Hato.Mail;
using Hato.Mail.Content;
using Hato.Mail.Files;

namespace Hato.Delivery.Verdicts;

/// <summary>Saves attachments. No file is replaced, and one that is there already is not saved again.</summary>
internal static class AttachmentFiles
{
    /// <summary>On return they are durable.</summary>
    public static void Save(IEnumerable<SavedFile> files) => SyncBarrier.Around(barrier =>
    {
        foreach (var file in files)
            Save(file.Path, file.Part.Unpack(int.MaxValue, new()).ToArray(), barrier);
    });

    private static void Save(string wanted, byte[] bytes, SyncBarrier barrier)
    {
        var directory = FileSystem.ParentOf(wanted);
        var mark = Convert.ToHexStringLower(SHA256.HashData(bytes))[..12];
        string[] paths = [wanted, $"{Path.ChangeExtension(wanted, null)}-{mark}{Path.GetExtension(wanted)}"];
        FileSystem.CreateDirectory(directory, barrier);
        barrier.AddDirectory(directory);
        if (Array.Exists(paths, path => Holds(path, bytes)))
            return;

        var draft = Path.Join(directory, $".hato-{Guid.NewGuid():N}");
        try
        {
            using var file = OpenFile.CreateNew(draft);
            file.Write(bytes);
            file.Sync();
            if (!Array.Exists(paths, path => FileSystem.TryMove(draft, path) || Holds(path, bytes)))
                throw new MailException($"{paths[1]}: another file has that name");
        }
        finally
        {
            FileSystem.DeleteIfPossible(draft);
        }
    }

    private static bool Holds(string path, byte[] bytes)
    {
        if (FileSystem.TryStatus(path, follows: false) is not { IsRegular: true } status
            || status.Length != bytes.Length)
        {
            return false;
        }

        using var file = new OpenFile(path, OpenFlags.Read);
        return new ByteWindow(file, bytes.Length).CommonLength(0, new ByteWindow(bytes), 0) == bytes.Length;
    }
}
