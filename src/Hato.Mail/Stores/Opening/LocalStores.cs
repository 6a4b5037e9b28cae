using Hato.Mail.Content;
using Hato.Mail.Files;
using Hato.Mail.Stores.Maildir;
using Hato.Mail.Stores.Mbox;
using Hato.Mail.Stores.MessageFiles;
using Hato.Mail.Stores.Mh;
using Hato.Mail.Stores.Opening;

namespace Hato.Mail.Stores;

/// <summary>Works out what kind of store a path is.</summary>
public static class LocalStores
{
    /// <summary>
    /// An mbox, maildir or MH folder, a mailbox of Apple Mail, a compressed mbox, a zip or tar archive, or a file that
    /// holds one message.
    /// </summary>
    /// <exception cref="MailException">Nothing is there, or what is there is not mail.</exception>
    public static MessageSource OpenSource(string path)
    {
        path = Normalize(path);
        var status = FileSystem.Status(path) ?? throw new FileException(path, Errno.NoSuchFile);
        if (status.IsDirectory)
        {
            return DetectDirectory(path) ?? (MessageSource?)LooseMessages.FindApple(path)
                ?? (VisibleEntries(path).Any() ? throw NotAFolder(path) : new MhFolder(path));
        }

        return !status.IsRegular ? new MailFile(path) : FileKinds.Of(path) switch
        {
            FileKind.Mbox or FileKind.DamagedMbox => new MboxFolder(path),
            FileKind.Message or FileKind.PackedMbox => new MailFile(path),
            FileKind.Archive => new MailArchive(path),
            _ => throw PackedMail.NotMail(path),
        };
    }

    /// <summary>
    /// A folder to deliver to. One that exists keeps its format. A new one has the format that is demanded; else it is
    /// maildir if the path ends in "/", MH if in "/." and mbox if in ".mbox"; else it has the default.
    /// </summary>
    /// <exception cref="MailException">What is there is not a mail folder, or not of the format demanded.</exception>
    public static LocalFolder OpenDestination(
        string path, FolderFormat defaultFormat = FolderFormat.Maildir, FolderFormat? demanded = null)
    {
        var implied = ImpliedFormat(path, defaultFormat);
        path = Normalize(path);
        var status = FileSystem.Status(path);
        if (status is not null && DetectDestination(path, status.Value) is { } existing)
        {
            return existing.Format == (demanded ?? existing.Format)
                ? existing
                : throw new MailException(
                    $"{path}: it is {Describe(existing.Format)}, not {Describe(demanded!.Value)}");
        }

        return (demanded ?? implied) switch
        {
            FolderFormat.Mh => new MhFolder(path),
            FolderFormat.Mbox when status is not null && demanded is not null =>
                throw new MailException($"{path}: it is a directory, not an mbox"),
            FolderFormat.Mbox when Compression.Suffixes.Contains(Path.GetExtension(path)) =>
                throw new MailException($"{path}: a compressed mbox can be read, but not written"),
            FolderFormat.Mbox when status is null => new MboxFolder(path),
            _ => new MaildirFolder(path),
        };
    }

    /// <summary>Whether a path is a directory that only the names of some files could make a mail folder.</summary>
    internal static bool IsPlainDirectory(string path) => FileSystem.IsDirectory(path = Normalize(path))
        && !MhFolder.HasSequences(path) && DetectDirectory(path) is null or MhFolder
        && LooseMessages.FindApple(path) is null;

    /// <summary>The folder at a path, or null if there is none that can be delivered to.</summary>
    internal static LocalFolder? FindFolder(string path)
    {
        try
        {
            return FileSystem.Exists(path) && OpenDestination(path) is { Exists: true } folder ? folder : null;
        }
        catch (MailException)
        {
            return null;
        }
    }

    /// <summary>Whether two paths name one thing, by whatever links.</summary>
    internal static bool AreSame(string a, string b) =>
        FileSystem.Status(a) is { } first && FileSystem.Status(b)?.IsSameFile(first) == true;

