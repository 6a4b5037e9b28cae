using System.Buffers;
using System.Text;

namespace Hato.Mail.Files;

internal readonly record struct DirectoryEntry(string Path, string Name, bool IsDirectory)
{
    public bool IsHidden => Name[0] == '.';
}

/// <summary>Operations on paths. Unlike .NET's own, they reach files of any name; see <see cref="FileName"/>.</summary>
internal static class FileSystem
{
    private const int OwnerOnly = 0b111_000_000;
    private const uint NoReplace = 1;
    private const int NoFollow = 0x100;

    /// <summary>What is at a path, following links, or null if nothing is.</summary>
    public static FileStatus? Status(string path)
    {
        if (Libc.Status(Libc.CurrentDirectory, path, 0, FileStatus.BasicFields, out var status) == 0)
            return status;
        return Libc.LastError == Errno.NoSuchFile ? null : throw Libc.Failure(path);
    }

    public static bool IsDirectory(string path) => TryStatus(path) is { IsDirectory: true };

    /// <summary>Whether anything but a directory is there.</summary>
    public static bool IsFile(string path) => TryStatus(path) is { IsDirectory: false };

    public static bool Exists(string path) => TryStatus(path) is not null;

    /// <summary>Null also if it cannot be told.</summary>
    public static FileStatus? TryStatus(string path, bool follows = true) =>
        Libc.Status(Libc.CurrentDirectory, path, follows ? 0 : NoFollow, FileStatus.BasicFields, out var status) == 0
        && !path.Contains('\0')
            ? status
            : null;

    /// <summary>A directory's entries, in no order. A link counts as what it leads to.</summary>
    public static List<DirectoryEntry> List(string directory)
    {
        var entries = new List<DirectoryEntry>();
        Visit(directory, (name, isDirectory) => entries.Add(new(Path.Join(directory, name), $"{name}", isDirectory)));
        return entries;
    }

    /// <summary>The names of a directory's files, for one that may have a great many.</summary>
    public static void ForEachFile(string directory, Action<ReadOnlySpan<char>> visit) =>
        Visit(directory, (name, isDirectory) =>
        {
            if (!isDirectory)
                visit(name);
        });

    public static IEnumerable<DirectoryEntry> Files(string directory) =>
        List(directory).Where(entry => !entry.IsDirectory);

    public static bool IsWritable(string path) => Libc.Access(path, mode: 2) == 0;

    public static string ParentOf(string path) => Path.GetDirectoryName(Path.GetFullPath(path)) ?? "/";

    /// <summary>The one path that every spelling of a place leads to, whether or not anything is there yet.</summary>
    public static string RealPath(string path) => Libc.RealPath(path)
        ?? Path.Join(RealPath(ParentOf(path)), Path.GetFileName(Path.TrimEndingDirectorySeparator(path)));

    public static void SyncDirectory(string path)
    {
        using var directory = new OpenFile(path, OpenFlags.Read);
        directory.Sync();
    }

    /// <summary>Writes a file whole, so that readers and crashes see either the old one or the new.</summary>
    public static void Replace(string path, Action<Stream> write, (uint User, uint Group)? owner = null)
    {
        var draft = $"{path}.hato-new";
        try
        {
            DeleteIfPossible(draft);
            using var file = OpenFile.CreateNew(draft);
            if (owner is var (user, group))
                file.SetOwner(user, group);
            var buffered = new BufferedStream(file, 1 << 16);
            write(buffered);
            buffered.Flush();
            file.Sync();
            Move(draft, path);
        }
        catch
        {
            DeleteIfPossible(draft);
            throw;
        }

        SyncDirectory(ParentOf(path));
    }

    /// <summary>
    /// Creates a private directory and its missing parents, and notes what must be synced for them to last.
    /// </summary>
    public static void CreateDirectory(string path, SyncBarrier? barrier = null)
    {
        if (IsDirectory(path))
            return;

        var parent = ParentOf(path);
        CreateDirectory(parent, barrier);
        if (Libc.MakeDirectory(path, OwnerOnly) != 0 && Libc.Failure(path) is var failure && !IsDirectory(path))
            throw failure.Error == Errno.Exists ? new MailException($"{path}: Not a directory") : failure;
        barrier?.AddDirectory(parent);
    }

