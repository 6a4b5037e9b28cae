using System.Runtime.InteropServices;

namespace Hato.Mail.Files;

/// <summary>A user of the machine, or a virtual one, who has the server's own ids.</summary>
internal sealed partial record Account(string Name, uint Id, uint Group, string Home)
{
    private const int EntryBytes = 1 << 16;

    public static uint CurrentId => EffectiveUser();

    public static Account Current => new(LocalUser.Name, EffectiveUser(), EffectiveGroup(), UserFiles.Home);

    /// <exception cref="MailException">The user database cannot be reached, which is not to say that there is
    /// none.</exception>
    public static unsafe Account? Find(string name, bool mayBeNumber = false)
    {
        var strings = stackalloc byte[EntryBytes];
        UserEntry entry;
        nint found;
        var isNumber = uint.TryParse(name, out var id) && mayBeNumber;
        var error = isNumber
            ? UserWithId(id, &entry, strings, EntryBytes, &found)
            : UserNamed(name, &entry, strings, EntryBytes, &found);
        if (found != 0)
            return new(Marshal.PtrToStringUTF8(entry.Name)!, entry.Id, entry.Group, Marshal.PtrToStringUTF8(entry.Home)!);
        return (Errno)error is not (0 or Errno.NoSuchFile) ? throw new FileException("the user database", (Errno)error)
            : isNumber ? new(name, id, id, "/")
            : null;
    }

    public static unsafe uint? FindGroup(string name) => uint.TryParse(name, out var id) ? id
        : GroupNamed(name) is not 0 and var entry ? ((UserEntry*)entry)->Id
        : null;

    /// <summary>Lets the process have as many files open as the system allows it.</summary>
    public static void RaiseFileLimit()
    {
        const int openFiles = 7;
        Span<ulong> softAndHard = [0, 0];
        if (GetLimit(openFiles, softAndHard) == 0)
            _ = SetLimit(openFiles, [softAndHard[1], softAndHard[1]]);
    }

    /// <summary>Makes the whole process this user for good, groups included.</summary>
    public void Become()
    {
        if (Id == CurrentId && Group == EffectiveGroup() && Id != 0)
            return;
        if (JoinGroups(Name, Group) != 0 || SetGroup(Group) != 0 || SetUser(Id) != 0)
            throw Libc.Failure($"cannot become {Name}");
        if (Environment.GetEnvironmentVariable("TMPDIR") is { } temporary && !FileSystem.IsWritable(temporary))
            Environment.SetEnvironmentVariable("TMPDIR", null);
    }

    [LibraryImport("libc", EntryPoint = "geteuid")]
    private static partial uint EffectiveUser();

    [LibraryImport("libc", EntryPoint = "getegid")]
    private static partial uint EffectiveGroup();

    [LibraryImport("libc", EntryPoint = "getpwnam_r", StringMarshalling = StringMarshalling.Utf8)]
    private static unsafe partial int UserNamed(string name, UserEntry* entry, byte* strings, nint size, nint* found);

    [LibraryImport("libc", EntryPoint = "getpwuid_r")]
    private static unsafe partial int UserWithId(uint id, UserEntry* entry, byte* strings, nint size, nint* found);

    [LibraryImport("libc", EntryPoint = "getgrnam", StringMarshalling = StringMarshalling.Utf8)]
    private static partial nint GroupNamed(string name);

    [LibraryImport("libc", EntryPoint = "initgroups", SetLastError = true, StringMarshalling = StringMarshalling.Utf8)]
    private static partial int JoinGroups(string user, uint group);

    [LibraryImport("libc", EntryPoint = "setgid", SetLastError = true)]
    private static partial int SetGroup(uint group);

    [LibraryImport("libc", EntryPoint = "setuid", SetLastError = true)]
    private static partial int SetUser(uint user);

    [LibraryImport("libc", EntryPoint = "getrlimit")]
    private static partial int GetLimit(int resource, Span<ulong> softAndHard);

    [LibraryImport("libc", EntryPoint = "setrlimit")]
    private static partial int SetLimit(int resource, ReadOnlySpan<ulong> softAndHard);

    /// <summary><c>struct passwd</c>. <c>struct group</c> starts the same way.</summary>
    [StructLayout(LayoutKind.Sequential)]
    private readonly record struct UserEntry(
        nint Name, nint Password, uint Id, uint Group, nint Gecos, nint Home, nint Shell);
}
