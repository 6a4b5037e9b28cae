using System.Runtime.InteropServices;

namespace Hato.Spam.Learning;

/// <summary>Memory for tables, in huge pages where it can be: page faults would cost more than the work does.</summary>
internal static partial class LargeMemory
{
    private const int CacheLine = 64;
    private const int HugePage = 2 << 20;
    private const int AdviseHugePages = 14;

    /// <summary>Uninitialized, and starting at a cache line.</summary>
    public static unsafe Memory<T> Allocate<T>(int count)
        where T : unmanaged
    {
        var bytes = (long)count * sizeof(T);
        var alignment = bytes >= HugePage / 2 ? HugePage : CacheLine;
        var rounded = (bytes + alignment - 1) & -alignment;
        var array = GC.AllocateUninitializedArray<T>((int)((rounded + alignment) / sizeof(T)), pinned: true);
        var address = Marshal.UnsafeAddrOfPinnedArrayElement(array, 0);
        var skipped = (int)(-address & (alignment - 1));

        // Only advice, so a refusal changes nothing.
        if (alignment == HugePage)
            _ = Advise(address + skipped, (nint)rounded, AdviseHugePages);
        return array.AsMemory(skipped / sizeof(T), count);
    }

    [LibraryImport("libc", EntryPoint = "madvise")]
    private static partial int Advise(nint address, nint length, int advice);
}