    internal static FolderFormat ImpliedFormat(string path, FolderFormat defaultFormat) =>
        path.EndsWith("/.", StringComparison.Ordinal) ? FolderFormat.Mh
        : path.EndsWith('/') ? FolderFormat.Maildir
        : FolderNames.OfFile(Path.GetFileName(path)).Suffix == FolderNames.MboxSuffix ? FolderFormat.Mbox
        : defaultFormat;

    internal static string Normalize(string path) => path switch
    {
        "" => throw new MailException("a folder's name cannot be empty"),
        _ when path.Contains('\0') => throw new MailException("a folder's name cannot hold a NUL"),
        _ => (path.EndsWith("/.", StringComparison.Ordinal) ? path[..^1] : path).TrimEnd('/') is { Length: > 0 } trimmed
            ? trimmed
            : "/",
    };

    /// <summary>
    /// Null for a directory with no mail and no other files yet, which may become any kind of folder.
    /// </summary>
    private static LocalFolder? DetectDestination(string path, FileStatus status)
    {
        if (status.IsDirectory)
        {
            return DetectDirectory(path)
                ?? (LooseMessages.FindApple(path) is null && VisibleEntries(path).All(entry => entry.IsDirectory)
                    ? null
                    : throw NotAFolder(path));
        }

        if (!status.IsRegular)
            throw new MailException($"{path}: not a regular file, so it cannot be a folder");

        return FileKinds.Of(path) switch
        {
            FileKind.Mbox => new MboxFolder(path),
            FileKind.PackedMbox or FileKind.Archive =>
                throw new MailException($"{path}: a compressed or re-encoded file can be read, but not added to"),
            FileKind.DamagedMbox =>
                throw new MailException($"{path}: the mbox is damaged: it does not start with a From line"),
            FileKind.Message => throw new MailException($"{path}: it is a single message, not a folder"),
            _ => throw PackedMail.NotMail(path),
        };
    }

    internal static LocalFolder? DetectDirectory(string path)
    {
        if (MhFolder.HasSequences(path))
            return new MhFolder(path);
        if (MaildirFolder.IsAt(path))
            return new MaildirFolder(path);

        // Apple Mail exports a mailbox as a directory, Name.mbox, with the mail in a file inside.
        if (path.EndsWith(".mbox", StringComparison.OrdinalIgnoreCase) && FileSystem.IsFile($"{path}/mbox"))
            return new MboxFolder($"{path}/mbox");
        return MhFolder.HasMessages(path) && !HoldsNumberedMboxes(path) ? new MhFolder(path) : null;
    }

    /// <summary>Mboxes named by year or month look like an MH folder, whose files are one message each.</summary>
    private static bool HoldsNumberedMboxes(string path)
    {
        if (path.EndsWith(FolderNames.ChildrenSuffix, StringComparison.Ordinal))
            return true;

        var files = FileSystem.Files(path).Where(file => MhFolder.NumberOf(file.Name) > 0).ToList();
        var largest = files.MaxBy(file => FileSystem.TryStatus(file.Path)?.Length).Path;
        try
        {
            return FileKinds.Of(largest) is FileKind.Mbox or FileKind.PackedMbox or FileKind.DamagedMbox
                && (files.TrueForAll(file => file.Name is ['1', '9', _, _, ..] or ['2', '0', _, _, ..])
                    || MessageBatch.Each(OpenSource(largest).Read()).Skip(1).Any());
        }
        catch (MailException)
        {
            // Reading it as a message will say what is wrong.
            return false;
        }
    }

    private static IEnumerable<DirectoryEntry> VisibleEntries(string directory) =>
        FileSystem.List(directory).Where(entry => !entry.IsHidden);

    private static MailException NotAFolder(string path) =>
        new($"{path}: not a mail folder: it has neither a maildir's cur and new nor MH's numbered files");

    private static string Describe(FolderFormat format) => format switch
    {
        FolderFormat.Maildir => "a maildir",
        FolderFormat.Mbox => "an mbox",
        _ => "an MH folder",
    };
}
