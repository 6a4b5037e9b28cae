using System.Runtime.CompilerServices;
using Hato.Scheme.Sandbox;

namespace Hato.Scheme.Data;

internal sealed class Pair : HeapObject
{
    public const string Expected = "a pair";
    public const int Size = 48;

    public Value Car;
    public Value Cdr;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Pair(Value car, Value cdr)
    {
        Value.Store(ref Car, car);
        Value.Store(ref Cdr, cdr);
    }

    public override void Measure(HeapMeter meter) => meter.Add(Size, Car, Cdr);
}
