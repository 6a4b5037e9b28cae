using System.Security.Cryptography;
using System.Text;
using Hato.Configuration;
using Hato.Mail;
using Hato.Mail.Files;
using Hato.Mta.Configuration;

namespace Hato.Mta.Privileges;

/// <summary>
/// Makes the server's directories, while it still may, and hands those that it writes to its own user.
/// </summary>
internal static class Installation
{
    private const int Private = 0b111_000_000;
    private const int Passable = 0b111_001_001;
    private const int Public = 0b111_101_101;
    private const int LogMode = 0b111_101_000;

    // Anyone may add a file, but not list the others, remove them, or so learn their names.
    private const int DropMode = 0b1_111_011_011;

    public static void Prepare(MtaSettings settings)
    {
        var (paths, owner) = (settings.Paths, Environment.IsPrivilegedProcess ? settings.RunsAs : null);
        SyncBarrier.Around(barrier =>
        {
            Make(paths.Spool, Public, settings.HasVirtualUsers ? owner : null, barrier);
            Make(FileSystem.ParentOf(paths.Pid), Public, null, barrier);
            MakeLogDirectory(paths, owner, barrier);
            Make(paths.State, Private, owner, barrier, isOurs: true);
            Make(paths.Queue, Passable, null, barrier);
            Make($"{paths.Queue}/messages", Private, owner, barrier, isOurs: true);
            Make($"{paths.Queue}/drop", DropMode, owner, barrier, isOurs: true);
            if (settings.HasVirtualUsers)
                Make(paths.Homes, Public, null, barrier);
        });
    }

    /// <summary>The secret that forwarded mail's senders are signed with, which is made the first time.</summary>
    public static byte[] ReadSecret(MtaPaths paths)
    {
        const string magic = "hato-srs";
        const int version = 1;
        var path = $"{paths.State}/srs.key";
        if (!File.Exists(path))
        {
            using var draft = OpenFile.CreateNew($"{path}.{Guid.NewGuid():N}");
            draft.Write(Encoding.ASCII.GetBytes($"{magic} {version} {RandomNumberGenerator.GetHexString(64)}\n"));
            draft.Sync();
            if (!FileSystem.TryMove(draft.Path, path))
                FileSystem.Delete(draft.Path);
            FileSystem.SyncDirectory(paths.State);
        }

        var text = SavedText.Read(path);
        return StoredFormat.IsMarked(text, magic, version, path) && text.Trim().Split(' ', 3) is [_, _, var secret]
            ? Encoding.ASCII.GetBytes(secret)
            : throw new MailException($"{path}: not an SRS secret");
    }

    /// <summary>
    /// Makes a user's empty mailbox in a spool that they cannot write. Whatever is there already, a link included, is
    /// left for them to open as themselves.
    /// </summary>
    public static void MakeSpool(string path, Account user)
    {
        try
        {
            using var file = OpenFile.CreateNew(path);
            file.SetOwner(user.Id, user.Group);
            FileSystem.SyncDirectory(FileSystem.ParentOf(path));
        }
        catch (FileException)
        {
            // Delivering will say why, if it is needed at all.
        }
    }

    private static void MakeLogDirectory(MtaPaths paths, Account? owner, SyncBarrier barrier)
    {
        try
        {
            Make(paths.Logs, LogMode, owner, barrier, isOurs: paths.HasOwnLogDirectory);
        }
        catch (FileException full) when (full.Error is Errno.NoSpace or Errno.OverQuota)
        {
            // The first line of the log will say so.
        }
    }

    // One that was there keeps its mode and owner, unless nothing but the server has any business in it.
    private static void Make(string path, int mode, Account? owner, SyncBarrier barrier, bool isOurs = false)
    {
        var isNew = !Directory.Exists(path);
        if (isNew)
        {
            Make(FileSystem.ParentOf(path), Public, null, barrier);
            FileSystem.CreateDirectory(path, barrier);
        }

        if (!isNew && !(isOurs && owner is not null))
            return;
        using var directory = OpenFile.WithoutFollowing(path, OpenFlags.Read);
        directory.SetMode(mode);
        if (owner is not null)
            directory.SetOwner(owner.Id, owner.Group);
    }
}