    /// <summary>Creates a private, empty file and its missing parents, unless something is there already.</summary>
    public static void CreateFile(string path, SyncBarrier? barrier = null)
    {
        if (Status(path) is not null)
            return;

        var parent = ParentOf(path);
        CreateDirectory(parent, barrier);
        new OpenFile(path, OpenFlags.Write | OpenFlags.Create).Dispose();
        barrier?.AddDirectory(parent);
    }

    /// <summary>Renames a file, over any that has the new name.</summary>
    public static void Move(string from, string to)
    {
        if (Libc.Rename(from, to) != 0)
            throw Libc.Failure(to);
    }

    /// <summary>Renames a file, unless the new name is taken.</summary>
    /// <param name="from">The file.</param>
    /// <param name="to">Its new name.</param>
    /// <param name="isUnique">Whether no other program can want that name at the same moment.</param>
    public static bool TryMove(string from, string to, bool isUnique = false)
    {
        if (Libc.Rename(Libc.CurrentDirectory, from, Libc.CurrentDirectory, to, NoReplace) == 0)
            return true;
        if (Libc.LastError is not (Errno.Invalid or Errno.NotImplemented or Errno.NotSupported))
            return Libc.LastError == Errno.Exists ? false : throw Libc.Failure(to);

        // NFS and some others cannot rename that way, but refuse a link to a name that is taken.
        if (Libc.Link(from, to) == 0)
        {
            DeleteIfPossible(from);
            return true;
        }

        if (Libc.LastError is not (Errno.NotPermitted or Errno.NotImplemented or Errno.NotSupported))
            return Libc.LastError == Errno.Exists ? false : throw Libc.Failure(to);

        // With no links either, an empty file holds the name against other programs until it is replaced.
        if (isUnique ? Exists(to) : !TryCreate(to))
            return false;
        Move(from, to);
        return true;
    }

    public static void SetMode(string path, int mode)
    {
        if (Libc.SetMode(path, mode) != 0)
            throw Libc.Failure(path);
    }

    public static void Delete(string path)
    {
        if (Libc.Unlink(path) != 0)
            throw Libc.Failure(path);
    }

    /// <summary>Clears up after a failure, without hiding that failure behind another.</summary>
    public static void DeleteIfPossible(string path) => Libc.Unlink(path);

    /// <summary>Removes a directory if it is empty. True if it is no longer there.</summary>
    public static bool TryRemoveDirectory(string path) =>
        Libc.RemoveDirectory(path) == 0 || Libc.LastError == Errno.NoSuchFile;

    private static void Visit(string directory, Action<ReadOnlySpan<char>, bool> visit)
    {
        // struct linux_dirent64, and the values of its d_type.
        const int lengthAt = 16, typeAt = 18, nameAt = 19;
        const byte unknown = 0, subdirectory = 4, link = 10;

        using var file = new OpenFile(directory, OpenFlags.Read);
        Span<byte> buffer = stackalloc byte[32 << 10];
        Span<char> plain = stackalloc char[256];
        while (file.ReadEntries(buffer) is > 0 and var count)
        {
            for (var rest = buffer[..count]; !rest.IsEmpty; rest = rest[BitConverter.ToUInt16(rest[lengthAt..])..])
            {
                var bytes = rest[nameAt..][..rest[nameAt..].IndexOf((byte)0)];
                var name = Ascii.ToUtf16(bytes, plain, out var length) == OperationStatus.Done
                    ? plain[..length]
                    : FileName.FromBytes(bytes).AsSpan();
                var type = rest[typeAt];
                if (name is not ("." or ".."))
                    visit(name, type is unknown or link ? IsDirectory(Path.Join(directory, name)) : type == subdirectory);
            }
        }
    }

    private static bool TryCreate(string path)
    {
        try
        {
            OpenFile.CreateNew(path).Dispose();
            return true;
        }
        catch (FileException taken) when (taken.Error == Errno.Exists)
        {
            return false;
        }
    }
}
