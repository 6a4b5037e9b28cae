using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Hato.Scheme.Sandbox;

namespace Hato.Scheme.Execution;

/// <summary>Work that needs a frame with more slots than the one it was given.</summary>
internal interface IWideWork
{
    Value Run(ref Frame given, ref Frame wide);
}

/// <summary>
/// Frames with more than the standard number of slots, in a few sizes, since each is cleared on entry.
/// </summary>
internal static class WideFrame
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Value Run<TWork>(TWork work, ref Frame given, int slots)
        where TWork : struct, IWideWork => slots switch
        {
            <= 16 => Run<TWork, Frame16>(work, ref given),
            <= 48 => Run<TWork, Frame48>(work, ref given),
            <= 256 => Run<TWork, Frame256>(work, ref given),
            _ => Run<TWork, LargestFrame>(work, ref given),
        };

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static Value Run<TWork, TStorage>(TWork work, ref Frame given)
        where TWork : struct, IWideWork
        where TStorage : struct
    {
        TStorage storage = default;
        ref var wide = ref Unsafe.As<TStorage, Frame>(ref storage);
        wide.SetSelf(given.Self);
        wide.Machine = given.Machine;
        return work.Run(ref given, ref wide);
    }

    [StructLayout(LayoutKind.Explicit)]
    private struct Frame16
    {
        [FieldOffset(0)]
        public Frame Head;

        [FieldOffset(Frame.Size)]
        public Values8 Rest;
    }

    [StructLayout(LayoutKind.Explicit)]
    private struct Frame48
    {
        [FieldOffset(0)]
        public Frame Head;

        [FieldOffset(Frame.Size)]
        public InlineArray5<Values8> Rest;
    }

    [StructLayout(LayoutKind.Explicit)]
    private struct Frame256
    {
        [FieldOffset(0)]
        public Frame Head;

        [FieldOffset(Frame.Size)]
        public Values256 Rest;
    }

    [StructLayout(LayoutKind.Explicit)]
    private struct LargestFrame
    {
        [FieldOffset(0)]
        public Frame Head;

        [FieldOffset(Frame.Size)]
        public MostValues Rest;
    }

    [InlineArray(256)]
    private struct Values256
    {
        private Value first;
    }

    [InlineArray(Limits.LocalVariables)]
    private struct MostValues
    {
        private Value first;
    }
}
