using Hato.Scheme.Sandbox;

namespace Hato.Scheme.Data;

internal sealed class Vector(Value[] items) : HeapObject
{
    public const string Expected = "a vector";

    public readonly Value[] Items = items;

    public override void Measure(HeapMeter meter) => meter.AddArray(24, Items);
}
