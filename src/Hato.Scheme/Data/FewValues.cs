using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;
using Hato.Scheme.Execution;
using Hato.Scheme.Sandbox;

namespace Hato.Scheme.Data;

/// <summary>
/// Values that lie inside their owner, up to a number that is usually enough. Only the others need an array.
/// </summary>
internal struct FewValues<TInside>
    where TInside : struct, IValues
{
    private Value[]? others;
    private TInside inside;

    [UnscopedRef]
    public ref Value this[int index]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => ref (uint)index < (uint)TInside.Count
            ? ref Unsafe.Add(ref Unsafe.As<TInside, Value>(ref inside), (nint)(uint)index)
            : ref others![index - TInside.Count];
    }

    /// <summary>Makes room, once. Unlike a constructor, this does not copy a whole struct into its owner.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Reserve(int count)
    {
        if (count > TInside.Count)
            others = new Value[count - TInside.Count];
    }

    public void Measure(HeapMeter meter)
    {
        for (var i = 0; i < TInside.Count; i++)
            meter.Add(16, this[i]);
        if (others is not null)
            meter.AddArray(0, others);
    }
}
