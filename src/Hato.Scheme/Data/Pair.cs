using Hato.Scheme.Sandbox;

namespace Hato.Scheme.Data;

internal sealed class Pair(Value car, Value cdr) : HeapObject
{
    public const string Expected = "a pair";
    public const int Size = 48;

    public Value Car = car;
    public Value Cdr = cdr;

    public override void Measure(HeapMeter meter) => meter.Add(Size, Car, Cdr);
}
